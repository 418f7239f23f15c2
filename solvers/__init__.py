"""Learn the objective of a linear program from noisy observations of its optimal decisions."""

from solvers.arrays import LARGEST
from solvers.errors import InvalidProblem, SolverFailure
from solvers.learner import Learner
from solvers.problem.experiment import Experiment
from solvers.problem.forward import solve
from solvers.problem.inputs import InputSpace
from solvers.problem.polyhedron import Active, Polyhedron
from solvers.problem.prior import Prior
from solvers.problem.program import Program, Term
from solvers.results import (
    Advice,
    Checkpoint,
    ConeReport,
    Estimate,
    Fit,
    Notice,
    Prediction,
    Solution,
    Solutions,
    Suggestion,
    Update,
)

__all__ = [
    "LARGEST",
    "Active",
    "Advice",
    "Checkpoint",
    "ConeReport",
    "Estimate",
    "Experiment",
    "Fit",
    "InputSpace",
    "InvalidProblem",
    "Learner",
    "Notice",
    "Polyhedron",
    "Prediction",
    "Prior",
    "Program",
    "Solution",
    "Solutions",
    "SolverFailure",
    "Suggestion",
    "Term",
    "Update",
    "solve",
]
