"""A model with what it has learned. The same methods work in this process and on a service."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, Literal, NamedTuple, Never, Unpack

from invlp import schemas
from invlp.core.admission import Batch
from invlp.display import plots
from invlp.display.sheets import of_estimate
from invlp.display.text import Sheet
from invlp.errors import BadInput
from invlp.files import reports
from invlp.files.disk import write_whole
from invlp.files.tables import TableOptions, require_variables
from invlp.files.ties import TIED, program_warnings
from invlp.schemas import ExperimentBody, ModelSpec, Notice
from invlp.sources.arguments import checked, given, is_path, plain
from invlp.sources.models import EditArguments, load_patch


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
    def estimate(self) -> schemas.Estimate:
        """The cost, with its status and warnings."""

    @abstractmethod
    def cone(self, *, inequalities: bool = True) -> schemas.Cone:
        """The costs that explain the experiments. Without `inequalities` those are left out."""

    @property
    @abstractmethod
    def experiments(self) -> list[schemas.Experiment]:
        """Each with its observations and its accepted decision."""

    @abstractmethod
    def validate(self) -> schemas.Validation:
        """Which behavior predicts held-out decisions best, and whether either beats a guess."""

    @abstractmethod
    def replay(self, limit: int = 200) -> schemas.Replay:
        """The latest `limit` decisions as observed, and as the estimate would make them."""

    @abstractmethod
    def solutions(self, limit: int = 20) -> schemas.Solutions:
        """Up to `limit` assignments of vertices that have the least loss, under `exact`."""

    @property
    @abstractmethod
    def history(self) -> list[schemas.HistoryEntry]:
        """Every update with the estimate that it led to, oldest first."""

    @abstractmethod
    def prediction_error(self) -> schemas.PredictionError:
        """The share of wrong predictions to expect, and how much of it more data would cure."""

    @abstractmethod
    def export(self) -> dict[str, Any]:
        """The model, its experiments and its history, for `Client.import_` or `from_export`."""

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

    def tell(
        self,
        inputs: Any = None,
        decision: Any = None,
        *,
        label: str | None = None,
        observed_at: datetime | str | None = None,
        A: Sequence[Sequence[float]] | None = None,  # noqa: N803
        b: Sequence[float] | None = None,
        program: Mapping[str, Any] | None = None,
        decimal: str | None = None,
        delimiter: str | None = None,
        encoding: str | None = None,
        sheet: str | None = None,
        dates: str | None = None,
        **unknown: Never,
    ) -> schemas.Outcome:
        """Add one experiment, or all those of a table. One bad experiment rejects them all.

        Args:
            inputs: Each input's value, by name. Without a decision, data as for `invlp.fit`.
            decision: By variable or in their order, or a list of several samples of it.
            label: Any text to keep with the decision.
            observed_at: When the decision was observed.
            A: Further rows A x <= b, for this decision alone.
            b: Their right-hand sides.
            program: This decision's own, if the model's criteria are given by name alone.
            decimal: A table's decimal mark, `point` or `comma`. This and the next four are detected
                unless they are given.
            delimiter: `comma`, `semicolon`, `tab`, `bar` or `space`.
            encoding: That of the data's file, such as `cp1252`.
            sheet: The name of the workbook's sheet to read.
            dates: Whether 01/02/2024 has the day or the month first: `dmy` or `mdy`.
        """
        options = given(label=label, observed_at=observed_at, A=A, b=b, program=program) | unknown
        options |= given(
            decimal=decimal, delimiter=delimiter, encoding=encoding, sheet=sheet, dates=dates
        )
        if decision is None:
            outcome = self._add(inputs, checked(TableOptions, options))
        else:
            samples = _as_numbers(plain(decision))
            several = isinstance(samples, list) and any(isinstance(s, list | dict) for s in samples)
            told = {"inputs": inputs, "observations": samples if several else [samples]}
            batch = Batch([checked(ExperimentBody, options | told)], alone=True)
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

    def edit(self, model: Any = None, **fields: Unpack[EditArguments]) -> schemas.Outcome:
        """Change the model, and fit it again on its experiments.

        Args:
            model: A path, a dict or a `Model`. It replaces the program, and those of the prior
                and the settings that it states.
            **fields: The options of `invlp.Model`, where None gives a field its default.
                `renames` maps variables and inputs to new names, or to None to drop their data.
                `fill` says what each new input was in the experiments so far.
        """
        patch, warnings = load_patch(model, fields, lambda: self.spec)
        outcome = self._edit(patch)
        # Every edit checks the ranges anew.
        kept = [note for note in self.notes if note.code != "no_feasible_input"]
        self.notes = kept + warnings + outcome.warnings
        return outcome

    def predict(
        self,
        inputs: Any = None,
        *,
        using: str = "cost",
        A: Sequence[Sequence[float]] | None = None,  # noqa: N803
        b: Sequence[float] | None = None,
        program: Mapping[str, Any] | None = None,
        **unknown: Never,
    ) -> schemas.Prediction:
        """The decision under these inputs, and the chance that it comes true.

        Args:
            inputs: Each input's value, as a dict or as one row of a DataFrame.
            using: Which of the estimate's costs decides: `cost`, `center` or `closest`.
            A: Further rows A x <= b, for this decision alone.
            b: Their right-hand sides.
            program: This decision's own, if the model's criteria are given by name alone.
        """
        options = given(using=using, A=A, b=b, program=program) | unknown
        if hasattr(inputs, "to_dict") and not hasattr(inputs, "columns"):  # a row of a DataFrame
            names = self.spec.inputs
            inputs = {name: value for name, value in plain(inputs).items() if name in names}
        return self._predict(checked(schemas.PredictBody, options | {"inputs": inputs}))

    def suggest(
        self,
        among: Any = None,
        *,
        strategy: str | None = None,
        count: int = 1,
        seed: int = 0,
        exact: bool = False,
        fix: Mapping[str, float | str] | Sequence[str] | None = None,
        seconds: float | None = None,
        candidates: int | None = None,
        **unknown: Never,
    ) -> schemas.Suggestion:
        """The most useful next experiment.

        Args:
            among: A list of inputs, or of programs, to choose from. It excludes the last three
                options.
            strategy: `asp`, `design` or `random`. By default the model's.
            count: How many to suggest. The further ones are the answer's `alternatives`.
            seed: Another seed gives another draw.
            exact: Compute the paper's η exactly, which only small models allow.
            fix: Inputs to hold at these values.
            seconds: The time budget, by default 2.
            candidates: How many inputs to try.
        """
        options = given(strategy=strategy, count=count, seed=seed, exact=exact) | unknown
        options |= given(fix=fix, seconds=seconds, candidates=candidates)
        if among is not None:
            if not isinstance(listed := plain(among), list):
                raise BadInput(
                    f"among: got {type(among).__name__}; give a list of inputs, or name the "
                    "option, as in strategy='design'"
                )
            field = "program" if self.spec.own_programs else "inputs"
            options["candidates"] = [{field: each} for each in listed]
            return self._rank(checked(schemas.RankBody, options))
        if isinstance(fix, Mapping):
            options["fix"] = [f"{name}={value}" for name, value in fix.items()]
        return self._suggest(checked(schemas.SuggestOptions, options))

    def write(
        self,
        path: str | Path,
        inputs: Any = None,
        *,
        using: str = "cost",
        A: Sequence[Sequence[float]] | None = None,  # noqa: N803
        b: Sequence[float] | None = None,
        program: Mapping[str, Any] | None = None,
        **unknown: Never,
    ) -> list[Notice]:
        """Save the program with the learned objective.

        Args:
            path: The file, whose name ends in .lp or .mps.
            inputs: Each input's value, by name.
            using: Which of the estimate's costs decides: `cost`, `center` or `closest`.
            A: Further rows A x <= b, which only a fit in this process writes.
            b: Their right-hand sides.
            program: This decision's own, if the model's criteria are given by name alone.

        Returns:
            The warnings about it, which stay among the fit's until the next is written.
        """
        options = given(using=using, A=A, b=b, program=program) | unknown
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

    def blank_table(self, format: str = "csv") -> bytes:
        """A file with this model's headings, to fill in. Its `format` is `csv` or `xlsx`."""
        if format not in ("csv", "xlsx"):
            raise BadInput(f"format: got {format!r}; use 'csv' or 'xlsx'")
        require_variables(spec := self.spec)
        return reports.blank_table(
            list(spec.inputs),
            spec.variable_names,
            xlsx=format == "xlsx",
            categories=spec.categories,
        )

    def experiments_csv(self) -> bytes:
        """A file with a row for each observation, and its experiment's fit. `tell` reads it."""
        spec, held = self.spec, list(map(dict, self.experiments))
        names = list(spec.inputs), spec.variable_names or reports.variables_of(held)
        rows = (row for each in held for row in reports.experiment_rows(each, *names))
        return reports.csv_header(reports.experiment_header(*names)) + reports.csv_rows(rows)

    def history_csv(self) -> bytes:
        """A file with a row for each update, and the cost that it led to."""
        names = self.spec.weight_names
        rows = (reports.history_row(each.model_dump(mode="json"), names) for each in self.history)
        return reports.csv_header(reports.history_header(names)) + reports.csv_rows(rows)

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
