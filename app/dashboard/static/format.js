// Numbers, counts and times as words.

/** A category's word stays as it is. */
export function number(value, digits = 3) {
  if (typeof value === "string") return value;
  const size = Math.abs(value);
  if (size === Infinity) return value > 0 ? "∞" : "−∞";
  const text =
    size === 0 ? "0"
    : size < 1e-4 || size >= 1e9 ? value.toExponential(1)
    : size >= 10 ** digits ? value.toFixed(0)
    : String(Number(value.toPrecision(digits)));
  return text.replace(/^-/, "−");
}

/** A formatter that shows a solver's rounding errors beside these values as 0. */
export function numbersLike(values, digits = 3) {
  const noise = 1e-7 * values.filter(Number.isFinite).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return (value) => number(Number.isFinite(value) && Math.abs(value) <= noise ? 0 : value, digits);
}

/** Rounding never claims none or all. */
export function percent(share) {
  if (share > 0 && share < 0.01) return "<1%";
  return share > 0.99 && share < 1 ? ">99%" : `${Math.round(100 * share)}%`;
}

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export const moment = (time) =>
  new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

/** A tone and words for each status of an estimate. */
export const STATUS = {
  optimal: ["good", "Proved best"],
  feasible: ["warn", "Not proved yet"],
  fitted: ["good", "Fitted"],
  empty: ["plain", "No data yet"],
};
