"""Experiments that a model has been given before."""

import hashlib
from collections.abc import Mapping, Sequence

from invlp.core.names import spans
from invlp.schemas import Notice

VARIED = 0.9  # where fewer of a table's experiments differ, equal ones are no surprise


def as_given(details: bytes) -> bytes:
    """The `details` of an experiment without the time of storing, which comes last."""
    return details.rpartition(b'"created_at"')[0]


def digest(details: bytes, rows: bytes, samples: bytes) -> bytes:
    return hashlib.blake2b(as_given(details) + rows + samples).digest()


def repeats(new: Sequence[bytes], stored: Mapping[int, bytes]) -> list[Notice]:
    """Each experiment is given as its `digest`."""
    if len(set(new)) >= VARIED * len(new):
        first = {each: id_ for id_, each in sorted(stored.items(), reverse=True)}
        ids = sorted({first[each] for each in new if each in first})
        ids = ids if len(ids) >= min(len(new), 2) else []
    else:
        order = sorted(stored)
        digests = [stored[id_] for id_ in order]
        starts = (
            k
            for k, each in enumerate(digests)
            if each == new[0] and digests[k : k + len(new)] == new
        )
        start = next(starts, None)
        ids = [] if start is None else order[start : start + len(new)]
    if not ids:
        return []
    which = "These experiments" if len(ids) == len(new) else f"{len(ids):,} of these experiments"
    message = (
        f"{which} were given before, as {spans(ids)}, and now count twice. If that is a mistake, "
        "retract the new ones."
    )
    return [Notice(code="duplicate_experiments", message=message, experiments=ids[:20])]
