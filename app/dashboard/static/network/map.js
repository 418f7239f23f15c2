// A network drawn from its own coordinates, with no tiles: its links by their effects, and a route.

import { chart, plain } from "../chart.js";
import { counted, number } from "../format.js";
import { colour } from "../theme.js";

const NOTABLE = 0.05; // of a typical link's cost; a smaller effect, or a usual one, is not coloured
const ASIDE = 0.05; // of a typical link's length, so that both directions of a street show
const REGION = 20; // degrees; coordinates that span more are taken to be flat
const KINDS = [[0, "About as its attributes say", "edge", 1.2], [-1, "Costs less", "good", 2.5], [1, "Costs more", "repair", 2.5]];

const span = (values) => values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);

/** What looks like longitudes shrinks with the cosine of the middle latitude. */
function projected(nodes) {
  const entries = Object.entries(nodes);
  const [[west, east], [south, north]] = [0, 1].map((k) => span(entries.map(([, point]) => point[k])));
  const degrees = west >= -180 && east <= 180 && south >= -85 && north <= 85 && Math.max(east - west, north - south) < REGION;
  const shrink = degrees ? Math.cos(((south + north) * Math.PI) / 360) : 1;
  return new Map(entries.map(([name, [x, y]]) => [name, [x * shrink, y]]));
}

/** Each link lies a little to its right. One whose nodes have no coordinates is left out. */
function segmentsOf(links, points) {
  const placed = links.filter(({ from, to }) => points.has(from) && points.has(to)).map(({ name, from, to }) => [name, ...points.get(from), ...points.get(to)]);
  const length = ([, x0, y0, x1, y1]) => Math.hypot(x1 - x0, y1 - y0);
  const aside = ASIDE * placed.map(length).sort((a, b) => a - b)[placed.length >> 1];
  return new Map(placed.map((each) => {
    const [name, x0, y0, x1, y1] = each;
    const [dx, dy] = [y1 - y0, x0 - x1].map((step) => (step * aside) / (length(each) || 1));
    return [name, { x: [x0 + dx, x1 + dx], y: [y0 + dy, y1 + dy] }];
  }));
}

/** Null without coordinates. With `onNode`, the nodes can be clicked. */
export function networkMap({ links, nodes }, label, onNode) {
  const points = projected(nodes);
  const segments = segmentsOf(links, points);
  if (!segments.size) return null;
  const { element, draw } = chart(label, "map");

  function lines(name, names, color, width) {
    const along = (axis) => names.flatMap((link) => (segments.has(link) ? [...segments.get(link)[axis], null] : []));
    return { name, x: along("x"), y: along("y"), mode: "lines", line: { color, width }, hoverinfo: "skip" };
  }

  function marks(places, text, marker) {
    return { name: "", x: places.map(([x]) => x), y: places.map(([, y]) => y), text, hoverinfo: "text", mode: "markers", marker, showlegend: false };
  }

  function byEffect({ links: costs, common }) {
    const shown = costs.filter(({ name }) => segments.has(name));
    const mean = (value) => shown.reduce((sum, each) => sum + value(each), 0) / shown.length;
    const least = Math.max(Math.sqrt(mean(({ effect }) => (effect - common) ** 2)), NOTABLE * mean(({ cost }) => Math.abs(cost)));
    const kind = ({ effect }) => (effect - common > least) - (effect - common < -least);
    const near = ({ name }) => Object.values(segments.get(name)).map(([start, end]) => (2 * start + end) / 3);
    const words = ({ name, cost, effect, trips }) => `${plain(name)}<br>cost ${number(cost)}, of which ${number(effect, 2)} is its effect<br>${counted(trips, "trip")}`;
    return [
      ...KINDS.map(([sign, title, tone, width]) => lines(title, shown.filter((each) => kind(each) === sign).map(({ name }) => name), colour(tone), width)),
      marks(shown.map(near), shown.map(words), { opacity: 0 }),
    ];
  }

  let listening = !onNode;

  /** `costs` is the answer of the route `links`, if those are to show. */
  function show(costs, route) {
    const traces = () => [
      ...(route?.length ? [lines("Predicted route", route, colour("range"), 11)] : []),
      ...(costs ? byEffect(costs) : [lines("Links", [...segments.keys()], colour("edge"), 1.2)]),
      ...(onNode ? [{ ...marks([...points.values()], [...points.keys()].map(plain), { size: 5, color: colour("muted") }), customdata: [...points.keys()] }] : []),
    ];
    const layout = { xaxis: { visible: false }, yaxis: { visible: false, scaleanchor: "x" }, dragmode: "zoom", hovermode: "closest", uirevision: 1 };
    return draw(() => ({ traces: traces(), layout })).then(() => {
      if (listening || !element.on) return;
      element.on("plotly_click", ({ points: [{ customdata }] }) => onNode(customdata));
      listening = true;
    });
  }

  return { element, show };
}
