"""Idempotency keys, deciders, and the mending of models that release 0.2.0 reordered.

An edit that only reordered inputs or criteria left the stored arrays in the old order. Each
experiment also has its inputs by name, and the edit's estimate shows the old order of the criteria.
"""

import struct
import time
from typing import Any

import orjson
import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def _keyed(name: str, *columns: sa.Column[Any]) -> None:
    owner = sa.ForeignKey("models.uid", ondelete="CASCADE")
    op.create_table(name, sa.Column("model", sa.String, owner, primary_key=True), *columns)


def upgrade() -> None:
    _keyed(
        "edits",
        sa.Column("idempotency_key", sa.String, primary_key=True),
        sa.Column("fingerprint", sa.String, nullable=False),
        sa.Column("etag", sa.String, nullable=False),
        sa.Column("answer", sa.LargeBinary, nullable=False),
    )
    _keyed(
        "former_keys",
        sa.Column("name", sa.String, primary_key=True),
        sa.Column("idempotency_key", sa.String, primary_key=True),
    )
    op.create_index("former_keys_name", "former_keys", ["name", "idempotency_key"])
    op.add_column("experiments", sa.Column("decider", sa.LargeBinary))
    named = sa.text("decider IS NOT NULL")
    op.create_index(
        "experiments_decider",
        "experiments",
        ["model", "decider"],
        sqlite_where=named,
        postgresql_where=named,
    )
    for (uid,) in _run("SELECT uid FROM models").all():
        spec = orjson.loads(_run("SELECT spec FROM specs WHERE model = :uid", uid=uid).scalar_one())
        if _mend_inputs(uid, spec["inputs"]) or _reordered(uid, list(spec.get("criteria", ()))):
            _queue_refit(uid)


def _run(statement: str, **values: object) -> Any:
    return op.get_bind().execute(sa.text(statement), values)


def _mend_inputs(uid: str, inputs: dict[str, Any]) -> bool:
    """Says whether any experiment had its values under other names."""
    if len(inputs) < 2:
        return False
    mended, layout = False, struct.Struct(f"<{len(inputs)}d")
    rows = _run("SELECT id, details, inputs FROM experiments WHERE model = :uid", uid=uid)
    for id_, details, packed in rows.all():
        shown = orjson.loads(details)
        named = {name: shown["inputs"][name] for name in inputs}
        values = tuple(
            words.index(value) if (words := inputs[name].get("categories")) else value
            for name, value in named.items()
        )
        if list(named) != list(shown["inputs"]):
            mended |= values != layout.unpack(packed)
            _run(
                "UPDATE experiments SET inputs = :inputs, details = :details "
                "WHERE model = :uid AND id = :id",
                inputs=layout.pack(*values),
                details=orjson.dumps(shown | {"inputs": named}),
                uid=uid,
                id=id_,
            )
    return mended


def _reordered(uid: str, criteria: list[str]) -> bool:
    if len(criteria) < 2:
        return False
    for version, step in _run(
        "SELECT version, step FROM history WHERE model = :uid", uid=uid
    ).all():
        if orjson.loads(step)["cause"] == "edit":
            query = "SELECT estimate FROM history WHERE model = :uid AND version = :version"
            names = list(orjson.loads(_run(query, uid=uid, version=version).scalar_one())["cost"])
            if names != criteria and set(names) == set(criteria):
                return True
    return False


def _queue_refit(uid: str) -> None:
    _run(
        "INSERT INTO changes (model, id, kind, status, attempts, experiments, warnings) "
        "SELECT uid, last_change + 1, 'refit', 'pending', 0, '[]', '[]' "
        "FROM models WHERE uid = :uid",
        uid=uid,
    )
    _run(
        "UPDATE models SET last_change = last_change + 1, pending = pending + 1, "
        "due_at = COALESCE(due_at, :now) WHERE uid = :uid",
        uid=uid,
        now=time.time(),
    )
