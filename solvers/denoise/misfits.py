"""Poor fits among experiments that were observed once, and so have no scatter to be judged by."""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from solvers.admissible.vertex import Vertex
from solvers.arrays import Floats
from solvers.denoise.record import Record

GROSS = 0.3  # of a decision's size: a poor fit, unless noise is seen to be that loud
NOISE_REACH = 4.0  # times the usual infeasibility: noise errs outward as often as inward
NOTABLE = 0.05  # of the size, which is a poor fit where it is also
UNUSUAL = 8.0  # times what nine in ten misfits stay under
ENOUGH = 6  # experiments, for the others to say anything


class Measures(NamedTuple):
    misfit: float
    size: float
    infeasibility: float
    blur: float
    far_outside: bool


class Misfits:
    """Judges each by the size of the decisions, and by how well the others fit."""

    def __init__(self) -> None:
        self._measured: dict[int, Vertex] = {}
        self._measures: dict[int, Measures] = {}
        self._usual_blur: float | None = None

    def enter(self, key: int, record: Record) -> None:
        nearest, experiment = record.candidates[0], record.experiment
        if experiment.repeated:
            self.drop(key)
        elif self._measured.get(key) is not nearest:
            mean, polyhedron = experiment.mean, experiment.polyhedron
            corner = np.clip(0, polyhedron.lower, polyhedron.upper)
            others = [mean, corner, *(vertex.x for vertex in record.candidates[1:2])]
            misfit, *sizes = np.linalg.norm((nearest.x - others)[:, ~np.isnan(mean)], axis=1)
            self._measured[key], self._usual_blur = nearest, None
            self._measures[key] = Measures(
                misfit,
                max(sizes),
                experiment.infeasibility,
                record.blur,
                bool(experiment.far_outside),
            )
            record.release()

    def drop(self, key: int) -> None:
        if self._measures.pop(key, None) is not None:
            del self._measured[key]
            self._usual_blur = None

    @property
    def usual_blur(self) -> float:
        """The upper quartile, which a few mistyped values do not raise."""
        if self._usual_blur is None:
            self._usual_blur = _under([each.blur for each in self._measures.values()], 0.75)
        return self._usual_blur

    def judge(self, records: Mapping[int, Record]) -> list[int]:
        """Set `poor_fit`, and return the ids for which it has changed."""
        if not self._measures:
            return []
        values = np.fromiter(itertools.chain(*self._measures.values()), float)
        misfit, size, infeasibility, _, far_outside = values.reshape(len(self._measures), -1).T
        size = np.maximum(size, np.median(size))
        poor = misfit > GROSS * size
        if len(misfit) >= ENOUGH:
            poor &= misfit > NOISE_REACH * _under(infeasibility, 0.75)
            poor |= (misfit > NOTABLE * size) & (misfit > UNUSUAL * _under(misfit, 0.9))
        flags = zip(self._measures, ((poor & (size > 0)) | (far_outside > 0)).tolist(), strict=True)
        changed = [key for key, flag in flags if records[key].poor_fit != flag]
        for key in changed:
            records[key].poor_fit = not records[key].poor_fit
        return changed


def _under(values: Sequence[float] | Floats, share: float) -> float:
    return float(np.quantile(values, share, method="lower")) if len(values) else 0.0
