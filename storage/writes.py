"""Writes that read nothing. PostgreSQL takes several in the time of one, if they come as one."""

import contextlib
import functools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, cast

from sqlalchemy import BindParameter, Connection, Insert, Select, Update, bindparam, func, select
from sqlalchemy.sql import visitors

# A commit tells the change that it settled. A change to a warm model tells the model's revision.
COMMITTED, QUEUED = "invlp", "invlp_queued"

Row = Mapping[str, object]
Write = Insert | Update


def write(tx: Connection, statement: Write, rows: Row | Sequence[Row]) -> None:
    """`statement` should be built once, since its combinations with others are kept."""
    rows = [rows] if isinstance(rows, Mapping) else rows
    if len(rows) == 1 and (held := tx.info.get("writes")) is not None:
        held.append((statement, rows[0]))
    elif rows:
        tx.execute(statement, rows)


def announce(tx: Connection, uid: str, number: int | None = None, channel: str = COMMITTED) -> None:
    """Tell the listeners about a model, if and when this transaction commits."""
    with contextlib.nullcontext() if "writes" in tx.info else together(tx):
        tx.info["news"].append((channel, uid, number))


@contextlib.contextmanager
def together(tx: Connection) -> Iterator[None]:
    """Its writes may wait until its end. None may depend on another, or touch the same row."""
    if tx.dialect.name != "postgresql":
        yield
        return
    held: list[tuple[Write, Row]] = []
    tx.info["writes"], told = held, len(tx.info["news"])
    try:
        yield
    finally:
        del tx.info["writes"]
    news = tx.info["news"][told:]
    values = {f"w{k}_{name}": row[name] for k, (_, row) in enumerate(held) for name in row}
    values |= {f"n{k}": f"{uid} {number}" for k, (_, uid, number) in enumerate(news)}
    shape = tuple((statement, tuple(row)) for statement, row in held)
    tx.execute(_combined(shape, tuple(each[0] for each in news)), values).close()


@functools.lru_cache(maxsize=64)
def _combined(
    writes: tuple[tuple[Write, tuple[str, ...]], ...], channels: tuple[str, ...]
) -> Select[Any]:
    parts = (_prefixed(*each, f"w{k}_").cte(f"w{k}") for k, each in enumerate(writes))
    news = (func.pg_notify(channel, bindparam(f"n{k}")) for k, channel in enumerate(channels))
    return select(*news).add_cte(*parts)


def _prefixed(statement: Write, names: tuple[str, ...], prefix: str) -> Write:
    """The same with parameters of its own."""

    def rename(element: Any, **_: Any) -> Any:
        if isinstance(element, BindParameter) and element.key in names:
            return bindparam(prefix + element.key, type_=element.type)
        return None

    columns = (column for column in statement.table.c if column.name in names)
    values = {column: bindparam(prefix + column.name, type_=column.type) for column in columns}
    return cast(Write, visitors.replacement_traverse(statement, {}, rename)).values(values)
