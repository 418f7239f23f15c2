"""Generated models of many shapes, with true costs that are not drawn from invlp's prior.

Costs are lognormal, so that a few are far larger than the rest, and they vary by a lognormal factor
or by a heavy-tailed amount. invlp takes both to be normal.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from solvers import Experiment, Learner, Polyhedron, Prior, solve
from solvers.arrays import Floats

Random = np.random.Generator


@dataclass(frozen=True)
class Shape:
    """`draw` gives the polyhedron of a new experiment. The costs at the places `known` are told."""

    draw: Callable[[], Polyhedron]
    cost: Floats
    known: list[int]
    sense: str = "min"

    @property
    def truth(self) -> Floats:
        """At the scale of the ranges."""
        return self.cost if self.known else self.cost / np.abs(self.cost).sum()

    def fitted(self, count: int, variation: float, random: Random) -> Learner:
        """Without variation, and if the variables are continuous, the behavior is exact."""
        experiments, heavy = {}, random.random() < 0.5
        for key in range(1, count + 1):
            size = len(self.cost)
            factors = (
                (1 + variation * random.standard_t(5, size) / 1.29).clip(0.05, 1.95)
                if heavy
                else random.lognormal(-(variation**2) / 2, variation, size)
            )
            polyhedron = self.draw()
            decision = solve(polyhedron, self.cost * factors, self.sense)
            experiments[key] = Experiment(polyhedron, [decision])
        learner = Learner(
            polyhedron.n,
            sense=self.sense,
            prior=Prior("positive", {j: float(self.cost[j]) for j in self.known}),
            behavior="varying" if variation or len(polyhedron.integer) else "exact",
            criteria=len(self.cost) if polyhedron.criteria else None,
            time_limit=600,
        )
        learner.update(experiments)
        return learner


def _costs(random: Random, size: int) -> Floats:
    return random.lognormal(3, random.uniform(0.3, 1), size)


def budget(random: Random, known: int) -> Shape:
    n = int(random.integers(4, 10))

    def draw() -> Polyhedron:
        prices = random.lognormal(0, 0.5, n)
        return Polyhedron([prices], row_upper=random.uniform(0.2, 0.8) * prices.sum(), upper=1)

    return Shape(draw, _costs(random, n), list(range(known)), "max")


def haulage(random: Random, spare: int | None, limit: float = 1.0) -> Shape:
    """Each demand is met exactly, by carriers of limited hours or by a courier.

    One cost is known for each equality, and `spare` more. None are known if that is None.
    """
    m, k = int(random.integers(2, 4)), int(random.integers(2, 4))
    demands = np.tile(np.eye(m), k + 1)
    cost = _costs(random, m * (k + 1))
    cost[-m:] += cost[:-m].reshape(k, m).mean(axis=0)

    def draw() -> Polyhedron:
        hours = np.repeat(np.eye(k, k + 1), m, axis=1) * random.uniform(0.4, 1.6, m * (k + 1))
        need, most = random.uniform(20, 100, m), limit * random.uniform(10, 90 * m / k, k)
        sides = np.append(need, np.full(k, -np.inf)), np.append(need, most)
        return Polyhedron(np.vstack([demands, hours]), *sides)

    return Shape(draw, cost, [] if spare is None else list(range(m + spare)))


def balanced_transport(random: Random) -> Shape:
    """Supply equals demand, so that its inequalities are equalities in all but name."""
    m, k = int(random.integers(2, 4)), 3
    rows = np.vstack([np.kron(np.eye(m), np.ones(k)), -np.tile(np.eye(k), m)])

    def draw() -> Polyhedron:
        plan = random.integers(1, 20, m * k).astype(float)
        return Polyhedron(rows, row_upper=rows @ plan, upper=plan + random.integers(1, 20, m * k))

    return Shape(draw, _costs(random, m * k), [0, 1])


def departments(random: Random, known: int) -> Shape:
    """Two budgets, and a common limit that never binds. Each half then has a scale of its own."""
    half = int(random.integers(3, 5))

    def draw() -> Polyhedron:
        prices = np.kron(np.eye(2), np.ones(half)) * random.lognormal(0, 0.5, 2 * half)
        sides = np.append(random.uniform(0.2, 0.8, 2) * prices.sum(axis=1), 1000)
        return Polyhedron(np.vstack([prices, np.ones(2 * half)]), row_upper=sides, upper=1)

    cost = _costs(random, 2 * half) * np.repeat([1, random.lognormal(0, 1.5)], half)
    return Shape(draw, cost, list(range(known)), "max")


def choice(random: Random, known: int, tied: bool = False) -> Shape:
    """Among a few options. If `tied`, two criteria only ever differ together."""
    options, k = int(random.integers(2, 5)), int(random.integers(3, 6))
    units = random.lognormal(0, 2, k)

    def draw() -> Polyhedron:
        criteria = random.uniform(0, 1, (k, options))
        criteria[-1] = criteria[-2] if tied else criteria[-1]
        return Polyhedron([np.ones(options)], 1, 1, criteria=criteria * units[:, None])

    return Shape(draw, _costs(random, k) / units, list(range(known)))


def knapsack(random: Random) -> Shape:
    n = int(random.integers(5, 9))

    def draw() -> Polyhedron:
        sizes = random.lognormal(0, 0.6, n)
        room = random.uniform(0.3, 0.7) * sizes.sum()
        return Polyhedron([sizes], row_upper=room, upper=1, integer=range(n))

    return Shape(draw, _costs(random, n), [0], "max")


def plants(random: Random, big: float | None = None) -> Shape:
    """Demand is bought in, or made in plants that cost something to open. Only M limits them."""
    k, exactly = int(random.integers(1, 3)), random.random() < 0.5
    drawn = 10 ** random.uniform(4, 9)
    making = _costs(random, k)
    buying = making.max() * random.uniform(1.3, 3)
    opening = (buying - making) * random.lognormal(3.5, 0.5, k)
    links = np.hstack([np.eye(k), np.zeros((k, 1)), -(big or drawn) * np.eye(k)])

    def draw() -> Polyhedron:
        need, yields = random.uniform(5, 120), random.uniform(0.6, 1.4, k)
        rows = np.vstack([np.concatenate([yields, [1], np.zeros(k)]), links])
        sides = [need] + [-np.inf] * k, [need if exactly else np.inf] + [0] * k
        upper = np.append(np.full(k + 1, np.inf), np.ones(k))
        return Polyhedron(rows, *sides, 0, upper, range(k + 1, 2 * k + 1))

    return Shape(draw, np.concatenate([making, [buying], opening]), [0, k])


FAMILIES: dict[str, Callable[[Random], Shape]] = {
    "a budget, one cost known": partial(budget, known=1),
    "a budget, none known": partial(budget, known=0),
    "equalities, enough known": partial(haulage, spare=1),
    "equalities, too few known": partial(haulage, spare=0),
    "equalities, none known": partial(haulage, spare=None),
    "implied equalities, too few known": balanced_transport,
    "criteria, one known": partial(choice, known=1),
    "criteria, none known": partial(choice, known=0),
    "criteria that differ together": partial(choice, known=1, tied=True),
    "integers": knapsack,
    "big M": plants,
    "capacities that never bind": partial(haulage, spare=1, limit=50),
    "a link that never binds, one known": partial(departments, known=1),
    "a link that never binds, none known": partial(departments, known=0),
}
