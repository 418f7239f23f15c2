// The axis that all costs are drawn along. `place` gives a value's position in percent.

const WIDE = 100; // the ratio of sizes from which a linear axis hides the small ones
const MOST_DECADES = 6;

const sizesOf = (values) => values.filter((value) => value && Number.isFinite(value)).map(Math.abs);

export function spansMagnitudes(points, ends) {
  const sizes = sizesOf(points);
  return sizes.length > 0 && Math.max(...sizes, ...sizesOf(ends)) > WIDE * Math.min(...sizes);
}

function along(left, right, ticks, bend = (value) => value) {
  const share = (value) => (bend(value) - bend(left)) / (bend(right) - bend(left));
  const place = (value) => 100 * Math.min(Math.max(share(value), 0), 1);
  return { ticks, place, beyond: (value) => Math.abs(share(value) - 0.5) > 0.5001 };
}

/** A range far wider than the costs runs off it, so that they stay apart. */
export function linearAxis(points, ends) {
  const reach = 1.6 * Math.max(...points.map(Math.abs)) || 1;
  const values = [0, ...points, ...ends.map((end) => Math.min(Math.max(end, -reach), reach))];
  const step = 10 ** Math.floor(Math.log10(Math.max(...values.map(Math.abs)) || 1)) / 2;
  const left = Math.floor(Math.min(...values) / step + 1e-6) * step;
  const right = Math.max(Math.ceil(Math.max(...values) / step - 1e-6) * step, left + step);
  return along(left, right, [left, right]);
}

/** Logarithmic on both sides of 0, and linear close to it. */
export function logarithmicAxis(points, ends) {
  const sizes = sizesOf(points);
  if (!sizes.length) return linearAxis(points, ends);
  const largest = Math.max(...sizes);
  const top = Math.ceil(Math.log10(Math.min(Math.max(largest, ...sizesOf(ends)), 1000 * largest)) - 1e-6);
  const bottom = Math.min(Math.max(Math.floor(Math.log10(Math.min(...sizes)) + 1e-6), top - MOST_DECADES), top - 1);
  const powers = Array.from({ length: top - bottom + 1 }, (_, k) => 10 ** (bottom + k));
  const side = (sign) => ([...points, ...ends].some((value) => sign * value > 0) ? powers.map((power) => sign * power) : []);
  const ticks = [...side(-1).reverse(), 0, ...side(1)];
  return along(ticks[0], ticks.at(-1), ticks, (value) => Math.asinh((2 * value) / powers[0]));
}
