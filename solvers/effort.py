"""What an update cost."""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Statistics:
    """`nodes` of the vertex searches, `cuts` and `rounds` of the repair, and `seconds` by phase."""

    nodes: int = 0
    cuts: int = 0
    rounds: int = 0
    seconds: Mapping[str, float] = field(default_factory=dict)


class Effort:
    """Counts work until it is `taken`."""

    def __init__(self) -> None:
        self.nodes = self.cuts = self.rounds = 0
        self._seconds: dict[str, float] = {}

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        started = time.perf_counter()
        try:
            yield
        finally:
            self._seconds[name] = self._seconds.get(name, 0.0) + time.perf_counter() - started

    def taken(self) -> Statistics:
        statistics = Statistics(self.nodes, self.cuts, self.rounds, self._seconds)
        self.nodes = self.cuts = self.rounds = 0
        self._seconds = {}
        return statistics
