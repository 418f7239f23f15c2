"""A program's sides a(u)·x >= b(u) in scaled units, as affine functions of its inputs."""

from dataclasses import dataclass, replace

import numpy as np

from solvers.advice.feasible_inputs import side_slopes
from solvers.arrays import Floats
from solvers.geometry.scaled import Scaled
from solvers.problem.inputs import InputSpace
from solvers.problem.program import Program


@dataclass(frozen=True, eq=False)
class Side:
    """`place` is its index in a set of sides. If `equal`, it is an equation.

    The last axis of `normal` and `level` has a factor for each input and indicator, as a share
    of its range, and then the constant.
    """

    place: tuple[int, int]
    normal: Floats
    level: Floats
    equal: bool = False


def ranges(space: InputSpace) -> tuple[Floats, Floats]:
    """The least value and the width of each input and indicator."""
    flags = np.ones(len(space.indicators))
    return np.append(space.low, 0 * flags), np.append(space.high - space.low, flags)


def affine_sides(program: Program, space: InputSpace, region: Scaled) -> list[Side]:
    """In the units of `region`. Two sides that oppose each other become one equation."""
    base, n, width = program.base, region.n, space.width
    normals = np.zeros((region.size, n, width + 1))
    normals[:, :, -1] = np.vstack([np.eye(n), base.A])
    for term in program.terms:
        if term.part == "A":
            normals[n + term.row, term.column, term.input] += term.factor
    least, widths = ranges(space)

    def by_shares(affine: Floats) -> Floats:
        constant = affine[..., -1] + affine[..., :-1] @ least
        return np.concatenate([affine[..., :-1] * widths, constant[..., None]], axis=-1)

    found: dict[bytes, Side] = {}
    for end, (name, constants) in enumerate(zip(("lower", "upper"), base.sides, strict=True)):
        slopes = side_slopes(program, name, np.arange(width)).toarray()
        for k in np.flatnonzero(np.isfinite(constants)).tolist():
            normal, factor = by_shares(normals[k]), (1 - 2 * end) / region.unit[k]
            level = by_shares(np.append(slopes[k], constants[k])) - region.origin @ normal
            side = Side((end, k), factor * normal * region.unit[:n, None], factor * level)
            if (opposite := _key(side, -1)) in found:
                found[opposite] = replace(found[opposite], equal=True)
            else:
                found.setdefault(_key(side, 1), side)
    return list(found.values())


def _key(side: Side, sign: int) -> bytes:
    """The same for the multiples of a side."""
    numbers = sign * np.append(side.normal, side.level)
    return bytes(((numbers / (np.abs(numbers).max() or 1)).round(14) + 0.0).tobytes())


def most_rank(sides: list[Side]) -> int:
    """The greatest rank that the equations can have."""
    normals = [side.normal for side in sides if side.equal]
    constant = [normal[:, -1] for normal in normals if not normal[:, :-1].any()]
    rank = int(np.linalg.matrix_rank(np.array(constant))) if constant else 0
    return rank + len(normals) - len(constant)
