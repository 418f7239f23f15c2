"""Running totals over the records, so that an ordinary update never has to visit them all."""

from solvers.admissible.vertex import Vertex
from solvers.denoise.misfits import Misfits
from solvers.denoise.record import Record


class Ledger:
    """By experiment: the accepted `vertices` and their `losses`, the `lazy` ones among them,
    whose edges are not all listed, and the records that are `flagged` for a warning.

    `touched` may have changed in this step, and `unsaved` have since the last checkpoint.
    """

    def __init__(self) -> None:
        self.vertices: dict[int, Vertex] = {}
        self.losses: dict[int, float] = {}
        self.lazy: dict[int, Vertex] = {}
        self.flagged: dict[int, Record] = {}
        self.misfits = Misfits()
        self.touched: set[int] = set()
        self.unsaved: set[int] = set()
        self._fingerprints: dict[int, tuple[object, ...]] = {}

    def enter(self, key: int, record: Record) -> None:
        vertex = self.vertices[key] = record.accepted
        self.losses[key] = vertex.loss
        self.misfits.enter(key, record)
        self.lazy.pop(key, None)
        self.flagged.pop(key, None)
        if not vertex.complete:
            self.lazy[key] = vertex
        if any(record.flags):
            self.flagged[key] = record

    def stamp(self, key: int, record: Record) -> bool:
        """Note the record as it is now. Returns whether it has changed since the last time."""
        before, self._fingerprints[key] = self._fingerprints.get(key), record.fingerprint
        return before != self._fingerprints[key]

    def drop(self, key: int) -> None:
        for entries in (self.vertices, self.losses, self.lazy, self.flagged, self._fingerprints):
            entries.pop(key, None)
        self.misfits.drop(key)
        self.touched.discard(key)
        self.unsaved.discard(key)
