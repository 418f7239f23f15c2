"""A customer whose tastes change, at once or slowly."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from examples.studies.customer import customer
from examples.studies.study import Floats

TESTS = 1000  # unseen prices


@dataclass
class ChangingCustomer:
    """Gupta and Zhang's, seen once and exactly. `variation` and `blunders` are a `Study`'s."""

    n: int
    variation: float = 0.0
    blunders: float = 0.0
    seed: int = 0

    def __post_init__(self) -> None:
        study = customer(self.n, seed=self.seed)
        self.spec, self.tastes, self.random = study.spec, study.cost, study.random
        self.goods = [each["name"] for each in study.spec["variables"]]
        self._budget = study.spec["constraints"][0]["upper"]
        self._unseen = self.random.uniform(50, 150, (TESTS, self.n))

    def basket(self, tastes: Floats, prices: Floats) -> Floats:
        """The best value for money first, until the budget is spent. Prices may be in rows."""
        order = np.argsort(-tastes / prices, axis=-1)
        paid = np.take_along_axis(prices, order, -1)
        amounts = ((self._budget - paid.cumsum(axis=-1) + paid) / paid).clip(0, 1)
        return np.take_along_axis(amounts, order.argsort(axis=-1), -1)

    def visit(self, *, blunder: bool = False) -> dict[str, Any]:
        """An experiment's fields."""
        random = self.random
        prices = random.uniform(50, 150, self.n)
        tastes = self.tastes * random.lognormal(0, self.variation, self.n)
        if random.random() < self.blunders or blunder:
            tastes = random.permutation(tastes)
        inputs = dict(zip(self.spec["inputs"], prices.tolist(), strict=True))
        return {"inputs": inputs, "observations": [self.basket(tastes, prices).tolist()]}

    def visits(self, count: int) -> list[dict[str, Any]]:
        return [self.visit() for _ in range(count)]

    def change(self) -> dict[str, bool]:
        """Draw a third of the tastes anew. Returns for each of those whether it has risen."""
        places, old = self.random.choice(self.n, self.n // 3, replace=False), self.tastes
        self.tastes = old.copy()
        self.tastes[places] = self.random.uniform(0, 2 / self.n, len(places))
        return {self.goods[j]: bool(self.tastes[j] > old[j]) for j in places}

    def wander(self, step: float) -> None:
        """Multiply each taste by exp(`step` × normal)."""
        self.tastes = self.tastes * self.random.lognormal(0, step, self.n)

    def wrong_share(self, cost: dict[str, float]) -> float:
        """Of unseen baskets under this cost, against those under today's tastes."""
        guess = np.array([cost[good] for good in self.goods])
        errors = self.basket(guess, self._unseen) - self.basket(self.tastes, self._unseen)
        return float((np.abs(errors).max(axis=1) > 1e-3).mean())
