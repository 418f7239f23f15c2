"""The example models, and their simulated experiments."""

from collections.abc import Mapping
from functools import cache
from importlib import resources
from typing import Any

from pydantic import BaseModel

from app.demo.decider import Decider
from app.demo.town import Town
from invlp.core.names import listed
from invlp.errors import NotFound
from invlp.files.documents import parse_yaml
from invlp.model import Model
from invlp.schemas import ModelSpec


class Example(BaseModel):
    """`mistakes` has other costs, by the number of the experiment that they decide."""

    title: str
    model: ModelSpec
    truth: dict[str, float]
    noise: float
    samples: int
    experiments: int
    variation: float = 0.0
    mistakes: dict[int, dict[str, float]] = {}


@cache
def examples() -> dict[str, Example]:
    files = sorted((resources.files("app.demo") / "examples").iterdir(), key=lambda f: f.name)
    found = (Example(**parse_yaml(file.read_text(encoding="utf-8"))) for file in files)
    return {example.model.name: example for example in (*found, _town())}


def _town() -> Example:
    town = Town()
    description = (
        "Simulated drivers in a small town. A few streets cost them far more or less than their "
        "length, class and signals say, and the map shows which."
    )
    model = ModelSpec.model_validate(town.model() | {"description": description})
    return Example(
        title="Routes through a town",
        model=model,
        truth=town.weights,
        noise=0,
        samples=1,
        experiments=600,
        variation=0.2,
    )


def find_example(name: str) -> Example:
    if name not in examples():
        raise NotFound(f"there is no example {name[:80]!r}, only {listed(list(examples()))}")
    return examples()[name]


class Visitor:
    """An example's decider, whose decisions come as the bodies of experiments."""

    def __init__(self, example: Example) -> None:
        self._example, self._count = example, 0
        self._decider = Decider(
            Model(example.model), example.truth, example.noise, example.variation
        )

    def visit(self, inputs: Mapping[str, float | str] | None = None) -> dict[str, Any]:
        """The next experiment, under the given inputs or random ones."""
        self._count += 1
        inputs, example = inputs or self._decider.situation(), self._example
        seen = self._decider.observe(inputs, example.samples, example.mistakes.get(self._count))
        return {"inputs": inputs, "observations": seen, "label": f"simulated {self._count}"}


def past_experiments(name: str) -> list[dict[str, Any]]:
    example = find_example(name)
    if example.model.network:
        return Town().trips(example.experiments, example.variation)
    visitor = Visitor(example)
    return [visitor.visit() for _ in range(example.experiments)]
