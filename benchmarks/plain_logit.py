"""A plain recursive logit on a network's attributes, as a short script would have it.

Its states are links, and it shares no code with invlp's own.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy import optimize, sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

from examples.studies.study import Floats
from invlp.schemas import ModelSpec

Route = Sequence[str]


class PlainLogit:
    def __init__(self, spec: ModelSpec, routes: Sequence[Route]) -> None:
        assert spec.network is not None
        links, turns = spec.network.links, spec.network.turns or []
        self._names = [each.name for each in links]
        self._place = place = {name: k for k, name in enumerate(self._names)}
        pairs = {(place[each.from_], place[each.to]): k for k, each in enumerate(turns)}
        self._before, self._after = np.array(list(pairs), dtype=np.int32).T
        both = ({**links[place[each.to]].attributes, **each.attributes} for each in turns)
        self._features = np.array([[1, *(each.get(k, 0) for k in spec.criteria)] for each in both])
        trips = [[place[name] for name in route] for route in routes]
        steps = [pairs[pair] for trip in trips for pair in pairwise(trip)]
        self._seen = self._features[steps].mean(axis=0) * len(steps) / len(trips)
        self._firsts = np.array([trip[0] for trip in trips])
        self._lasts, self._column = np.unique([trip[-1] for trip in trips], return_inverse=True)
        start = np.append(2.0, np.ones(len(spec.criteria)))
        bounds = [(0, None)] * len(start)
        self.weights = optimize.minimize(self._loss, start, jac=True, bounds=bounds).x

    def _matrix(self, values: Floats) -> sparse.csc_array:
        return sparse.csc_array((values, (self._before, self._after)), (len(self._names),) * 2)

    def _loss(self, weights: Floats) -> tuple[float, Floats]:
        size, chance = len(self._names), np.exp(-self._features @ weights)
        factors = splu(sparse.eye_array(size, format="csc") - self._matrix(chance))
        onward = factors.solve(np.eye(size)[:, self._lasts])
        sums, starts = onward[self._firsts, self._column], np.zeros(onward.shape)
        if not (sums > 0).all() or onward.min() < -1e-9:  # The sum over routes diverges.
            return 1e3, -np.ones(len(weights))
        np.add.at(starts, (self._firsts, self._column), 1 / sums / len(sums))
        reached = factors.solve(starts, "T")
        uses = chance * np.einsum("ij,ij->i", reached[self._before], onward[self._after])
        return self._seen @ weights + np.log(sums).mean(), self._seen - uses @ self._features

    def predict(self, routes: Sequence[Route]) -> list[list[str]]:
        """Between the end links of each."""
        graph, found = self._matrix(self._features @ self.weights + 1e-9), []
        previous = csgraph.dijkstra(graph, return_predecessors=True)[1]
        for route in routes:
            first, path = self._place[route[0]], [self._place[route[-1]]]
            while path[-1] != first:
                path.append(previous[first, path[-1]])
            found.append([self._names[link] for link in reversed(path)])
        return found
