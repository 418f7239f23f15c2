"""A trip as an experiment of the shortest-path program."""

from functools import cached_property

import numpy as np

from solvers.arrays import Floats
from solvers.errors import InvalidProblem
from solvers.network.graph import Ends, Network, Walk
from solvers.problem.experiment import Experiment
from solvers.problem.polyhedron import Polyhedron

MOST_ARCS = 1000  # of a flow program, whose matrix is dense


class FlowProgram:
    """One unit of flow x ≥ 0 over the arcs, from a start to an end.

    Its criteria are the attributes. If the network is not `weighted`, they are its links.
    """

    def __init__(self, network: Network, *, weighted: bool = True) -> None:
        self.network, self.weighted = network, weighted

    @property
    def criteria(self) -> int | None:
        """Their number. None if the cost is by variable."""
        network = self.network
        if self.weighted:
            return int(network.features.shape[1])
        return len(network.links) if network.has_turns else None

    def check_size(self) -> None:
        if (arcs := len(self.network.tail)) > MOST_ARCS:
            raise InvalidProblem(
                "unsupported",
                f"the behavior exact is for a network whose flow program has at most "
                f"{MOST_ARCS:,} variables, and this one has {arcs:,}; use the behavior varying",
            )

    @cached_property
    def _base(self) -> Polyhedron:
        self.check_size()
        network, arcs = self.network, np.arange(len(self.network.tail))
        balance = np.zeros((network.states, len(arcs)))
        balance[network.tail, arcs] += 1
        balance[network.head, arcs] -= 1
        criteria = network.features.T if self.weighted else network.entered.T.toarray()
        return Polyhedron(balance, 0, 0, criteria=criteria if self.criteria else None)

    def between(self, ends: Ends) -> Polyhedron:
        base = self._base
        supply = np.bincount([ends.start, ends.end], [1, -1], self.network.states)
        return base.with_sides(np.append(base.lower, supply), np.append(base.upper, supply))

    def walk(self, ends: Ends, flow: Floats) -> Walk:
        """The arcs of a vertex, in their order."""
        network, used = self.network, np.flatnonzero(flow > 0.5)
        following, arcs, at = dict(zip(network.tail[used], used, strict=True)), [], ends.start
        while at != ends.end:
            arcs.append(following.pop(at))
            at = network.head[arcs[-1]]
        return Walk(ends, np.array(arcs, dtype=np.intp))


class Trip(Experiment):
    """A `walk` between nodes. Its polyhedron and observations are dense, so made only on demand."""

    def __init__(self, program: FlowProgram, walk: Walk) -> None:
        self._program, self.walk = program, walk

    @cached_property
    def polyhedron(self) -> Polyhedron:  # type: ignore[override]
        return self._program.between(self.walk.ends)

    @cached_property
    def observations(self) -> Floats:  # type: ignore[override]
        """The flow on parallel links that the trip leaves open is not observed."""
        flow = np.bincount(self.walk.arcs, minlength=len(self._program.network.tail)).astype(float)
        for _, readings in self.walk.open:
            flow[readings] = np.nan
        return flow[None]
