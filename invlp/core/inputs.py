"""A model's inputs by name. To the solvers, a category is its place among the input's words."""

from collections.abc import Iterable, Mapping

import numpy as np

from invlp.core.names import Floats, Names
from invlp.core.numbers import parse_number, read_assignments
from invlp.errors import BadInput
from invlp.schemas import Input


class Inputs(Names):
    """`features` are the names that a model may use for numbers, such as `origin=north`."""

    def __init__(self, inputs: Mapping[str, Input]) -> None:
        super().__init__("input", inputs)
        self.words = {
            name: Names("category", each.categories)
            for name, each in inputs.items()
            if each.categories
        }
        marks = [f"{name}={word}" for name, words in self.words.items() for word in words]
        self.features = Names("input", [*self, *marks])
        self.indicators = [
            (self.place(name, "inputs"), float(code))
            for name, words in self.words.items()
            for code in range(len(words))
        ]

    def feature(self, name: str, field: str) -> int:
        if name in self.words:
            raise BadInput(
                f"{field}: the input {name!r} takes words, so it is no number; write "
                f"'{name}={self.words[name][0]}' for one that is 1 if so and 0 if not"
            )
        return self.features.place(name, field)

    def number(self, name: str, value: float | str, field: str) -> float:
        self.place(name, field)
        if name in self.words:
            words = self.words[name]
            if not isinstance(value, str):  # Such as zone=01, as a command line reads it.
                alike = [word for word in words if parse_number(word, "point") == value]
                value = alike[0] if len(alike) == 1 else f"{value:.15g}"
            alike = [word for word in words if word.casefold() == value.casefold()]
            value = alike[0] if len(alike) == 1 else value
            return words.place(value, f"{field}.{name}")
        if isinstance(value, str):
            raise BadInput(f"{field}.{name}: input should be a valid number, got {value[:80]!r}")
        return value

    def point(self, values: Mapping[str, float | str], field: str) -> Floats:
        """One value for each input."""
        if list(values) == self and not self.words and str not in map(type, values.values()):
            return np.array(list(values.values()), dtype=float)
        return self.vector({k: self.number(k, value, field) for k, value in values.items()}, field)

    def shown(self, point: Floats) -> dict[str, float | str]:
        numbers = self.named(point)
        words = {name: each[int(numbers[name])] for name, each in self.words.items()}
        return {**numbers, **words}


def read_values(pairs: Iterable[str], *, names: bool = False) -> dict[str, float | str]:
    """`NAME=NUMBER` or `NAME=WORD`, as typed on a command line or in a query.

    With `names`, as of nodes, 007 is a word too.
    """
    numbers, words = [], dict[str, float | str]()
    for pair in pairs:
        name, _, word = (part.strip() for part in pair.partition("="))
        last = pair.rpartition("=")[2].strip()
        if not (name and word) or (
            not names and parse_number(last, "comma" if "," in last else "point") is not None
        ):
            numbers.append(pair)
        elif words.setdefault(name, word) != word:
            raise BadInput(f"{name[:80]!r} is given twice")
    return {**read_assignments(numbers), **words}
