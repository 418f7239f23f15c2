"""`invlp fit`: a model and a table to an estimate, all in this process."""

from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

import solvers
from app.cli.loading import naming, read_bytes
from app.cli.terminal import CONE_FIELDS
from invlp import results
from invlp.errors import BadInput
from invlp.files.errors import rows_named
from invlp.files.tables import Columns, Table, TableOptions, read_table
from invlp.model import Model, blaming
from invlp.schemas import ExperimentBody, Notice, Setting, validate


def fit_table(
    model: Model,
    data: Path,
    options: TableOptions,
    at: Setting | None,
    warnings: list[Notice],
    *,
    validating: bool = False,
) -> tuple[dict[str, Any], solvers.Learner]:
    """The estimate as the API gives it, with ranges, each experiment's fit and a prediction."""
    with blaming("--at"):
        question = model.polyhedron(model.conditions(at)) if at else None
    learner, console = model.learner(), Console(stderr=True)
    columns = "{task.description}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    with bar, naming(data):
        table = read_table(read_bytes(data), None, Columns.of(model.spec), options)
        task = bar.add_task("Fitting", total=len(table.experiments))
        experiments, outside = _experiments(model, table)
        try:
            learner.update(
                experiments, progress=lambda done, of: bar.update(task, completed=done, total=of)
            )
        except solvers.InvalidProblem as error:
            place = (
                f"row {table.experiments[error.experiment - 1].row}: " if error.experiment else ""
            )
            raise BadInput(f"{place}{error}", code=error.code) from None
        bar.update(task, description="Finding the ranges")
        cone = results.cone(model, learner.cone(), inequalities=False)
    estimate = results.estimate(model, learner.estimate, version=1)
    located = [_located(notice, table) for notice in estimate.warnings]
    estimate.warnings = [*warnings, *table.warnings, *outside, *located]
    answer = estimate.model_dump() | cone.model_dump(include=set(CONE_FIELDS))
    answer["fits"] = [
        {"id": id_, "row": entry.row, "label": entry.label, "inputs": entry.inputs}
        | results.fit(model, experiments[id_].polyhedron, learner.fit(id_)).model_dump()
        for id_, entry in enumerate(table.experiments, 1)
    ]
    if at is not None and question is not None:
        with blaming("--at"):
            prediction = learner.predict(question)
        shown = results.prediction(model, prediction, model.conditions(at).inputs).model_dump()
        said = {warning["code"] for warning in answer["warnings"]}
        answer["warnings"] += [each for each in shown["warnings"] if each["code"] not in said]
        answer["prediction"] = {key: value for key, value in shown.items() if key != "version"}
    if validating:
        with blaming("--validate"), console.status("Validating"):
            answer["validation"] = results.validation(learner.validate(), version=1).model_dump()
    return answer, learner


def _experiments(model: Model, table: Table) -> tuple[dict[int, solvers.Experiment], list[Notice]]:
    experiments, inputs = {}, []
    for id_, entry in enumerate(table.experiments, 1):
        with blaming(f"row {entry.row}"):
            body = validate(ExperimentBody, entry.body())
            conditions = model.conditions(body)
            experiments[id_] = model.experiment(conditions, model.samples(body.observations))
            model.check_experiment(experiments[id_])
        inputs.append(conditions.inputs)
    return experiments, model.range_warnings(inputs)


def _located(notice: Notice, table: Table) -> Notice:
    """Here an experiment's number means nothing to the user, but its row does."""
    if not notice.experiments:
        return notice
    rows = rows_named([table.experiments[id_ - 1].row for id_ in notice.experiments[:5]])
    some = " for the first five" if notice.experiments[5:] else ""
    return notice.model_copy(update={"message": f"{notice.message} See {rows}{some}."})
