"""Pending work, from claim to commit. The same for embedded workers and for Celery's."""

import contextlib
import logging
import math
import time
from collections.abc import Iterator

from app import metrics
from app.errors import WorkerLost
from app.settings import Settings
from app.tasks import updates
from app.workers.link import Tick
from app.workers.pool import Pool
from app.workers.process import Worker
from invlp.errors import InvlpError, Unavailable
from storage import (
    ClaimLost,
    Database,
    Transaction,
    Unreachable,
    changes,
    claims,
    commits,
    experiments,
    models,
)
from storage.records import ChangeRow, Claim, ExperimentData, Snapshot

log = logging.getLogger("invlp.workers")

_IDLE_TURN = 10.0
# What an update may take when it overtakes, and more for each experiment that must be loaded.
_SHORT_SECONDS, _LOAD_SECONDS = 2.0, 0.005


class _NotShortError(Exception):
    pass


class Runner:
    def __init__(self, settings: Settings, database: Database, pool: Pool) -> None:
        self._settings, self._database, self._pool = settings, database, pool
        # Idle work has a process of its own, so that it never holds the copy that a post needs.
        self._idle_pool = Pool(settings, niceness=10)
        # Changes that fell due until then have had their chance to overtake.
        self._tried_until = 0.0

    def apply_next(self, *, likely: bool = False) -> bool:
        """Work on one change, of the model that has waited longest. False if there is none.

        Unless one is `likely`, a look that takes no lock comes first.
        """
        with self._claim(idle=False, look=not likely) as claim:
            if claim is not None:
                with self._pool.worker(claim.uid) as worker:
                    self._apply(claim, worker)
        return claim is not None

    def apply_short(self) -> bool:
        """The same, but a change that proves long is dropped, and keeps its place in the line."""
        with (
            contextlib.suppress(_NotShortError),
            self._claim(idle=False, after=self._tried_until) as claim,
        ):
            if claim is None:
                return False
            with self._pool.worker(claim.uid) as worker:
                self._apply(claim, worker, _SHORT_SECONDS)
        return True

    def improve_next(self) -> bool:
        """Give a `feasible` model one turn of work, if nothing else is waiting."""
        with self._claim(idle=True) as claim:
            if claim is not None:
                with self._idle_pool.worker(claim.uid) as worker:
                    self._improve(claim, worker)
        return claim is not None

    def stop_improving(self) -> None:
        self._idle_pool.close()

    @contextlib.contextmanager
    def _claim(self, idle: bool, after: float = 0, *, look: bool = True) -> Iterator[Claim | None]:
        claim, available = None, not look
        if look:
            with self._database.read_one() as tx:
                available = claims.available(tx, idle=idle, after=after)
                available = available and not (idle and claims.any_pending(tx))
        if available:
            with self._database.write_one() as tx:
                claim = claims.take(tx, self._settings.lease_seconds, idle=idle, after=after)
        try:
            yield claim
        except ClaimLost:
            log.debug("dropped work on a model that was deleted or taken over")
        except BaseException:
            if claim is not None:
                with contextlib.suppress(Unreachable), self._database.write(durable=False) as tx:
                    claims.release(tx, claim)
            raise

    def _apply(self, claim: Claim, worker: Worker, limit: float = math.inf) -> None:
        started = time.monotonic()
        snapshot, change, data = self._load(claim, worker)
        if change is None:
            raise ClaimLost
        if data is None:
            with self._database.write() as tx:
                if change.kind == "retraction":
                    commits.discard(tx, claim, change)
                else:
                    reason = "the experiment was retracted or set aside before its turn"
                    commits.set_aside(tx, claim, change, "not_accepted", reason)
            return
        heartbeat = self._heartbeat(claim, self._pool)
        limit += _LOAD_SECONDS * len(snapshot.records)

        def tick() -> bool:
            if time.monotonic() - started > limit:
                self._tried_until = claim.due_at or 0
                metrics.UPDATES.labels("postponed").inc()
                raise _NotShortError
            return heartbeat()

        model, solving = snapshot.model, time.monotonic()
        count = model.experiments + len(change.experiments)
        seconds = updates.allowance(snapshot.spec, count) + self._settings.grace_seconds
        try:
            solved, statistics = worker.run_on(
                snapshot, updates.solve, (change, data), seconds, tick
            )
        except Unavailable:
            raise
        except InvlpError as error:
            self._fail(claim, snapshot, change, error)
            return
        with self._database.write() as tx:
            commits.apply(tx, claim, change, data, solved)
        worker.held[model.uid] = model.revision + 1
        log.debug("applied a change", extra={"model": model.name, "change": change.id} | statistics)
        metrics.UPDATES.labels("applied").inc()
        metrics.UPDATE_SECONDS.observe(time.monotonic() - solving)

    def _load(
        self, claim: Claim, worker: Worker
    ) -> tuple[Snapshot, ChangeRow | None, dict[int, ExperimentData] | None]:
        """The data are None for a correction to an experiment that is not in the model."""
        with self._database.read() as tx:
            model = (snapshot := _snapshot(tx, claim, worker)).model
            change = changes.next_in_line(tx, model)
            if change is None or change.kind == "prior":
                return snapshot, change, {}
            if change.kind == "refit":
                accepted = experiments.records(tx, model.uid, -1)
                return snapshot, change, {id_: data for id_, (data, _) in accepted.items()}
            if change.kind != "experiments":
                shown = experiments.among(tx, model.uid, change.experiments)
                if not any(row.status == "accepted" for row in shown):
                    return snapshot, change, None
            if change.kind == "retraction":
                return snapshot, change, {}
            data = experiments.load(tx, model.uid, change.experiments)
        if change.kind == "observations":
            data = {id_: each.extended(change.payload or b"") for id_, each in data.items()}
        return snapshot, change, data

    def _fail(self, claim: Claim, snapshot: Snapshot, change: ChangeRow, error: InvlpError) -> None:
        """A lost worker may have been bad luck; a refusal would only come again."""
        lost = isinstance(error, WorkerLost)
        again = lost and change.attempts + 1 < self._settings.attempts
        with self._database.write() as tx:
            if again:
                commits.count_attempt(tx, claim, change)
            else:
                commits.set_aside(
                    tx, claim, change, "set_aside" if lost else error.code, str(error)
                )
        outcome = "retried" if again else "set_aside"
        metrics.UPDATES.labels(outcome).inc()
        details = {"model": snapshot.model.name, "change": change.id, "outcome": outcome}
        log.warning("a change failed", extra=details | {"code": error.code})

    def _improve(self, claim: Claim, worker: Worker) -> None:
        with self._database.read() as tx:
            model = (snapshot := _snapshot(tx, claim, worker)).model
        budget, started = self._settings.idle_seconds, time.monotonic()
        turn = min(_IDLE_TURN, budget - model.idle_spent)
        heartbeat = self._heartbeat(claim, self._idle_pool)

        def give_way() -> bool:
            heartbeat()
            with self._database.read() as tx:
                now = models.get(tx, model.uid)
                return claims.any_pending(tx) or now is None or now.revision != model.revision

        solved = None
        if turn > 0:
            seconds = 2 * turn + self._settings.grace_seconds
            with contextlib.suppress(WorkerLost):
                solved = worker.run_on(snapshot, updates.improve, (turn,), seconds, give_way)
        elapsed = time.monotonic() - started
        metrics.IDLE_SECONDS.inc(elapsed)
        # Each turn costs at least a second, so that a solver which gives up at once cannot spin.
        spent = model.idle_spent + (max(elapsed, 1) if solved else _IDLE_TURN)
        more = spent < budget and (solved is None or solved.status == "feasible")
        with self._database.write() as tx:
            commits.improve(tx, claim, solved, spent, more)
        if solved:
            worker.held[model.uid] = model.revision + 1

    def _heartbeat(self, claim: Claim, pool: Pool) -> Tick:
        lease, renewed = self._settings.lease_seconds, time.monotonic()

        def tick() -> bool:
            nonlocal renewed
            if time.monotonic() - renewed > min(lease / 3, 1):
                # If the database is away, go on: the commit will find out who holds the claim.
                with contextlib.suppress(Unreachable), self._database.write(durable=False) as tx:
                    claims.renew(tx, claim, lease)
                renewed = time.monotonic()
            return pool.check_open()

        return tick


def _snapshot(tx: Transaction, claim: Claim, worker: Worker) -> Snapshot:
    if (snapshot := models.snapshot(tx, claim.uid, worker.held.get(claim.uid))) is None:
        raise ClaimLost
    return snapshot
