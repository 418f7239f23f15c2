"""What is stored beside the sites: Ω, and the sum of the deciders' messages.

With that sum, catching up with a post takes only the decisions that it changed.
"""

from collections.abc import Collection, Mapping

import numpy as np

from solvers.deciders.diversity import Diversity
from solvers.deciders.hierarchy import Hierarchy
from solvers.errors import SolverFailure
from solvers.packing import pack, unpack
from solvers.varying.checkpoint import fit_parts, restore_frame, restore_learned
from solvers.varying.decision import Decision
from solvers.varying.gaussian import Natural


def pack_hierarchy(fit: Hierarchy) -> bytes:
    (fields, arrays), diversity, data = fit_parts(fit), fit.diversity, fit.gaussian.data
    arrays |= {"omega": diversity.sizes, "squares": diversity.profile, "shape": diversity.shape}
    arrays |= {"precision": data.precision, "shift": data.shift}
    return pack(fields | {"generation": fit.generation}, arrays)


def restore_hierarchy(
    fit: Hierarchy, blob: bytes, new: Mapping[int, Decision], gone: Collection[int]
) -> None:
    fields, arrays = unpack(blob)
    for key in gone:
        fit.decisions.pop(key, None)
    fit.decisions |= new
    if fields["generation"] != fit.generation:
        restore_frame(fit, arrays)
    restore_learned(fit, fields, arrays)
    p, sizes, squares, shape = fit.space.p, arrays["omega"], arrays["squares"], arrays["shape"]
    data = Natural(arrays["precision"], arrays["shift"])
    shapes = [each.shape for each in (sizes, squares, shape, data.precision, data.shift)]
    if shapes != [(2,), (p,), (p, p), (p, p), (p,)] or not (
        (sizes > 0).all() and (squares >= 0).all() and np.linalg.eigvalsh(shape)[0] > 0
    ):
        raise SolverFailure("the checkpoint is unsound: the population")
    fit.diversity = Diversity(sizes, fit.space.sizes**2, squares, shape)
    fit.generation, fit.gaussian.data = int(fields["generation"]), data
    fit.gaussian.solve()
