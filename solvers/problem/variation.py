"""How the cost behind one decision differs from the decider's usual one, in the user's units."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.arrays import Floats
from solvers.geometry.criteria import Criteria


def per_variable(values: Floats, n: int) -> Floats:
    """For n variables. If they are not those that the values belong to, each gets the median."""
    return values if len(values) == n else np.full(n, np.sort(values)[len(values) // 2])


@dataclass(frozen=True, eq=False)
class Variation:
    """Independent and normal, with these deviations `of_weights`.

    With criteria, each variable in any of them has a further disturbance in two parts: one with
    the deviation `of_variables`, and one as large as its cost under the weights `in_proportion`.
    """

    of_weights: Floats
    of_variables: Floats | None = None
    in_proportion: Floats | None = None

    def by_variable(self, criteria: Criteria) -> Floats | None:
        """The deviations of that further disturbance."""
        if self.of_variables is None or self.in_proportion is None:
            return None
        alike = per_variable(self.of_variables, len(criteria.priced))
        return np.hypot(alike, criteria.cost(self.in_proportion)) * criteria.priced

    def variances(self, criteria: Criteria, directions: Floats) -> Floats:
        """Of the change in cost along each of these rows."""
        variances = criteria.effects(directions) ** 2 @ self.of_weights**2
        further = self.by_variable(criteria)
        return np.asarray(variances if further is None else variances + directions**2 @ further**2)


@dataclass(frozen=True, eq=False)
class Draws:
    """Costs to be minimised, for any polyhedron. The `weights` are disturbed already."""

    weights: Floats
    variation: Variation | None = None

    def on(self, criteria: Criteria) -> Floats:
        """By variable, one a row."""
        costs = criteria.cost(self.weights)
        if self.variation is None or (further := self.variation.by_variable(criteria)) is None:
            return costs
        return np.asarray(costs + further * _normals(costs.shape))

    def on_each(self, criteria: Sequence[Criteria]) -> Floats:
        """The same for small programs of one shape, along a first axis: of 1 if all are alike."""
        if all(each is criteria[0] for each in criteria):
            return self.on(criteria[0])[None]
        matrices, variation = np.array([each.dense for each in criteria]), self.variation
        costs = self.weights @ matrices
        if variation is None or variation.of_variables is None or variation.in_proportion is None:
            return np.asarray(costs)
        alike = per_variable(variation.of_variables, costs.shape[2])
        further = np.hypot(alike, variation.in_proportion @ matrices) * [c.priced for c in criteria]
        return np.asarray(costs + further[:, None] * _normals(costs.shape[1:]))


def _normals(shape: tuple[int, ...]) -> Floats:
    return np.random.default_rng(0).normal(size=shape)
