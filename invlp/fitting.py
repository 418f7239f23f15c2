"""`invlp.fit`: a model and its experiments in this process, with no service or database."""

import functools
import hashlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from typing import Any, Literal, cast

from threadpoolctl import ThreadpoolController

import solvers
from invlp import schemas
from invlp.answers import questions, results
from invlp.answers.program import fitted_program
from invlp.core.admission import Admission, Admitted
from invlp.core.compiled import errors_at
from invlp.core.editing import Edit
from invlp.core.repeats import repeats
from invlp.errors import NotFound
from invlp.files.errors import rows_named
from invlp.files.tables import TableOptions
from invlp.learned import Fit
from invlp.model import Model
from invlp.schemas import ModelSpec, Notice
from invlp.sources.arguments import errors_in
from invlp.sources.experiments import load_batch

Progress = Callable[[int, int], None]


def fit(model: Any, data: Any = None, **options: Any) -> "LocalFit":
    """Learn a model's cost from decisions.

    `model` is a path, a dict or a `Model`. `data` is the path of a table or of JSON, a DataFrame
    or a list of dicts. The options are those of `Model`, and those that settle a table: `decimal`,
    `delimiter`, `encoding`, `sheet` and `dates`. The model's file has `model_encoding`.
    """
    reading = {name: options.pop(name) for name in TableOptions.model_fields if name in options}
    options["encoding"] = options.pop("model_encoding", None)
    fitted = LocalFit(model, **options)
    if data is not None:
        fitted.tell(data, **reading)
    return fitted


def _digest(held: Admitted) -> bytes:
    arrays = held.conditions.inputs, held.conditions.rows, held.experiment.observations
    said = repr((held.body.label, held.body.observed_at)).encode()
    return hashlib.blake2b(b"".join(each.tobytes() for each in arrays) + said).digest()


@functools.cache
def _threads() -> Any:
    return ThreadpoolController()


@contextmanager
def _solving() -> Iterator[None]:
    """The matrices are too small to gain from threads, and lose much by them."""
    with _threads().limit(limits=1, user_api="blas"), errors_at(failures=True):
        yield


class LocalFit(Fit):
    """Use it from one thread only. `progress` is told how many of how many experiments are read."""

    def __init__(self, model: Any, **options: Any) -> None:
        super().__init__()
        given = {name: value for name, value in options.items() if value is not None}
        ready = isinstance(model, Model) and not given
        self.model: Model = model if ready else Model(model, **given)
        with errors_in(model), _solving():
            self.model.check()
            self._learner = self.model.learner()
        self.notes += self.model.warnings
        self.progress: Progress | None = None
        self._held: dict[int, Admitted] = {}
        self._last = self._version = 0
        self._cone: solvers.ConeReport | None = None

    @property
    def spec(self) -> ModelSpec:
        return self.model.spec

    @property
    def estimate(self) -> schemas.Estimate:
        with errors_at(failures=True):
            estimate = results.estimate(self.model, self._learner.estimate, self._version)
        estimate.warnings = list(map(self._located, estimate.warnings))
        return estimate

    def _located(self, notice: Notice) -> Notice:
        """An experiment's number means little to someone who has a table, but its row does."""
        rows = [row for id_ in notice.experiments[:5] if (row := self._held[id_].row)]
        if not rows or len(rows) < len(notice.experiments[:5]):
            return notice
        some = " for the first five" if notice.experiments[5:] else ""
        return notice.model_copy(update={"message": f"{notice} See {rows_named(rows)}{some}."})

    def cone(self, *, inequalities: bool = True) -> schemas.Cone:
        with _solving():
            self._cone = self._cone or self._learner.cone()
        return results.cone(self.model, self._cone, self._version, inequalities=inequalities)

    @property
    def experiments(self) -> list[schemas.Experiment]:
        return list(map(self._shown, self._held))

    def _shown(self, id_: int) -> schemas.Experiment:
        model, held = self.model, self._held[id_]
        with errors_at(failures=True):
            fields = dict(results.fit(model, held.experiment.polyhedron, self._learner.fit(id_)))
        fields |= {"id": id_, "row": held.row, "label": held.body.label}
        fields["observed_at"] = held.body.observed_at and held.body.observed_at.isoformat()
        fields["observations"] = [
            results.observation(model, x) for x in held.experiment.observations
        ]
        return schemas.Experiment(inputs=model.inputs.shown(held.conditions.inputs), **fields)

    def validate(self) -> schemas.Validation:
        with _solving():
            return results.validation(self._learner.validate(), self._version)

    def replay(self, limit: int = 200) -> schemas.Replay:
        with _solving():
            return results.replay(self.model, self._learner.replay(limit), self._version)

    def _add(self, data: Any, options: TableOptions) -> schemas.Outcome:
        model, first = self.model, self._last + 1
        with errors_in(data), _solving():
            batch = load_batch(data, self.spec, options, model.limits)
            new = dict(enumerate(admission := Admission(model, batch), first))
            try:
                self._learn(self._learner, new, lambda id_: batch.errors_at(id_ - first))
            except BaseException:  # It is in no defined state.
                self._learner = self._learn(model.learner(), self._held)
                raise
        warnings = admission.warnings
        if batch.rows or len(new) > 1:
            stored = {id_: _digest(held) for id_, held in self._held.items()}
            warnings += repeats(list(map(_digest, new.values())), stored)
        self._held, self._last = self._held | new, max(new)
        return self._outcome(list(new), warnings)

    def _learn(
        self,
        learner: solvers.Learner,
        new: Mapping[int, Admitted],
        locate: Callable[[int], AbstractContextManager[None]] | None = None,
    ) -> solvers.Learner:
        experiments = {id_: held.experiment for id_, held in new.items()}
        try:
            learner.update(experiments, progress=self.progress)
        except solvers.InvalidProblem as error:
            if (id_ := error.experiment) is None:
                raise
            with (
                locate(id_) if locate and id_ in new else errors_at(f"experiment {id_}"),
                errors_at(),
            ):
                raise
        return learner

    def _outcome(self, added: list[int], warnings: list[Notice]) -> schemas.Outcome:
        self._version, self._cone = self._version + 1, None
        experiments = list(map(self._shown, added))
        return schemas.Outcome(experiments=experiments, estimate=self.estimate, warnings=warnings)

    def _retract(self, ids: list[int]) -> schemas.Outcome:
        if missing := [id_ for id_ in ids if id_ not in self._held]:
            raise NotFound(f"the model {self.spec.name!r} has no experiment {missing[0]}")
        with _solving():
            self._learner.update(remove=ids)
        for id_ in ids:
            del self._held[id_]
        return self._outcome([], [])

    def _edit(self, patch: dict[str, Any]) -> schemas.Outcome:
        with _solving():
            edit, held = Edit(self.model, patch), dict[int, Admitted]()
            edit.new.check()
            for id_, old in self._held.items():
                with errors_at(f"experiment {id_}"):
                    conditions = edit.conditions(old.conditions)
                    experiment = edit.new.experiment(
                        conditions, edit.samples(old.experiment.observations)
                    )
                    edit.new.check_experiment(experiment)
                held[id_] = replace(old, conditions=conditions, experiment=experiment)
            if edit.refits:
                self._learner = self._learn(edit.new.learner(), held)
        self.model, self._held = cast(Model, edit.new), held
        return self._outcome([], edit.warnings if held else [])

    def _predict(self, request: schemas.PredictBody) -> schemas.Prediction:
        with _solving():
            return questions.predict(self.model, self._learner, request, self._version)

    def _suggest(self, options: schemas.SuggestOptions) -> schemas.Suggestion:
        with _solving():
            return questions.suggest(self.model, self._learner, options, self._version)

    def _rank(self, request: schemas.RankBody) -> schemas.Ranking:
        with _solving():
            return questions.rank(self.model, self._learner, request, self._version)

    def _program(self, request: schemas.PredictBody, form: Literal["lp", "mps"]) -> str:
        with _solving():
            return fitted_program(self.model, self._learner, request, form, request.using)
