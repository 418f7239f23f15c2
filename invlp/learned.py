"""A model with what it has learned. The same methods work in this process and on a service."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, NamedTuple

from invlp import schemas
from invlp.core.admission import Batch
from invlp.core.renaming import renamed
from invlp.display import plots
from invlp.display.sheets import of_estimate
from invlp.display.text import Sheet
from invlp.errors import BadInput
from invlp.files.disk import write_whole
from invlp.files.tables import TableOptions
from invlp.files.ties import TIED, program_warnings
from invlp.limits import Limits
from invlp.schemas import Carrying, ExperimentBody, ModelSpec, Notice, PriorSpec, validate
from invlp.sources.arguments import checked, is_path, plain
from invlp.sources.models import load_spec

_PROGRAM = {"sense", "variables", "inputs", "input_constraints", "constraints", "criteria"}


class Interval(NamedTuple):
    """An end is infinite if there is none, and NaN if time ran out before it was found."""

    lower: float
    upper: float

    def __repr__(self) -> str:
        return f"Interval(lower={self.lower:.6g}, upper={self.upper:.6g})"


class Fit(ABC):
    """`notes` are the warnings about what this object was given, such as a table's."""

    def __init__(self) -> None:
        self.notes: list[Notice] = []

    @property
    @abstractmethod
    def spec(self) -> ModelSpec:
        """The model."""

    @property
    @abstractmethod
    def estimate(self) -> schemas.Estimate: ...

    @abstractmethod
    def cone(self, *, inequalities: bool = True) -> schemas.Cone:
        """The costs that explain the experiments."""

    @property
    @abstractmethod
    def experiments(self) -> list[schemas.Experiment]:
        """Each with its observations and its accepted decision."""

    @abstractmethod
    def validate(self) -> schemas.Validation:
        """Which behavior predicts held-out decisions best, and whether either beats a guess."""

    @abstractmethod
    def replay(self, limit: int = 200) -> schemas.Replay:
        """The latest decisions as observed, and as the estimate would make them."""

    @abstractmethod
    def _add(self, data: Any, options: TableOptions) -> schemas.Outcome: ...

    @abstractmethod
    def _retract(self, ids: list[int]) -> schemas.Outcome: ...

    @abstractmethod
    def _edit(self, patch: dict[str, Any]) -> schemas.Outcome: ...

    @abstractmethod
    def _predict(self, request: schemas.PredictBody) -> schemas.Prediction: ...

    @abstractmethod
    def _suggest(self, options: schemas.SuggestOptions) -> schemas.Suggestion: ...

    @abstractmethod
    def _rank(self, request: schemas.RankBody) -> schemas.Ranking: ...

    @abstractmethod
    def _program(self, request: schemas.PredictBody, form: Literal["lp", "mps"]) -> str: ...

    @property
    def cost(self) -> dict[str, float]:
        """By variable, or by criterion."""
        return self.estimate.cost

    @property
    def status(self) -> str:
        return self.estimate.status

    @property
    def variation(self) -> float | None:
        return self.estimate.variation

    @property
    def warnings(self) -> list[Notice]:
        return [*self.notes, *self.estimate.warnings]

    @property
    def ranges(self) -> dict[str, Interval]:
        """Certain under the behavior exact, and 90% intervals under varying."""

        def end(value: float | None, known: bool, sign: int) -> float:
            return value if value is not None else sign * math.inf if known else math.nan

        return {
            name: Interval(end(each.lower, each.known, -1), end(each.upper, each.known, 1))
            for name, each in self.cone(inequalities=False).ranges.items()
        }

    @property
    def order(self) -> list[tuple[str, str]]:
        """The established (lower, higher) pairs that no others imply."""
        return self.cone(inequalities=False).order

    def tell(self, inputs: Any, decision: Any = None, **options: Any) -> schemas.Outcome:
        """Add one `decision` under these inputs, or several samples of it, with a `label`.

        Without a decision, the first argument is data as for `invlp.fit`, and the options are
        those of a table. One bad experiment rejects them all.
        """
        if decision is None:
            outcome = self._add(inputs, checked(TableOptions, options))
        else:
            samples = _as_numbers(plain(decision))
            several = isinstance(samples, list) and any(isinstance(s, list | dict) for s in samples)
            given = {"inputs": inputs, "observations": samples if several else [samples]}
            batch = Batch([checked(ExperimentBody, options | given)], alone=True)
            outcome = self._add(batch, TableOptions())
        self.notes += outcome.warnings
        return outcome

    def retract(self, *ids: Any) -> schemas.Outcome:
        """Take experiments back: themselves or by their ids, or all that one `tell` has added."""
        wanted: list[Any] = []
        for each in ids:
            if isinstance(each, schemas.Outcome):
                wanted += [experiment.id for experiment in each.experiments]
            else:
                several = isinstance(each, Iterable) and not isinstance(each, schemas.Experiment)
                wanted += [plain(getattr(one, "id", one)) for one in (each if several else [each])]
        if not wanted or not all(type(id_) is int and id_ > 0 for id_ in wanted):
            raise BadInput(f"ids: got {wanted[:6]}; give the whole numbers of some experiments")
        outcome = self._retract(sorted(set(wanted)))
        for each in ids:
            if isinstance(each, schemas.Outcome):
                self.notes = [note for note in self.notes if note not in each.warnings]
        return outcome

    def edit(self, model: Any = None, **fields: Any) -> schemas.Outcome:
        """Replace these fields, and fit again.

        A `model` replaces the program, and of the prior and the settings those that it states.
        `sign` and `known` add to the prior. `renames` and `fill` say how the experiments follow.
        """
        patch, added = plain(fields), {}
        if model is not None:
            reading = {k: patch.pop(k) for k in ("reference", "encoding") if k in patch}
            reading |= (
                {"inputs": patch.pop("inputs")} if isinstance(patch.get("inputs"), list) else {}
            )
            spec, warnings = load_spec(model, Limits(), reading | {"name": "edited"})
            stated = spec.model_dump(include=_PROGRAM | spec.model_fields_set - {"name"})
            if reading.get("reference"):
                added["reference"] = stated.pop("prior")["reference"]
            patch = stated | patch
            self.notes += warnings
        if added := added | {name: patch.pop(name) for name in ("sign", "known") if name in patch}:
            renames = validate(Carrying, {"renames": patch.get("renames") or {}}).renames
            prior = patch["prior"] if "prior" in patch else renamed(self.spec, renames)["prior"]
            prior = validate(PriorSpec, prior or {}).model_dump()
            known = validate(PriorSpec, {"known": added.get("known", {})}).known
            patch["prior"] = prior | added | {"known": prior["known"] | known}
        outcome = self._edit(patch)
        self.notes += outcome.warnings
        return outcome

    def predict(self, inputs: Any = None, **options: Any) -> schemas.Prediction:
        """The decision under these inputs, and its chance. The options are `using`, `A` and `b`."""
        if hasattr(inputs, "to_dict") and not hasattr(inputs, "columns"):  # a row of a DataFrame
            names = self.spec.inputs
            inputs = {name: value for name, value in plain(inputs).items() if name in names}
        return self._predict(checked(schemas.PredictBody, options | {"inputs": inputs}))

    def suggest(self, among: Any = None, **options: Any) -> schemas.Suggestion:
        """The most useful next experiment, or the best `among` a list of inputs.

        The options are `strategy`, `count`, `fix` (a dict), `seed`, `seconds` and `candidates`.
        """
        if among is not None:
            if not isinstance(listed := plain(among), list):
                raise BadInput(
                    f"among: got {type(among).__name__}; give a list of inputs, or name the "
                    "option, as in strategy='design'"
                )
            candidates = [{"inputs": each} for each in listed]
            return self._rank(checked(schemas.RankBody, options | {"candidates": candidates}))
        if isinstance(fix := options.get("fix"), Mapping):
            options["fix"] = [f"{name}={value}" for name, value in fix.items()]
        return self._suggest(checked(schemas.SuggestOptions, options))

    def write(self, path: str | Path, inputs: Any = None, **options: Any) -> list[Notice]:
        """Save the program at these inputs, with the learned objective, as an .lp or .mps file.

        Returns the warnings about it, which stay among the fit's until the next is written.
        """
        if not is_path(path) or (suffix := Path(path).suffix.lower()) not in (".lp", ".mps"):
            raise BadInput(f"path: got {path!r}; its name must end in .lp or .mps")
        request = checked(schemas.PredictBody, options | {"inputs": inputs})
        text = self._program(request, "lp" if suffix == ".lp" else "mps")
        try:
            write_whole(Path(path), text.encode())
        except OSError as error:
            raise BadInput(f"{path}: {error.strerror}", code="no_file") from None
        warnings = program_warnings(text)
        self.notes = [note for note in self.notes if note != TIED] + warnings
        return warnings

    def plot(self, kind: str = "costs") -> Any:
        """A Plotly figure: the `costs` in their ranges, or the `decisions` against predictions."""
        if kind not in ("costs", "decisions"):
            raise BadInput(f"kind: got {kind!r}; use 'costs' or 'decisions'")
        if kind == "decisions":
            return self.replay().plot()
        return plots.costs(self.cost, self.cone(inequalities=False))

    def sheet(self) -> Sheet:
        estimate, cone = self.estimate, self.cone(inequalities=False)
        return of_estimate(estimate, cone, self.notes, weighted=bool(self.spec.criteria))

    def __repr__(self) -> str:
        return self.sheet().text()

    def _repr_html_(self) -> str:
        return self.sheet().html()


def _as_numbers(value: Any) -> Any:
    """True and False are natural for a choice."""
    if isinstance(value, dict):
        return {name: _as_numbers(each) for name, each in value.items()}
    if isinstance(value, list):
        return list(map(_as_numbers, value))
    return int(value) if isinstance(value, bool) else value
