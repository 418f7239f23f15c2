"""A model together with the decision maker that it is to learn."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

import solvers
from invlp.model import Model
from invlp.schemas import ModelSpec

Floats = NDArray[np.float64]
TESTS = 100


@dataclass(eq=False)
class Study:
    """`spec` is the body for POST /models. Nothing in it depends on `cost`, the truth.

    Each experiment has `samples` observations with normal noise of deviation `sigma`.
    """

    spec: dict[str, Any]
    cost: Floats
    sigma: float
    samples: int
    random: np.random.Generator
    tests: list[tuple[solvers.Polyhedron, Floats]] = field(default_factory=list)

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

    def observe(self, inputs: Floats) -> Floats:
        decision = self.decide(self.model.program.at(inputs), self.cost)
        return decision + self.sigma * self.random.normal(size=(self.samples, len(decision)))

    def experiment(self, inputs: dict[str, float] | None = None) -> dict[str, Any]:
        """The body for POST experiments, at these inputs or at random ones."""
        names = list(self.spec["inputs"])
        values = self.draw() if inputs is None else np.array([inputs[name] for name in names])
        return {
            "inputs": dict(zip(names, values.tolist(), strict=True)),
            "observations": self.observe(values).tolist(),
        }

    def errors(self, cost: Floats) -> Floats:
        """For each of 100 random programs, the largest error in the decision under this cost."""
        if not self.tests:
            random = self.random.spawn(1)[0]
            programs = [self.model.program.at(self.draw(random)) for _ in range(TESTS)]
            self.tests = [(each, self.decide(each, self.cost)) for each in programs]
        return np.array([np.abs(self.decide(each, cost) - x).max() for each, x in self.tests])

    def wrong_share(self, cost: Floats) -> float:
        return float((self.errors(cost) > 1e-3).mean())
