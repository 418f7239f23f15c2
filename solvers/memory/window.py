"""All experiments in the order of time, and the latest ones that a memory keeps."""

import bisect
from collections.abc import Collection, Mapping
from datetime import timedelta

from solvers.errors import InvalidProblem
from solvers.problem.experiment import Experiment

Memory = int | timedelta | str


class Window:
    """`order` goes by the experiments' times if all have one, and else by their ids."""

    def __init__(self, memory: Memory) -> None:
        if not (
            memory in ("all", "auto")
            or (type(memory) is int and memory > 0)
            or (isinstance(memory, timedelta) and memory > timedelta(0))
        ):
            raise InvalidProblem(
                "bad_value", f"memory is {memory!r}; use all, auto, a number or a timedelta above 0"
            )
        self.memory = memory
        self.held: dict[int, Experiment] = {}
        self.order: list[int] = []
        self._undated: set[int] = set()

    def check(self, add: Mapping[int, Experiment]) -> None:
        for key, experiment in add.items() if isinstance(self.memory, timedelta) else ():
            if experiment.time is None:
                message = "observed_at is missing, and the model's memory is a duration"
                raise InvalidProblem("missing_field", message, key)

    def moment(self, key: int) -> tuple[float, int]:
        return 0 if self._undated else self.held[key].time or 0, key

    def place(self, key: int) -> int:
        return bisect.bisect_left(self.order, self.moment(key), key=self.moment)

    def change(self, add: Mapping[int, Experiment], remove: Collection[int]) -> None:
        dated = not self._undated
        if gone := {key for key in (*remove, *add) if key in self.held}:
            self.order = [key for key in self.order if key not in gone]
            self._undated -= gone
            for key in gone:
                del self.held[key]
        self.held |= add
        self._undated.update(key for key, each in add.items() if each.time is None)
        if len(add) > 1 or dated == bool(self._undated):
            self.order = sorted(self.held, key=self.moment)
        else:
            for key in add:
                self.order.insert(self.place(key), key)

    @property
    def start(self) -> int:
        """The place of the first that a number or a duration keeps. Both its ends count."""
        if isinstance(self.memory, int):
            return max(len(self.order) - self.memory, 0)
        if isinstance(self.memory, timedelta) and self.order:
            earliest = self.moment(self.order[-1])[0] - self.memory.total_seconds()
            return bisect.bisect_left(self.order, (earliest, 0), key=self.moment)
        return 0
