"""Between values by name and arrays in a model's order."""

import difflib
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from invlp.errors import BadInput

Floats = NDArray[np.float64]

_PLURALS = {"criterion": "criteria", "category": "categories"}


class Names(list[str]):
    """The names of one `kind` of thing, in order. A `field` is where an error says they stood."""

    def __init__(self, kind: str, names: Iterable[str], owner: str = "model") -> None:
        super().__init__(names)
        self.kind, self._owner = kind, owner
        self._places = {name: place for place, name in enumerate(self)}
        if len(self._places) < len(self):
            name, count = Counter(self).most_common(1)[0]
            raise BadInput(
                f"{_PLURALS.get(kind, kind + 's')}: {name!r} names {count} of them; "
                "give each its own name",
                code="duplicate_name",
            )

    def place(self, name: str, field: str) -> int:
        if name in self._places:
            return self._places[name]
        close = difflib.get_close_matches(name[:255], self[:2000], 1)
        mend = f"did you mean {close[0]!r}?" if close else f"it has {listed(self)}"
        raise BadInput(
            f"{field}: the {self._owner} has no {self.kind} {name[:255]!r}; {mend}",
            code="unknown_name",
        )

    def places(self, names: Sequence[str], field: str) -> list[int]:
        known = self._places
        return [known[name] if name in known else self.place(name, field) for name in names]

    def ordered(
        self, values: Sequence[float | None] | Mapping[str, float | None], field: str
    ) -> Sequence[float | None]:
        """One value for each name, with None for those that an object leaves out."""
        if isinstance(values, Mapping):
            if list(values) == self:
                return list(values.values())
            for name in values:
                self.place(name, field)
            return [values.get(name) for name in self]
        if len(values) != len(self):
            raise BadInput(
                f"{field}: its length is {len(values)}, expected {len(self)}: "
                f"one value for each {self.kind} ({listed(self)})",
                code="wrong_length",
            )
        return values

    def vector(self, values: Sequence[float] | Mapping[str, float], field: str) -> Floats:
        """The same as an array, where none may be left out."""
        vector = np.array(self.ordered(values, field), dtype=float)
        missing = [self[place] for place in np.flatnonzero(np.isnan(vector))]
        if missing:
            raise BadInput(
                f"{field}: missing {listed(missing)}; give a value for every {self.kind}",
                code=f"missing_{self.kind}",
            )
        return vector

    def named(self, vector: Floats) -> dict[str, float]:
        # Adding zero turns -0.0 into 0.0.
        return dict(zip(self, (vector + 0.0).tolist(), strict=True))


def listed(names: Sequence[str], most: int = 6) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return (", ".join(map(repr, names[:most])) or "none") + more


def distinct(names: Iterable[str]) -> list[str]:
    """A name that comes again gets a number: a, a-2, a-3."""
    found, counts = dict[str, None](), Counter[str]()
    for name in names:
        free = name
        while free in found:
            counts[name] += 1
            free = f"{name}-{counts[name] + 1}"
        found[free] = None
    return list(found)


def runs(ids: Sequence[int]) -> list[list[int]]:
    """Rising ids, in groups of consecutive ones."""
    groups = itertools.groupby(enumerate(ids), lambda pair: pair[1] - pair[0])
    return [[id_ for _, id_ in run] for _, run in groups]


def spans(ids: Sequence[int], most: int = 6) -> str:
    """Such as `experiments 1 to 30, 32`."""
    words = [f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs(ids)]
    more = " and others" if words[most:] else ""
    return f"experiment{'s' * (len(ids) > 1)} {', '.join(words[:most])}{more}"


def read_ids(texts: Iterable[str], most: int) -> list[int]:
    """Such as `3`, `5-9` or `1,2`."""
    ids: set[int] = set()
    for part in (part for text in texts for part in text.split(",")):
        found = re.fullmatch(r" *([0-9]{1,9})(?:-([0-9]{1,9}))? *", part)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (1, 0)
        if not 0 <= last - first < most - len(ids):
            raise BadInput(f"ids: got {part[:40]!r}; write a number, or a rising range such as 5-9")
        ids.update(range(first, last + 1))
    return sorted(ids)
