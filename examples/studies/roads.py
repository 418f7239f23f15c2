"""Drivers who take the cheapest route between two crossings of a square grid of two-way roads."""

from dataclasses import dataclass

import numpy as np

from examples.studies.families import grid
from examples.studies.study import Floats, Study


@dataclass(eq=False)
class Trips(Study):
    def draw(self, random: np.random.Generator | None = None) -> Floats:
        """As the model's own draw, but without the tries that start where they end."""
        crossings = len(self.spec["inputs"]["origin"]["categories"])
        return (random or self.random).choice(crossings, 2, replace=False).astype(float)


def roads(side: int = 5, variation: float = 0.0, seed: int = 0) -> Study:
    random = np.random.default_rng([seed, side])
    nodes, pairs = grid(side)
    links = {f"road_{a[0]}_{a[1]}_to_{b[0]}_{b[1]}": (a, b) for a, b in pairs}
    words = {node: f"crossing_{node[0]}_{node[1]}" for node in nodes}
    ends = {node: (f"origin={word}", f"destination={word}") for node, word in words.items()}
    spec = {
        "name": "roads",
        "variables": list(links),
        "inputs": {end: {"categories": list(words.values())} for end in ("origin", "destination")},
        "input_constraints": [
            {"coefficients": dict.fromkeys(pair, 1), "upper": 1} for pair in ends.values()
        ],
        "constraints": [
            {
                "coefficients": {
                    name: (a == node) - (b == node)
                    for name, (a, b) in links.items()
                    if node in (a, b)
                },
                "equals": {"inputs": dict(zip(ends[node], (1, -1), strict=True))},
            }
            for node in nodes
        ],
        "prior": {"sign": "positive"},
    }
    return Trips(spec, random.uniform(1, 10, len(links)), 0.0, 1, random, variation=variation)
