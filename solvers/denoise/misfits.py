"""Poor fits among experiments that were observed once, and so have no scatter to be judged by."""

from collections.abc import Mapping

import numpy as np

from solvers.admissible.vertex import Vertex
from solvers.denoise.record import Record

GROSS = 0.3  # of a decision's size: no rounding or measuring is that far off
NOTABLE = 0.05  # of it, which is a poor fit where it is also
UNUSUAL = 8.0  # times the upper quartile of all misfits
ENOUGH = 6  # experiments, for that quartile to mean anything


class Misfits:
    """Judges each by the size of the decisions, and by how well the others fit."""

    def __init__(self) -> None:
        self._measures: dict[int, tuple[Vertex, float, float]] = {}

    def enter(self, key: int, record: Record) -> None:
        nearest, known = record.candidates[0], self._measures.get(key)
        if record.experiment.repeated:
            self.drop(key)
        elif known is None or known[0] is not nearest:
            mean, polyhedron = record.experiment.mean, record.experiment.polyhedron
            seen = ~np.isnan(mean)
            corner = np.clip(0, polyhedron.lower, polyhedron.upper)
            others = [corner, *(vertex.x for vertex in record.candidates[1:2])]
            size = max(float(np.linalg.norm((nearest.x - other)[seen])) for other in others)
            self._measures[key] = nearest, float(np.linalg.norm((nearest.x - mean)[seen])), size

    def drop(self, key: int) -> None:
        self._measures.pop(key, None)

    def judge(self, records: Mapping[int, Record]) -> list[int]:
        """Set `poor_fit`, and return the ids for which it has changed."""
        if not self._measures:
            return []
        misfit, size = np.array([each[1:] for each in self._measures.values()]).T
        size = np.maximum(size, np.median(size))
        usual = np.quantile(misfit, 0.75) if len(misfit) >= ENOUGH else np.inf
        poor = (misfit > GROSS * size) | ((misfit > NOTABLE * size) & (misfit > UNUSUAL * usual))
        changed = []
        for key, flag in zip(self._measures, (poor & (size > 0)).tolist(), strict=True):
            if records[key].poor_fit != flag:
                records[key].poor_fit = flag
                changed.append(key)
        return changed
