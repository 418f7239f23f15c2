"""Who works on which model.

A claim runs out unless it is renewed, and can then be taken. Each commit checks its token under
the lock of the model's row, so clocks decide only how soon work is taken over, never its order.
"""

import time
import uuid

from sqlalchemy import Connection, and_, bindparam, func, or_, select

from storage.errors import ClaimLost
from storage.models import COLUMNS
from storage.records import Claim, ModelRow
from storage.tables import models

FREE = {"claim": None, "claim_until": 0.0, "claim_idle": False}

_LAPSED = models.c.claim_until < bindparam("now")
_HELD = and_(models.c.uid == bindparam("model"), models.c.claim == bindparam("token"))
# A change takes the claim from idle work without asking.
_DUE = (
    select(models.c.uid)
    .where(models.c.due_at > bindparam("after"), or_(_LAPSED, models.c.claim_idle))
    .order_by(models.c.due_at)
    .limit(1)
)
_IDLE = (
    select(models.c.uid)
    .where(models.c.idle_at <= bindparam("now"), models.c.pending == 0, _LAPSED)
    .order_by(models.c.idle_at)
    .limit(1)
)
_TAKE = {
    idle: models.update()
    .where(
        models.c.uid == query.with_for_update(skip_locked=True).correlate(None).scalar_subquery()
    )
    .returning(models.c.uid, models.c.due_at)
    for idle, query in ((False, _DUE), (True, _IDLE))
}
_NO_FLUSH = func.set_config("synchronous_commit", "off", True)
_TAKE_UNFLUSHED = {idle: statement.returning(_NO_FLUSH) for idle, statement in _TAKE.items()}
_ANY_PENDING = select(models.c.uid).where(models.c.due_at.is_not(None)).limit(1)
_LOCK = select(*COLUMNS).where(_HELD).with_for_update(key_share=True)
_UPDATE = models.update().where(_HELD)


def available(tx: Connection, *, idle: bool = False, after: float = 0) -> bool:
    """A look that takes no lock."""
    return tx.scalar(_IDLE if idle else _DUE, {"now": time.time(), "after": after}) is not None


def any_pending(tx: Connection) -> bool:
    return tx.scalar(_ANY_PENDING) is not None


def take(tx: Connection, seconds: float, *, idle: bool = False, after: float = 0) -> Claim | None:
    """Claim the model that has waited longest for an update due `after`, or for `idle` work.

    It is one statement, and its transaction does not wait for the disk.
    """
    now, token = time.time(), uuid.uuid4().hex
    values = {"now": now, "claim": token, "claim_until": now + seconds, "claim_idle": idle}
    statement = (_TAKE_UNFLUSHED if tx.dialect.name == "postgresql" else _TAKE)[idle]
    row = tx.execute(statement, values if idle else values | {"after": after}).first()
    return None if row is None else Claim(row.uid, token, row.due_at)


def lock(tx: Connection, claim: Claim) -> ModelRow:
    row = tx.execute(_LOCK, {"model": claim.uid, "token": claim.token}).first()
    if row is None:
        raise ClaimLost
    return ModelRow(*row)


def renew(tx: Connection, claim: Claim, seconds: float) -> None:
    values = {"model": claim.uid, "token": claim.token, "claim_until": time.time() + seconds}
    if not tx.execute(_UPDATE, values).rowcount:
        raise ClaimLost


def release(tx: Connection, claim: Claim) -> None:
    tx.execute(_UPDATE, {"model": claim.uid, "token": claim.token, **FREE})


def release_all(tx: Connection) -> None:
    """For a process that knows itself to be the only one."""
    waiting = or_(models.c.due_at > 0, models.c.idle_at > 0)
    tx.execute(models.update().where(waiting, models.c.claim.is_not(None)).values(FREE))
