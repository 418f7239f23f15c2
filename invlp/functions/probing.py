"""The program behind a user's function, found by calling it with chosen weights.

Its objective is to be c(w) = c(0) + Σ_k w_k a_k. So the offset is c(0), and criterion k is
a_k = c(e_k) - c(0). One more call, at random weights, checks that sum and that the variables and
constraints are those of w = 0.
"""

import math
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from invlp.errors import BadInput
from invlp.tools import TOOLS, Reader, Region, readable, reader_of
from invlp.tools.reader import Sense, Terms

Function = Callable[[Any, dict[str, float]], Any]

_ROUNDING = 1e-13  # of two costs, below which their difference is left over from arithmetic
_LINEAR = 1e-7  # of the terms of a cost, by which their sum may miss it
# Positive, since a function may insist on that, and of all sizes, to find a cap such as min(w, 50).
_LEAST, _MOST = 0.03, 300.0


@contextmanager
def users_code(function: Callable[..., Any], when: str = "") -> Iterator[None]:
    """Turn whatever it raises into an error that says where."""
    try:
        yield
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        file = getattr(getattr(function, "__code__", None), "co_filename", None)
        own = [frame for frame in frames if frame.filename == file]
        place = f" in line {own[-1].lineno} of {Path(own[-1].filename).name}" if own else ""
        raise BadInput(
            f"{name_of(function)} raised {type(error).__name__}{place}{when}: {error}",
            code="function_failed",
        ) from error


def name_of(function: object) -> str:
    return str(getattr(getattr(function, "func", function), "__name__", "the function"))


class Probe:
    """Calls `function` for one `situation`."""

    def __init__(self, function: Function, situation: Any, weights: Sequence[str]) -> None:
        self._function, self._situation, self._weights = function, situation, weights

    def _at(self, values: Mapping[str, float]) -> Reader:
        """The other weights are 0. Read it at once: the function may reuse its model."""
        weights = dict.fromkeys(self._weights, 0.0) | dict(values)
        shown = ", ".join(f"{name}={value:.3g}" for name, value in weights.items())
        with users_code(self._function, f", with the weights {shown}"):
            answer = self._function(self._situation, weights)
        parts = answer if isinstance(answer, tuple | list) else [answer]
        models = [(kind, each) for each in parts if (kind := reader_of(each))]
        if len(models) != 1:
            raise BadInput(
                f"{name_of(self._function)} returned {type(answer).__name__}; it must return one "
                f"model of {TOOLS}. If it returns a decision, give invlp.Solver(solve, measure)",
                code="bad_model",
            )
        return models[0][0](models[0][1])

    def _at_zero(self) -> Reader:
        """Once other weights have worked."""
        try:
            return self._at({})
        except BadInput as error:
            if not isinstance(error.__cause__, ZeroDivisionError):
                raise
            raise BadInput(
                f"the objective is not linear in the weights: {error.detail}; give each quotient a "
                "weight of its own",
                code="nonlinear_weights",
            ) from None

    def program(self, random: np.random.Generator) -> tuple[Sense, dict[str, Any]]:
        """The fields of a program, of which the variables are objects."""
        draws = np.exp(random.uniform(math.log(_LEAST), math.log(_MOST), len(self._weights)))
        trial = dict(zip(self._weights, draws.tolist(), strict=True))
        with readable():
            # At weights of 0, a tool may leave out a variable that is in no constraint.
            reader = self._at(trial)
            sense, region, cost = reader.sense, reader.region(), reader.objective()
            reader = self._at_zero()
            offset = {name: value for name, value in reader.objective().items() if value}
            if _difference(bare := reader.region(), region):
                raise self._weight_in_region(bare, region, trial)
            criteria = {k: _minus(self._at({k: 1.0}).objective(), offset) for k in self._weights}
            if _missed(cost, offset, criteria, trial):
                raise self._not_linear(cost, offset, criteria, trial)
        return sense, region.fields() | {"criteria": criteria, "offset": offset}

    def _weight_in_region(self, bare: Region, region: Region, trial: Terms) -> BadInput:
        if part := _difference(self._at({}).region(), bare):
            return self._unsteady(part)
        moved = (k for k in trial if _difference(bare, self._at({k: trial[k]}).region()))
        which = next((f"the weight {name!r}" for name in moved), "the weights")
        return BadInput(
            f"{_difference(bare, region)} depends on {which}; weights may appear only in the "
            "objective, so make that number part of the situation",
            code="weight_in_constraint",
        )

    def _not_linear(
        self, cost: Terms, offset: Terms, criteria: Mapping[str, Terms], trial: Terms
    ) -> BadInput:
        if variable := _missed(self._at({}).objective(), offset, criteria, {}):
            return self._unsteady(f"the cost of {variable!r}")
        cause = f"the cost of {_missed(cost, offset, criteria, trial)!r} combines several of them"
        for name, value in trial.items():
            if variable := _missed(
                self._at({name: value}).objective(), offset, criteria, {name: value}
            ):
                cause = f"the cost of {variable!r} does not grow in proportion to {name!r}"
                break
        return BadInput(
            f"the objective is not linear in the weights: {cause}; give each product, power or "
            "quotient a weight of its own",
            code="nonlinear_weights",
        )

    def _unsteady(self, part: str) -> BadInput:
        return BadInput(
            f"{part} differs between two calls with the same arguments; "
            f"{name_of(self._function)} must not draw random numbers or change the situation",
            code="unsteady_function",
        )


def _minus(cost: Terms, offset: Terms) -> Terms:
    steps = ((name, cost.get(name, 0.0) - offset.get(name, 0.0)) for name in cost | offset)
    return {n: step for n, step in steps if not abs(step) <= _ROUNDING * abs(offset.get(n, 0.0))}


def _missed(
    cost: Terms, offset: Terms, criteria: Mapping[str, Terms], weights: Terms
) -> str | None:
    """The first variable whose cost is not what these weights should give."""
    parts = {name: [-value] for name, value in cost.items()}
    for factor, terms in [(1.0, offset), *((w, criteria[name]) for name, w in weights.items())]:
        for name, value in terms.items():
            parts.setdefault(name, []).append(factor * value)
    return next((n for n, p in parts.items() if abs(sum(p)) > _LINEAR * sum(map(abs, p))), None)


def _difference(bare: Region, region: Region) -> str | None:
    """In words, the first part in which they differ. Only `bare` may lack variables."""
    for name, variable in bare.variables.items():
        if _differ(variable, region.variables.get(name)):
            return f"the variable {name!r}, or one of its bounds,"
    for name in bare.constraints | region.constraints:
        if _differ(bare.constraints.get(name), region.constraints.get(name)):
            return f"the constraint {name!r}"
    return None


def _differ(first: object, second: object) -> bool:
    # NaN differs from itself, and is refused later with a better message.
    return first != second and repr(first) != repr(second)
