"""Idempotency keys: those of edits, and those by which a repeat finds a renamed model."""

from sqlalchemy import Connection, Select, Table, and_, bindparam, literal, select, union

from storage.models import COLUMNS
from storage.records import EditRow, ModelRow
from storage.tables import changes, edits, former_keys, models


def _renamed(requests: Table) -> Select:  # type: ignore[type-arg]
    same = and_(
        requests.c.model == former_keys.c.model,
        requests.c.idempotency_key == former_keys.c.idempotency_key,
    )
    return (
        select(*COLUMNS)
        .select_from(former_keys.join(models).join(requests, same))
        .where(
            former_keys.c.name == bindparam("former"),
            former_keys.c.idempotency_key == bindparam("key"),
            requests.c.fingerprint == bindparam("fingerprint"),
        )
    )


_RENAMED = union(_renamed(changes), _renamed(edits))


def renamed_model(tx: Connection, name: str, key: str, fingerprint: str) -> ModelRow | None:
    """The model that took this very request under a name that it has given up since."""
    row = tx.execute(_RENAMED, {"former": name, "key": key, "fingerprint": fingerprint}).first()
    return ModelRow(*row) if row else None


def leave_all(tx: Connection, locked: ModelRow) -> None:
    """The model gives up its name. Repeats of its requests so far may still use that."""
    known = select(former_keys.c.idempotency_key).where(
        former_keys.c.model == locked.uid, former_keys.c.name == locked.name
    )
    for requests in (changes, edits):
        key = requests.c.idempotency_key
        used = select(requests.c.model, literal(locked.name), key).where(
            requests.c.model == locked.uid, key.is_not(None), key.not_in(known)
        )
        tx.execute(former_keys.insert().from_select(list(former_keys.c), used))


def leave(tx: Connection, locked: ModelRow, name: str, key: str) -> None:
    """The same for one request, which was sent to `name` and is stored after a rename."""
    if name != locked.name:
        row = {"model": locked.uid, "name": name, "idempotency_key": key}
        if tx.execute(select(former_keys).filter_by(**row)).first() is None:
            tx.execute(former_keys.insert(), row)


def edit_with(tx: Connection, model: ModelRow, key: str) -> EditRow | None:
    query = select(edits.c.fingerprint, edits.c.etag, edits.c.answer)
    row = tx.execute(query.filter_by(model=model.uid, idempotency_key=key)).first()
    return EditRow(key, *row) if row else None


def keep_edit(tx: Connection, locked: ModelRow, edit: EditRow) -> None:
    tx.execute(edits.insert(), {"model": locked.uid, **vars(edit)})
