"""A network as a Plotly figure, drawn from its own coordinates."""

import math
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import Any

from invlp import schemas
from invlp.display.geography import projected
from invlp.display.plots import figure, plain
from invlp.display.text import counted, number
from invlp.errors import BadInput

NOTABLE = 0.05  # of a typical link's cost; a smaller effect, or a usual one, is not coloured
ASIDE = 0.05  # of a typical link's length, so that both directions of a street show
KINDS = {
    0: ("about as its attributes say", "#b9c0cc", 1.2),
    -1: ("costs less", "#0c7a55", 2.5),
    1: ("costs more", "#d9480f", 2.5),
}

Segment = tuple[float, float, float, float]


def network_map(
    network: schemas.NetworkSpec, costs: schemas.LinkCosts, route: Sequence[str]
) -> Any:
    """A link whose nodes have no coordinates is left out."""
    segments = _segments(network)
    if not segments:
        raise BadInput("a map needs the coordinates of the network's nodes; give it `nodes`")
    shown = [each for each in costs.links if each.name in segments]
    usual = math.sqrt(fmean((each.effect - costs.common) ** 2 for each in shown))
    least = max(usual, NOTABLE * fmean(abs(each.cost) for each in shown))
    traces = []
    if route:
        path = (segments[name] for name in route if name in segments)
        traces.append(_lines("predicted route", path, "rgba(35, 88, 212, 0.35)", 11))
    for sign, (title, colour, width) in KINDS.items():
        some = (
            segments[each.name]
            for each in shown
            if _kind(each.effect - costs.common, least) == sign
        )
        traces.append(_lines(title, some, colour, width))
    ends = [segments[each.name] for each in shown]
    traces.append(
        {
            "x": [(2 * x + far) / 3 for x, _, far, _ in ends],
            "y": [(2 * y + far) / 3 for _, y, _, far in ends],
            "text": list(map(_described, shown)),
            "hoverinfo": "text",
            "mode": "markers",
            "marker": {"opacity": 0},
            "showlegend": False,
        }
    )
    hidden = {"visible": False}
    return figure(traces, "", height=700, xaxis=hidden, yaxis={**hidden, "scaleanchor": "x"})


def _kind(effect: float, least: float) -> int:
    return (effect > least) - (effect < -least)


def _described(link: schemas.LinkCost) -> str:
    cost = f"cost {number(link.cost, 3)}, of which {number(link.effect, 2)} is its effect"
    return f"{plain(link.name)}<br>{cost}<br>{counted(link.trips, 'trip')}"


def _segments(network: schemas.NetworkSpec) -> dict[str, Segment]:
    """Each link lies a little to its right."""
    points = projected(network.nodes)
    ends = {
        each.name: (*points[each.from_], *points[each.to])
        for each in network.links
        if each.from_ in points and each.to in points
    }
    lengths = {name: math.dist(each[:2], each[2:]) for name, each in ends.items()}
    aside, found = ASIDE * sorted(lengths.values())[len(ends) // 2] if ends else 0, {}
    for name, (x0, y0, x1, y1) in ends.items():
        share = aside / (lengths[name] or 1)
        dx, dy = share * (y1 - y0), share * (x0 - x1)
        found[name] = x0 + dx, y0 + dy, x1 + dx, y1 + dy
    return found


def _lines(name: str, segments: Iterable[Segment], colour: str, width: float) -> dict[str, Any]:
    points = [p for x0, y0, x1, y1 in segments for p in ((x0, y0), (x1, y1), (None, None))]
    x, y = [each[0] for each in points], [each[1] for each in points]
    line = {"color": colour, "width": width}
    return {"name": name, "x": x, "y": y, "mode": "lines", "line": line, "hoverinfo": "skip"}
