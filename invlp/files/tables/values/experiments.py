"""Observations grouped into experiments."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from invlp.files.errors import CellFault, refusal, refusal_at, warning
from invlp.files.tables.columns import Columns
from invlp.files.tables.grid import Places, TableLimits
from invlp.files.tables.values.records import Record, require_within
from invlp.schemas import Notice


@dataclass(frozen=True)
class TableExperiment:
    """`observations` are in the model's order of variables. `row` is its first in the file.

    `unavailable` flags the alternatives that it did not offer, if no input says so.
    """

    inputs: dict[str, float | str]
    observations: list[list[float | None]]
    label: str | None
    observed_at: datetime | None
    row: int
    unavailable: list[float] | None = None
    decider: str | None = None

    @property
    def setting(self) -> dict[str, Any]:
        rows = {"A": [self.unavailable], "b": [0.0]} if self.unavailable else {}
        return {
            "inputs": self.inputs,
            **rows,
            **({"decider": self.decider} if self.decider else {}),
        }

    def body(self) -> dict[str, Any]:
        """The experiment as it would be posted in JSON."""
        body = self.setting | {"observations": self.observations}
        if self.label is not None:
            body["label"] = self.label
        if self.observed_at is not None:
            body["observed_at"] = self.observed_at.isoformat()
        return body


def experiments_of(
    records: list[Record], columns: Columns, places: Places, limits: TableLimits, *, distinct: bool
) -> tuple[list[TableExperiment], list[Notice]]:
    groups = _groups(records, places, distinct) if columns.decided else [[r] for r in records]
    require_within(limits, sum(group[0].count for group in groups), max(map(len, groups)))
    experiments = [
        TableExperiment(
            group[0].inputs,
            [[record.values.get(name) for name in columns.variables] for record in group],
            next((record.label for record in group if record.label), None),
            next((record.observed_at for record in group if record.observed_at), None),
            group[0].row,
            [float(name in group[0].unavailable) for name in columns.variables]
            if group[0].unavailable
            else None,
            group[0].decider,
        )
        for group in groups
    ]
    counts = [group[0].count for group in groups]
    if not any(counts):
        raise refusal("bad_table", "every row has a count of 0, so the table holds no decision")
    repeated = [each for each, count in zip(experiments, counts, strict=True) for _ in range(count)]
    return repeated, _merged(groups, places) + _counted(groups, places)


def _counted(groups: list[list[Record]], places: Places) -> list[Notice]:
    counts = [group[0].count for group in groups]
    message = f"the column 'count' was read as the number of like decisions, {sum(counts):,} in all"
    if never := [group[0].row for group in groups if not group[0].count]:
        message += f", and none in {places.rows(never)}"
    return [warning("counted_rows", message)] if set(counts) != {1} else []


def _shown(value: float | str) -> str:
    return repr(value) if isinstance(value, str) else f"{value:.12g}"


def _groups(records: list[Record], places: Places, distinct: bool) -> list[list[Record]]:
    groups: list[list[Record]] = []
    named: dict[tuple[str, str | None], list[Record]] = {}
    faults: list[CellFault] = []
    for record in records:
        if record.group is not None:
            group = named.setdefault((record.group, record.decider), [])
        else:
            last = groups[-1][0] if groups and not distinct else None
            same = last and (last.inputs, last.unavailable) == (record.inputs, record.unavailable)
            group = groups[-1] if last and same and last.decider == record.decider else []
        if not group:
            groups.append(group)
        elif record.inputs != group[0].inputs:
            first = group[0]
            name = next(
                name for name, value in record.inputs.items() if value != first.inputs[name]
            )
            message = (
                f"{_shown(record.inputs[name])} differs from {_shown(first.inputs[name])} in "
                f"{places.rows([first.row])}, but the rows of experiment {record.group!r} "
                "must have equal inputs"
            )
            faults.append(places.fault(record.row, None, name, message))
        elif (record.count, record.unavailable) != (group[0].count, group[0].unavailable):
            message = (
                f"the rows of experiment {record.group!r} must have the same count and offer the "
                f"same alternatives, but this one differs from {places.rows([group[0].row])}"
            )
            faults.append(places.fault(record.row, None, None, message))
        group.append(record)
    if faults:
        raise refusal_at("bad_table", faults, len(faults))
    return groups


def _merged(groups: list[list[Record]], places: Places) -> list[Notice]:
    rows = [group[0].row for group in groups if len({r.label for r in group} - {None}) > 1]
    message = (
        f"the experiments that start in {places.rows(rows)} have several labels and keep the "
        "first; to keep rows apart, give them different values in a column 'experiment'"
    )
    return [warning("several_labels", message)] if rows else []
