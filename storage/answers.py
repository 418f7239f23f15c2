"""Answers to questions about a model's latest version, so that all who ask hear the same."""

import time

from sqlalchemy import Connection, and_, bindparam, or_, select

from storage import models
from storage.records import ModelRow
from storage.tables import answers

MOST = 64

_OF_MODEL = answers.c.model == bindparam("uid")
_GET = select(answers.c.answer).where(
    _OF_MODEL, answers.c.version == bindparam("number"), answers.c.question == bindparam("asked")
)
_NEWEST = select(answers.c.question).where(_OF_MODEL).order_by(answers.c.created_at.desc())
_STALE = or_(
    answers.c.version < bindparam("number"),
    answers.c.question.not_in(_NEWEST.limit(MOST - 1).correlate(None)),
)
_PRUNE, _INSERT = answers.delete().where(and_(_OF_MODEL, _STALE)), answers.insert()


def get(tx: Connection, model: ModelRow, question: str) -> bytes | None:
    keys = {"uid": model.uid, "number": model.version, "asked": question}
    answer: bytes | None = tx.scalar(_GET, keys)
    return answer


def forget(tx: Connection, model: ModelRow) -> None:
    tx.execute(answers.delete().where(_OF_MODEL), {"uid": model.uid})


def keep(tx: Connection, model: ModelRow, question: str, answer: bytes) -> bytes:
    """The answer that stands: this one, unless another came first."""
    current = models.get(tx, model.uid, lock=True)
    if current is None or current.version != model.version:
        return answer
    if (first := get(tx, model, question)) is not None:
        return first
    tx.execute(_PRUNE, {"uid": model.uid, "number": model.version})
    row = {"question": question, "created_at": time.time(), "answer": answer}
    tx.execute(_INSERT, {"model": model.uid, "version": model.version, **row})
    return answer
