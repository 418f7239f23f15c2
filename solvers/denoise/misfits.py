"""Poor fits among experiments that were observed once, and so have no scatter to be judged by."""

import itertools
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import bdtrc

from solvers.admissible.vertex import Vertex
from solvers.arrays import Floats
from solvers.denoise.record import Record
from solvers.tolerances import SAME_POINT

GROSS = 0.3  # of a decision's size: a poor fit, unless noise is seen to be that loud
NOISE_REACH = 4.0  # times the usual infeasibility: noise errs outward as often as inward
NOTABLE = 0.05  # of the size, which is a poor fit where it is also
UNUSUAL = 8.0  # times what nine in ten misfits stay under
ENOUGH = 6  # experiments, for the others to say anything
LATEST = 500  # experiments, which say about as much as any number
SLIGHT = 0.01  # of the variables that it is in: a smaller misfit is none, wherever it points
# Noise stays within a face by a chance of a half at most. It moves along the face's rows by under
# the share ON_ROWS of its reach with the chance ON_ROWS, and loosely so with the first chance.
ON_ROWS, LOOSELY_ON_ROWS, FALSE_ALARMS = 0.02, 0.25, 1e-4
NEARLY_ALL = 0.9  # skewed noise falls short of a row a little more often than not
GRIDS = np.outer(10.0 ** np.arange(-9, 10), [1, 2, 2.5, 5]).ravel()  # that values are rounded to


class Measures(NamedTuple):
    misfit: float
    size: float
    infeasibility: float
    noise_scale: float
    far_outside: bool
    notable: bool
    off_rows: float
    inward: bool
    limited: bool
    short: bool


class Misfits:
    """Judges each by the size of the decisions, and by how well the others fit."""

    def __init__(self) -> None:
        self._measured: dict[int, Vertex] = {}
        self._measures: dict[int, Measures] = {}
        self._usual_noise: float | None = None

    def enter(self, key: int, record: Record) -> None:
        nearest, experiment = record.candidates[0], record.experiment
        if experiment.repeated:
            self.drop(key)
        elif self._measured.get(key) is not nearest:
            mean, polyhedron = experiment.mean, experiment.polyhedron
            corner = np.clip(0, polyhedron.lower, polyhedron.upper)
            others = [mean, corner, *(vertex.x for vertex in record.candidates[1:2])]
            misfit, *sizes = np.linalg.norm((nearest.x - others)[:, ~np.isnan(mean)], axis=1)
            self._measured[key], self._usual_noise = nearest, None
            self._measures[key] = Measures(
                misfit,
                max(sizes),
                experiment.infeasibility,
                record.noise_scale,
                bool(experiment.far_outside),
                *_direction_of_misfit(record),
            )
            record.release()

    def enter_like(self, key: int, record: Record, like: int) -> None:
        """For one with the polyhedron, the observation and the vertex of the one with id `like`."""
        self._measured[key], self._measures[key] = record.candidates[0], self._measures[like]
        self._usual_noise = None

    def drop(self, key: int) -> None:
        if self._measures.pop(key, None) is not None:
            del self._measured[key]
            self._usual_noise = None

    @property
    def usual_noise(self) -> float:
        """The upper quartile, which a few mistyped values do not raise."""
        if self._usual_noise is None:
            self._usual_noise = _under([each.noise_scale for each in self._measures.values()], 0.75)
        return self._usual_noise

    def judge(self, records: Mapping[int, Record], new: Collection[int] = ()) -> list[int]:
        """Set `poor_fit`, and return the ids for which it has changed.

        If some are named as `new`, only those are judged, and only by the latest others.
        """
        measures = self._measures
        if new:
            measures = dict(itertools.islice(reversed(measures.items()), LATEST + len(new)))
        if not measures:
            return []
        values = np.fromiter(itertools.chain(*measures.values()), float)
        misfit, size, infeasibility, _, *columns = values.reshape(len(measures), -1).T
        far_outside, notable, off_rows, inward, limited, short = columns
        size = np.maximum(size, np.median(size))
        poor = misfit > GROSS * size
        if len(misfit) >= ENOUGH:
            poor &= misfit > NOISE_REACH * _under(infeasibility, 0.75)
            poor |= (misfit > NOTABLE * size) & (misfit > UNUSUAL * _under(misfit, 0.9))
        notable = notable > 0
        for among, inside, chance, least in (
            (notable, off_rows < ON_ROWS, ON_ROWS, 0),
            (notable, (off_rows < LOOSELY_ON_ROWS) | (inward > 0), 1 / 2, 0),
            (notable & (limited > 0), short > 0, 1 / 2, NEARLY_ALL),
        ):
            count, total = (among & inside).sum(), among.sum()
            if count > least * total and bdtrc(count - 1, total, chance) < FALSE_ALARMS:
                poor |= among & inside
        flags = zip(measures, ((poor & (size > 0)) | (far_outside > 0)).tolist(), strict=True)
        changed = [key for key, flag in flags if records[key].poor_fit != flag]
        changed = [key for key in changed if key in new] if new else changed
        for key in changed:
            records[key].poor_fit = not records[key].poor_fit
        return changed


def _direction_of_misfit(record: Record) -> tuple[bool, float, bool, bool, bool]:
    """Noise points anywhere, but a decision inside a face keeps to that face.

    Returns whether the misfit e is more than slight and more than rounding explains; ‖A e‖ over
    ‖A ∘ e‖ for the rows A that are tight at the vertex, which is about 1 for noise; whether it
    points inward from every tight side; whether an inequality row is tight; and whether it falls
    short of all such rows by more than rounding down does.
    """
    vertex, region, mean = record.candidates[0], record.polyhedron.scaled, record.experiment.mean
    seen, n = ~np.isnan(mean), region.n
    misfit = np.where(seen & ~region.fixed[:n], mean - vertex.x, 0)
    misfit[np.abs(misfit) <= SAME_POINT * region.unit[:n]] = 0
    if not misfit.any():
        return False, 1.0, False, False, False
    multiples = mean[misfit != 0] / GRIDS[:, None]
    on_grid = (np.abs(multiples - multiples.round()) < SAME_POINT).all(axis=1) & (
        GRIDS.max(initial=0, where=np.abs(mean[seen]).max() >= GRIDS) >= GRIDS
    )
    grid, largest = GRIDS[on_grid].max(initial=0) * (1 + SAME_POINT), np.abs(misfit).max()
    size = np.linalg.norm(np.maximum(np.abs(mean), np.abs(vertex.x))[misfit != 0])
    notable = largest > grid / 2 and np.linalg.norm(misfit) > SLIGHT * size
    step, tight = region.lift_step(misfit), vertex.tight
    judged = tight.any(axis=0) & np.append(seen, ~region.matrix[:, ~seen].any(axis=1))
    terms = np.linalg.norm(region.matrix[judged[n:]] * step[:n])
    off_rows = np.linalg.norm(step[n:][judged[n:]]) / terms if terms else 1.0
    leaving = np.where(tight[0], step, -step)[sides := np.flatnonzero(judged & ~region.fixed)]
    rows, moved = leaving[sides >= n], leaving[sides < n] != 0
    # Noise that is clipped at the bounds may well push all rows inward, but it keeps to only some.
    short = largest > grid and (moved.all() or not moved.any()) and (rows > SAME_POINT).all()
    inward = len(leaving) and (leaving > SAME_POINT).all()
    return bool(notable), float(off_rows), bool(inward), bool(len(rows)), bool(short)


def _under(values: Sequence[float] | Floats, share: float) -> float:
    return float(np.quantile(values, share, method="lower")) if len(values) else 0.0
