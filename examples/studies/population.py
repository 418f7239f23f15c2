"""Many customers of one shop, whose tastes differ."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from examples.studies.customer import customer
from examples.studies.study import Floats


class Customers:
    """Each utility of a person is the population's times exp(`diversity` × normal).

    At each visit it is multiplied again, by exp(`variation` × normal). With a share of `rebels`,
    so many have the population's utilities in reverse order.
    """

    def __init__(
        self,
        goods: int,
        diversity: float = 0.25,
        variation: float = 0.1,
        seed: int = 0,
        rebels: float = 0.0,
    ) -> None:
        study = customer(goods, seed=seed)
        self.spec: dict[str, Any] = study.spec | {"deciders": True}
        self.usual, self.random = study.cost, study.random
        self.diversity, self.variation, self._rebels = diversity, variation, rebels
        self._budget = self.spec["constraints"][0]["upper"]

    def person(self) -> Floats:
        usual = self.usual[::-1] if self.random.random() < self._rebels else self.usual
        return np.asarray(usual * self.random.lognormal(0, self.diversity, len(usual)))

    def prices(self, *count: int) -> Floats:
        return self.random.uniform(50, 150, (*count, len(self.usual)))

    def best(self, utilities: Floats, prices: Floats) -> Floats:
        """The basket for each row of prices: the goods with most utility for their money."""
        order = np.argsort(-utilities / prices, axis=-1)
        paid = np.take_along_axis(prices, order, -1)
        shares = ((self._budget - paid.cumsum(axis=-1) + paid) / paid).clip(0, 1)
        return np.take_along_axis(shares, order.argsort(axis=-1), -1)

    def visit(
        self, utilities: Floats, name: str | None, inputs: Mapping[str, Any] | None = None
    ) -> dict[str, Any]:
        """The body of an experiment, at these inputs or at random ones."""
        prices = self.prices() if inputs is None else np.array(list(inputs.values()))
        today = utilities * self.random.lognormal(0, self.variation, len(utilities))
        return {
            "inputs": dict(zip(self.spec["inputs"], prices.tolist(), strict=True)),
            "observations": [self.best(today, prices).tolist()],
        } | ({} if name is None else {"decider": name})

    def crowd(self, count: int, visits: int) -> tuple[dict[str, Floats], list[dict[str, Any]]]:
        """The utilities by name, and their experiments. All come once before any comes again."""
        people = {f"p{k}": self.person() for k in range(count)}
        return people, [self.visit(u, name) for _ in range(visits) for name, u in people.items()]

    def wrong_share(self, utilities: Floats, cost: Mapping[str, float]) -> float:
        """Of the baskets at random prices, those that this cost gets otherwise than the truth."""
        prices = np.random.default_rng(0).uniform(50, 150, (500, len(utilities)))
        gaps = self.best(utilities, prices) - self.best(np.array([*cost.values()]), prices)
        return float((np.abs(gaps).max(axis=1) > 1e-3).mean())
