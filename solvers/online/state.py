"""What has been learned so far."""

from enum import Enum, auto
from functools import cached_property

import numpy as np

from solvers.admissible.cone import Cone
from solvers.admissible.cost_space import CostSpace
from solvers.admissible.vertex import Vertex
from solvers.arrays import Floats
from solvers.denoise.record import Record
from solvers.method.joint import Joint, Ties
from solvers.online.ledger import Ledger
from solvers.tolerances import SAME_COST


class ConeStatus(Enum):
    """Whether the cone is still that of the accepted vertices, in today's coordinates."""

    CURRENT = auto()
    STALE = auto()


class State:
    """The records, their cone, and `bound`, below which no consistent vertices have a loss."""

    def __init__(self, space: CostSpace, loss: str, ties: Ties) -> None:
        self.space, self.loss, self.ties = space, loss, ties
        self.records: dict[int, Record] = {}
        self.ledger = Ledger()
        self.cone_status, self._first_space = ConeStatus.CURRENT, space
        self.bound, self.proved = 0.0, True
        self.closest: Floats | None = None

    @cached_property
    def cone(self) -> Cone:
        """The prior's until another is set. A learner that checks or is restored needs none."""
        return Cone.of_prior(self._first_space)

    @property
    def vertices(self) -> dict[int, Vertex]:
        return self.ledger.vertices

    @property
    def noise_scale(self) -> float:
        return self.ledger.misfits.usual_noise

    @property
    def joint(self) -> Joint:
        """(P1) as it stands, to be started from the last centre."""
        old, near = self.cone.space, self.cone.theta
        if old is not self.space:
            near = self.space.coordinates(old.cost(near))
        return Joint(self.records, self.space, self.ties, near, self.bound)

    def is_trivial(self, cost: Floats) -> bool:
        """Whether the cost is 0, or leaves every decision as good as any other."""
        size, compared = np.abs(cost * self.space.scale).max(), False
        for record in self.records.values():
            edges = record.accepted.effects
            compared |= edges.nnz > 0
            noise = SAME_COST * size * (abs(edges) @ (1 / self.space.scale))
            if (np.abs(edges @ cost) > noise).any():
                return False
        return compared or not size

    def close_step(self) -> dict[int, bool]:
        """Returns the records that the step changed, and whether their flags did."""
        ledger, changed = self.ledger, {}
        # A vertex whose edges are not all listed may have learned some.
        for key in sorted(ledger.touched | ledger.lazy.keys()):
            record = self.records[key]
            if ledger.stamp(key, record):
                flags = record.flags
                record.judge()
                ledger.enter(key, record)
                changed[key] = flags != record.flags
            record.release()
        for key in ledger.misfits.judge(self.records):
            ledger.enter(key, self.records[key])
            changed[key] = True
        ledger.touched.clear()
        ledger.unsaved.update(changed)
        return dict(sorted(changed.items()))
