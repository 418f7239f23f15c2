"""Which trip to observe next."""

from collections.abc import Sequence

import numpy as np

from solvers.arrays import Floats
from solvers.network.graph import Ends, Network
from solvers.network.likelihood import Likelihood
from solvers.network.posterior import Posterior

WALKS = 12  # drawn for each candidate
FROM_EACH = 5  # candidates from one origin


def candidates(
    network: Network,
    count: int,
    random: np.random.Generator,
    origin: int | None = None,
    destination: int | None = None,
) -> list[tuple[int, int]]:
    """Pairs of nodes that a route joins. Where there are zones, trips are between those."""
    nodes = np.flatnonzero(network.zones if network.zones.sum() > 1 else network.source >= 0)
    origins = random.permutation(nodes) if origin is None else np.array([origin])
    targets = nodes if destination is None else np.array([destination])
    each, found = max(FROM_EACH, -(-count // len(origins))), list[tuple[int, int]]()
    for start in origins.tolist():
        reached = np.isin(network.sink[targets], network.reachable(int(network.source[start])))
        ends = random.permutation(targets[reached & (targets != start)])[:each]
        found += [(start, end) for end in ends.tolist()]
        if len(found) >= count:
            break
    return found[:count]


def merits(posterior: Posterior, ends: Sequence[Ends]) -> tuple[Floats, Floats]:
    """η and the information of each trip, in bits.

    η is the largest share by which a drawn cost makes the predicted route dearer than its own
    cheapest. The information is ½ log det(I + Σ H), for the covariance Σ of the costs and the
    trip's Hessian H.
    """
    walks, cost = posterior.cheapest(ends), posterior.logit.cost
    errors = np.column_stack([logit.cost - cost for logit in posterior.drawn])
    found = Likelihood(posterior.network, walks).evaluate(cost, WALKS)
    spread = found.rows @ errors / np.sqrt(errors.shape[1])
    parts = np.split(spread, np.searchsorted(found.owners, np.arange(1, len(ends))))
    bits = [np.log2(1 + np.linalg.svdvals(part) ** 2).sum() / 2 for part in parts]
    return posterior.regrets(walks).max(axis=0).round(9), np.array(bits)
