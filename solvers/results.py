"""What a `Learner` answers with. Costs are in the model's sense, decisions in its units."""

from dataclasses import dataclass, field
from typing import Literal

from solvers.arrays import Floats, Ints, Sparse
from solvers.effort import Statistics


@dataclass(frozen=True)
class Notice:
    """A warning in plain words, with the first few experiments that it is about."""

    code: str
    message: str
    experiments: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Estimate:
    """`optimal` says that `loss` is proved least; `loss_bound` is a proved lower bound on it.

    `center` lies deep inside the admissible set, and `closest` is its point nearest to the
    reference. `cost` is `closest`, or `center` if there is no reference or the data reject it.
    """

    status: Literal["empty", "optimal", "feasible"]
    experiments: int
    loss: float
    loss_bound: float
    cost: Floats
    center: Floats
    closest: Floats | None
    reference_distance: float | None
    warnings: tuple[Notice, ...]


@dataclass(frozen=True, eq=False)
class Fit:
    """The accepted vertex of one experiment. It is `overruled` if a nearer one was given up."""

    vertex: Floats
    loss: float
    nearest_loss: float
    overruled: bool
    near_tie: bool
    poor_fit: bool


@dataclass(frozen=True, eq=False)
class Update:
    """`changed`: earlier experiments whose vertex moved. `refitted`: all with a different `Fit`.

    `predicted` says for each new experiment whether the previous estimate led to its vertex.
    """

    estimate: Estimate
    changed: tuple[int, ...]
    refitted: tuple[int, ...]
    repaired: bool
    predicted: dict[int, bool]
    statistics: Statistics = field(default_factory=Statistics)


@dataclass(frozen=True, eq=False)
class Prediction:
    """`confidence` is the share of admissible costs for which `decision` is optimal."""

    decision: Floats
    confidence: float


@dataclass(frozen=True, eq=False)
class ConeReport:
    """The admissible set: the prior, and r·c >= 0 for each row r of `inequalities`.

    `complete` is false if degenerate vertices have further edges. `lower` and `upper` hold
    every admissible cost at the normalisation that `scale` describes, and are attained if
    `exact`. The rows of `hidden` are directions along which no experiment so far tells costs apart.
    """

    inequalities: Sparse
    owners: Ints
    complete: bool
    lower: Floats
    upper: Floats
    hidden: Floats
    scale: str
    exact: bool = True


@dataclass(frozen=True, eq=False)
class Solution:
    vertices: dict[int, Floats]
    closest: Floats | None
    reference_distance: float | None


@dataclass(frozen=True, eq=False)
class Solutions:
    """Assignments of least loss, nearest to the reference first; all of them if `complete`."""

    solutions: tuple[Solution, ...]
    complete: bool


@dataclass(frozen=True, eq=False)
class Suggestion:
    """`eta` is the paper's η, and `information` the entropy of the decision, in bits."""

    inputs: Floats
    eta: float
    information: float
    index: int | None = None


@dataclass(frozen=True, eq=False)
class Advice:
    """`scores` has an entry for each of the caller's candidates: None if it is infeasible.

    `exhausted` says that none of the `tried` inputs can narrow the admissible set.
    """

    suggestions: tuple[Suggestion, ...]
    scores: tuple[Suggestion | None, ...]
    tried: int
    exhausted: bool
    message: str | None


@dataclass(frozen=True)
class Checkpoint:
    """The state of the whole model, and the records of the experiments that have changed."""

    state: bytes
    records: dict[int, bytes]
