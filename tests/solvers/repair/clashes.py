"""Experiments on the unit square, whose losses and conflicts can be read off."""

import numpy as np

from solvers import Experiment, Prior
from solvers.admissible.cost_space import CostSpace
from solvers.deadline import Deadline
from solvers.denoise.enumeration import Enumeration
from solvers.denoise.record import Record
from solvers.effort import Effort
from solvers.method.joint import Joint, Ties
from solvers.repair.consistency import Consistency
from solvers.tuning import Tuning
from tests.solvers.problems import SQUARE


def joint(*observations, prior=None, ties=False, polyhedra=None):
    """Each observation is one experiment, with all of its vertices listed."""
    records = {}
    for key, seen in enumerate(observations, 1):
        polyhedron = polyhedra[key - 1] if polyhedra else SQUARE
        records[key] = Record(Experiment(polyhedron, [seen]), "l1")
        Enumeration(records[key], Tuning(), Effort()).begin(Deadline(60), None)
    space = CostSpace(prior or Prior(), 1.0, np.ones(2))
    return Joint(records, space, Ties(ties, 2 * ties), np.zeros(space.p))


def at(problem, *points):
    """An assignment of these vertices."""
    return {
        key: next(vertex for vertex in record.candidates if vertex.x.tolist() == point)
        for (key, record), point in zip(problem.records.items(), points, strict=True)
    }


def points(assignment):
    return [assignment[key].x.tolist() for key in sorted(assignment)]


def consistency(problem):
    return Consistency(problem.space, problem.ties, problem.near)
