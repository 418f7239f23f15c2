"""Experiments that a model has been given before."""

from collections.abc import Mapping, Sequence

from invlp.core.names import spans
from invlp.schemas import Notice

VARIED = 0.9  # where fewer of a table's experiments differ, equal ones are no surprise


def repeats(new: Sequence[bytes], stored: Mapping[int, bytes]) -> list[Notice]:
    """Each experiment is given as a digest of all that was said of it."""
    if len(set(new)) >= VARIED * len(new):
        first = {digest: id_ for id_, digest in sorted(stored.items(), reverse=True)}
        ids = sorted({first[digest] for digest in new if digest in first})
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
