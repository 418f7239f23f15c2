// Costs that differ by a positive factor lead to the same decisions, so we compare directions.

const size = (vector) => vector.reduce((sum, value) => sum + Math.abs(value), 0);

export function scaledLike(vector, other) {
  const factor = size(other) / size(vector);
  return factor > 0 && factor < Infinity ? vector.map((value) => value * factor) : vector;
}

/** 0 for one direction and 1 for opposite ones: the share of the weight that is placed differently. Beside known prices, size counts too. */
export function distance(first, second, inMoney) {
  const [a, b] = [size(first), size(second)];
  if (inMoney) return a + b ? size(first.map((value, k) => value - second[k])) / (a + b) : 0;
  return a && b ? size(first.map((value, k) => value / a - second[k] / b)) / 2 : null;
}

/** Whether the prior or known prices give the costs their units. */
export function hasUnits({ prior: { known, constraints }, offset, ownPrograms }, cone) {
  if (Object.keys(offset).length || (ownPrograms && cone && !cone.scale.startsWith("Costs are scaled"))) return true;
  return Object.values(known).some(Boolean) || constraints.some((row) => row.equals || row.lower || row.upper);
}
