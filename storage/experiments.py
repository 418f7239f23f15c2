"""Experiments, and the fit and the solver's record that are derived from each."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import fields

from sqlalchemy import Connection, Table, and_, bindparam, case, select
from sqlalchemy.sql import ColumnElement

from storage.records import ExperimentData, ExperimentRow, Solved
from storage.tables import changes, experiments, fits
from storage.writes import write


def _one(table: Table) -> ColumnElement[bool]:
    return and_(table.c.model == bindparam("uid"), table.c.id == bindparam("number"))


_MOST_LISTED = 500  # parameters in one query
_DATA = [experiments.c[each.name] for each in fields(ExperimentData)]
_ITS_FIT = and_(fits.c.model == experiments.c.model, fits.c.id == experiments.c.id)
_ITS_CHANGE = and_(changes.c.model == experiments.c.model, changes.c.id == experiments.c.change)
_SPAN = and_(
    experiments.c.model == bindparam("uid"),
    experiments.c.id.between(bindparam("first"), bindparam("last")),
)
# An experiment has a fit exactly if it is accepted; otherwise it shares the fate of its change.
_STATUS = case((fits.c.id.is_(None), changes.c.status), else_="accepted")
SHOWN = (
    select(
        experiments.c.id,
        _STATUS,
        changes.c.reason,
        experiments.c.sample_count,
        experiments.c.details,
        fits.c.fit,
        experiments.c.change,
    )
    .select_from(experiments.outerjoin(fits, _ITS_FIT).outerjoin(changes, _ITS_CHANGE))
    .where(_SPAN)
    .order_by(experiments.c.id)
)
_LOADED = select(experiments.c.id, *_DATA).where(_SPAN).order_by(experiments.c.id)
_RECORDS = (
    select(fits.c.id, fits.c.record, *_DATA)
    .select_from(fits.join(experiments, _ITS_FIT))
    .where(fits.c.model == bindparam("uid"), fits.c.revision > bindparam("since"))
)
_INSERT, _INSERT_FIT, _UPDATE_FIT = (
    experiments.insert(),
    fits.insert(),
    fits.update().where(_one(fits)),
)


def between(
    tx: Connection,
    uid: str,
    first: int,
    last: int,
    *,
    limit: int | None = None,
    status: str | None = None,
    overruled: bool | None = None,
    arrays: bool = False,
    newest_first: bool = False,
    decider: str | None = None,
) -> list[ExperimentRow]:
    query = SHOWN if limit is None else SHOWN.limit(limit)
    if newest_first:
        query = query.order_by(None).order_by(experiments.c.id.desc())
    if status is not None:
        query = query.where(_STATUS.in_([status]))
    if overruled is not None:
        query = query.where(fits.c.overruled == overruled)
    if decider is not None:
        query = query.where(experiments.c.decider == decider.encode())
    if arrays:
        query = query.add_columns(experiments.c.rows, experiments.c.samples)
    rows = tx.execute(query, {"uid": uid, "first": first, "last": last})
    return [ExperimentRow(*row) for row in rows]


def one(tx: Connection, uid: str, id_: int, *, arrays: bool = False) -> ExperimentRow | None:
    return next(iter(between(tx, uid, id_, id_, arrays=arrays)), None)


def among(tx: Connection, uid: str, ids: Sequence[int]) -> list[ExperimentRow]:
    """Those of these rising `ids` that exist."""
    wanted = set(ids)
    return [row for row in between(tx, uid, ids[0], ids[-1]) if row.id in wanted] if ids else []


def load(tx: Connection, uid: str, ids: Sequence[int]) -> dict[int, ExperimentData]:
    """Those of `ids` that exist. They should lie close together."""
    rows = tx.execute(_LOADED, {"uid": uid, "first": min(ids), "last": max(ids)})
    wanted = set(ids)
    return {id_: ExperimentData(*data) for id_, *data in rows if id_ in wanted}


def details(tx: Connection, uid: str, deciders: Set[bytes] = frozenset()) -> dict[int, bytes]:
    """Of all experiments, or at least of those of these `deciders`."""
    query = select(experiments.c.id, experiments.c.details).where(experiments.c.model == uid)
    if 0 < len(deciders) <= _MOST_LISTED:
        query = query.where(experiments.c.decider.in_(deciders))
    return {row.id: row.details for row in tx.execute(query)}


def records(tx: Connection, uid: str, since: int) -> dict[int, tuple[ExperimentData, bytes]]:
    rows = sorted(tx.execute(_RECORDS, {"uid": uid, "since": since}), key=lambda row: row[0])
    return {id_: (ExperimentData(*data), record) for id_, record, *data in rows}


def insert(
    tx: Connection, uid: str, data: Mapping[int, ExperimentData], brought_by: Mapping[int, int]
) -> None:
    rows = [
        {"model": uid, "id": id_, "change": brought_by.get(id_), **vars(each)}
        for id_, each in data.items()
    ]
    write(tx, _INSERT, rows)


def replace(tx: Connection, uid: str, id_: int, data: ExperimentData) -> None:
    query = experiments.update().where(_one(experiments))
    tx.execute(query, {"uid": uid, "number": id_, **vars(data)})


def hand_over(tx: Connection, uid: str, ids: Sequence[int], change: int) -> None:
    """From now on they share the fate of that change."""
    query = experiments.update().where(_one(experiments))
    tx.execute(query, [{"uid": uid, "number": id_, "change": change} for id_ in ids])


def remove(tx: Connection, uid: str, ids: Sequence[int]) -> None:
    if ids:
        keys = [{"uid": uid, "number": id_} for id_ in ids]
        for table in (fits, experiments):
            tx.execute(table.delete().where(_one(table)), keys)


def store_fits(tx: Connection, uid: str, solved: Solved, revision: int, new: Set[int]) -> None:
    def fit(id_: int) -> dict[str, object]:
        return dict(zip(("fit", "overruled"), solved.fits[id_], strict=True))

    def record(id_: int) -> dict[str, object]:
        return {"record": solved.records[id_], "revision": revision}

    rows = [{"model": uid, "id": id_, **fit(id_), **record(id_)} for id_ in sorted(new)]
    write(tx, _INSERT_FIT, rows)
    for ids, values in ((solved.fits.keys() - new, fit), (solved.records.keys() - new, record)):
        if ids:
            tx.execute(_UPDATE_FIT, [{"uid": uid, "number": id_, **values(id_)} for id_ in ids])
