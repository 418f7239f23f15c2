"""Three more kinds of program, unlike the paper's: unbounded, with equalities, and degenerate."""

import numpy as np

from examples.studies.study import Study

Node = tuple[int, int]


def diet(foods: int = 40, sigma: float = 0.1, samples: int = 10, seed: int = 0) -> Study:
    """The cheapest amounts of foods that cover changing needs. The polyhedron is unbounded."""
    random, nutrients = np.random.default_rng([seed, foods]), foods // 4
    contents = random.lognormal(0, 0.8, (nutrients, foods)) * (
        random.random((nutrients, foods)) < 0.6
    )
    names = [f"food_{j + 1}" for j in range(foods)]
    spec = {
        "name": "diet",
        "variables": names,
        "inputs": {f"need_{i + 1}": {"low": 2, "high": 30} for i in range(nutrients)},
        "constraints": [
            {"coefficients": dict(zip(names, row, strict=True)), "lower": f"need_{i + 1}"}
            for i, row in enumerate(contents.tolist())
        ],
        "prior": {"sign": "positive"},
    }
    return Study(
        spec, contents.sum(axis=0) * random.uniform(0.7, 1.3, foods), sigma, samples, random
    )


def grid(side: int) -> tuple[list[Node], list[tuple[Node, Node]]]:
    """The crossings of a square grid, and each pair of neighbours in both directions."""
    nodes = [(r, c) for r in range(side) for c in range(side)]
    return nodes, [(a, b) for a in nodes for b in nodes if abs(a[0] - b[0]) + abs(a[1] - b[1]) == 1]


def flow(side: int = 5, sigma: float = 0.5, samples: int = 10, seed: int = 0) -> Study:
    """Goods cross a square grid of two-way roads, whose capacities change."""
    random = np.random.default_rng([seed, side])
    nodes, pairs = grid(side)
    roads = {f"road_{a[0]}{a[1]}_{b[0]}{b[1]}": (a, b) for a, b in pairs}
    constraints = []
    for node in nodes:
        net = {name: (a == node) - (b == node) for name, (a, b) in roads.items() if node in (a, b)}
        supply = {nodes[0]: 1, nodes[-1]: -1}.get(node, 0)
        constraints.append({"coefficients": net, "equals": {"inputs": {"load": supply}}})
    spec = {
        "name": "flow",
        "variables": [{"name": name, "upper": f"{name}_capacity"} for name in roads],
        "inputs": {f"{name}_capacity": {"low": 2, "high": 20} for name in roads}
        | {"load": {"low": 5, "high": 25}},
        "constraints": constraints,
        "prior": {"sign": "positive"},
    }
    return Study(spec, random.uniform(1, 10, len(roads)), sigma, samples, random)


def assignment(size: int = 8, sigma: float = 0.2, samples: int = 5, seed: int = 0) -> Study:
    """Each worker gets one job, among those that are open to them that day."""
    random = np.random.default_rng([seed, size])
    pairs = [[f"worker_{w + 1}_job_{j + 1}" for j in range(size)] for w in range(size)]
    names = [name for row in pairs for name in row]
    spec = {
        "name": "assignment",
        "variables": [{"name": name, "upper": f"{name}_open"} for name in names],
        "inputs": {f"{name}_open": {"values": [0, 1]} for name in names},
        "constraints": [
            {"coefficients": dict.fromkeys(line, 1), "equals": 1}
            for line in (*pairs, *zip(*pairs, strict=True))
        ],
    }
    return Study(spec, random.uniform(1, 10, len(names)), sigma, samples, random)
