"""A model together with the decision maker that it is to learn."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

import solvers
from invlp.model import Model
from invlp.schemas import ModelSpec

Floats = NDArray[np.float64]


@dataclass(eq=False)
class Study:
    """`spec` is the body for POST /models. Nothing in it depends on `cost`, the truth.

    Each experiment has `samples` observations with normal noise of deviation `sigma`. For
    each decision, every cost is multiplied by exp(`variation` × normal), and for a share of
    `blunders` the costs are shuffled.
    """

    spec: dict[str, Any]
    cost: Floats
    sigma: float
    samples: int
    random: np.random.Generator
    tests: list[tuple[solvers.Polyhedron, Floats]] = field(default_factory=list)
    variation: float = 0.0
    blunders: float = 0.0
    test_count: int = 100

    @cached_property
    def model(self) -> Model:
        return Model(ModelSpec.model_validate(self.spec))

    def decide(self, polyhedron: solvers.Polyhedron, cost: Floats) -> Floats:
        return solvers.solve(polyhedron, cost, self.model.spec.sense)

    def draw(self, random: np.random.Generator | None = None) -> Floats:
        """Random inputs that give a feasible program."""
        program = self.model.program
        while True:
            inputs = program.inputs.draw(random or self.random)
            try:
                program.at(inputs).check_feasible()
            except solvers.InvalidProblem:
                continue
            return inputs

    def mood(self) -> Floats:
        """The cost behind the next decision."""
        if self.blunders and self.random.random() < self.blunders:
            return self.random.permutation(self.cost)
        if not self.variation:
            return self.cost
        return np.asarray(self.cost * self.random.lognormal(0, self.variation, len(self.cost)))

    def observe(self, inputs: Floats) -> Floats:
        decision = self.decide(self.model.program.at(inputs), self.mood())
        return decision + self.sigma * self.random.normal(size=(self.samples, len(decision)))

    def experiment(self, inputs: Mapping[str, float | str] | None = None) -> dict[str, Any]:
        """The body for POST experiments, at these inputs or at random ones."""
        names = self.model.inputs
        values = self.draw() if inputs is None else names.point(inputs, "inputs")
        return {"inputs": names.shown(values), "observations": self.observe(values).tolist()}

    def _unseen(self) -> list[tuple[solvers.Polyhedron, Floats]]:
        """Random programs, each with its optimum under the true cost."""
        if not self.tests:
            random = self.random.spawn(1)[0]
            programs = [self.model.program.at(self.draw(random)) for _ in range(self.test_count)]
            self.tests = [(each, self.decide(each, self.cost)) for each in programs]
        return self.tests

    def errors(self, cost: Floats) -> Floats:
        """For each unseen program, the largest error in the decision under this cost."""
        return np.array([np.abs(self.decide(each, cost) - x).max() for each, x in self._unseen()])

    def regret(self, cost: Floats) -> float:
        """What deciding by this cost loses under the true one, as a share of the best."""
        tests = [(each, each.criteria.cost(self.cost), x) for each, x in self._unseen()]
        lost = sum(abs(true @ (self.decide(each, cost) - x)) for each, true, x in tests)
        return float(lost / sum(abs(true @ x) for _, true, x in tests))

    def distance(self, cost: Floats) -> float:
        """The mean Euclidean error of the decisions under this cost."""
        return float(np.mean([np.linalg.norm(self.decide(p, cost) - x) for p, x in self._unseen()]))

    def wrong_share(self, cost: Floats) -> float:
        return float((self.errors(cost) > 1e-3).mean())
