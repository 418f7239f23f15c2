"""Small problems for the tests: the stored cases, and seeded random ones."""

import json
from pathlib import Path

import numpy as np

from solvers import (
    Experiment,
    InputSpace,
    InvalidProblem,
    Learner,
    Polyhedron,
    Prior,
    Program,
    Term,
    solve,
)

CASES = sorted((Path(__file__).parents[1] / "cases").glob("*.json"))
SQUARE = Polyhedron(np.zeros((0, 2)), upper=1)
KINDS = ("generic", "degenerate", "equality", "unbounded", "free")


def load_case(path, **settings):
    """A learner, its experiments and the expected answer."""
    case = json.loads(path.read_text())
    model = case["model"]
    names = [variable["name"] for variable in model["variables"]]
    upper = [variable["upper"] for variable in model["variables"]]
    experiments = []
    for body in case["experiments"]:
        rows, lower, sides = [], [], []
        for row in model.get("constraints", []):
            rows.append([row["coefficients"].get(name, 0) for name in names])
            lower.append(row.get("equals", -np.inf))
            sides.append(row["equals"] if "equals" in row else body["inputs"][row["upper"]])
        polyhedron = Polyhedron(np.reshape(rows, (-1, len(names))), lower, sides, 0, upper)
        polyhedron = polyhedron.with_rows(body.get("A", []), body.get("b", []))
        experiments.append(Experiment(polyhedron, np.array(body["observations"], dtype=float)))
    options = {key: model[key] for key in ("sense", "loss", "ties") if key in model}
    learner = Learner(len(names), prior=Prior(**model.get("prior", {})), **options, **settings)
    return learner, experiments, case["expected"]


def random_polyhedron(random, kind, n, m=3):
    while True:
        if kind == "degenerate":
            rows = random.integers(-1, 3, (m, n))
            polyhedron = Polyhedron(
                rows, upper=2, row_upper=rows @ random.integers(0, 3, n) + random.integers(0, 2, m)
            )
        elif kind == "unbounded":
            polyhedron = Polyhedron(random.integers(0, 4, (m, n)), random.integers(1, 6, m))
        else:
            rows = random.normal(size=(m, n)).round(2)
            sides = rows.sum(axis=1) + random.uniform(0.2, 1, m).round(2)
            polyhedron = Polyhedron(rows, row_upper=sides, upper=2)
            if kind == "equality":
                polyhedron = polyhedron.with_rows([[1] * n, [-1] * n], [n, -n])
            if kind == "free":
                lower = [-np.inf] + [0] * (n - 1)
                polyhedron = Polyhedron(rows, sides - 2, sides, lower, [np.inf] + [2] * (n - 1))
        try:
            polyhedron.check_feasible()
            polyhedron.check_pointed()
        except InvalidProblem:
            continue
        return polyhedron


def random_experiments(random, kind, n=3, count=4, noise=0.8, missing=False, m=3):
    """Noisy decisions of someone who minimises a positive cost, or any cost where it is bounded."""
    cost = random.uniform(0.1, 1, n) if kind == "unbounded" else random.normal(size=n)
    experiments = []
    for _ in range(count):
        polyhedron = random_polyhedron(random, kind, n, m)
        samples = solve(polyhedron, cost) + noise * random.normal(size=(random.integers(1, 4), n))
        if missing:
            samples[:, random.integers(n)] = np.nan
            samples[1:, random.integers(n)] = np.nan
        experiments.append(Experiment(polyhedron, samples))
    return experiments


def shopper(n, **restrictions):
    """Prices between 1 and 3 are the inputs of one budget row."""
    base = Polyhedron(np.zeros((1, n)), row_upper=1.1 * n, upper=1)
    terms = [Term("A", input=j, column=j) for j in range(n)]
    return Program(base, terms, InputSpace(np.ones(n), np.full(n, 3), **restrictions))


def fed(learner, experiments):
    for experiment in experiments:
        learner.tell(experiment.polyhedron, experiment.observations)
    return learner


def told(learner, program, inputs, tastes):
    """Add the exact decision of a shopper."""
    polyhedron = program.at(inputs)
    return learner.tell(polyhedron, [solve(polyhedron, tastes, "max")])


def visits(study, count):
    """Random experiments of a study, by id."""
    inputs = [study.draw() for _ in range(count)]
    program = study.model.program
    return {key: Experiment(program.at(u), study.observe(u)) for key, u in enumerate(inputs, 1)}


def learner_for(study, **options):
    return Learner(
        len(study.cost), **{"sense": study.model.spec.sense, "prior": study.model.prior} | options
    )


def codes(answer):
    return {warning.code for warning in answer.warnings}
