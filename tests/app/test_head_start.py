"""A post that is solved before it is stored counts only if its model has not moved meanwhile."""

import contextlib
import time
from dataclasses import replace

import orjson
import pytest

from app.settings import Settings
from app.tasks import intake
from app.tasks.intake import Checked, Upload
from app.usecases.drafts import Draft
from app.workers.link import Link
from app.workers.messages import framed
from app.workers.pool import Pool
from app.workers.unstored import HeadStart
from invlp.errors import BadInput
from invlp.limits import Limits
from storage import Database, changes, claims, models
from storage.records import ChangeRow
from tests.storage.test_queue import DATA, create, solved, take
from tests.support import market, tea


@pytest.mark.parametrize("finished", [True, False])
@pytest.mark.parametrize("overtaken", [True, False])
def test_an_overtaken_post_joins_the_queue_unclaimed(tmp_path, finished, overtaken):
    with contextlib.closing(Database(f"sqlite:///{tmp_path}/invlp.db").open()) as database:
        base, result = create(database, "a"), solved(1, [1])
        result.fits[1] = b"{}", False
        draft = Draft(
            base.name, base, b"spec", b"", ChangeRow("experiments"), Checked([DATA]), Settings()
        )
        start = HeadStart(base, result if finished else None, claims.fresh(base.uid, 60)[1])
        with database.write() as tx:
            if overtaken:
                changes.enqueue(tx, base, ChangeRow("experiments"), [DATA])
            report, counted = draft.store_begun(tx, start)
            model = models.get(tx, base.uid)
        applied = finished and not overtaken
        assert (counted, report.change.experiments) == (not overtaken, [1 + overtaken])
        assert (model.version, model.pending) == (applied, (not applied) + overtaken)
        assert (take(database) is not None) == overtaken


@pytest.fixture
def snapshot(tmp_path):
    with contextlib.closing(Database(f"sqlite:///{tmp_path}/invlp.db").open()) as database:
        whole = intake.new_model(orjson.dumps(market("a")), Limits())
        with database.write() as tx:
            return models.snapshot(tx, models.create(tx, whole).uid, None)


@pytest.fixture
def pool():
    with contextlib.closing(Pool(Settings())) as workers:
        yield workers


def send_ahead(worker, snapshot, body):
    check = intake.experiment, (snapshot.spec, Upload(orjson.dumps(body)), Limits())
    solve = intake.solve_checked, (replace(snapshot.model, last_experiment=6),)
    return worker.run_before(check, snapshot, solve, 60, lambda: False)


def test_a_refused_check_ends_the_message_and_keeps_the_copy(pool, snapshot):
    with pool.worker() as worker:
        worker.held[snapshot.model.uid] = 0
        with pytest.raises(BadInput, match="observations"):
            send_ahead(worker, snapshot, tea(2, observations=[[1]]))
        assert worker.held == {snapshot.model.uid: 0}
        assert len(send_ahead(worker, snapshot, tea(2)).new) == 1
        assert worker.held == {}
        result, _ = worker.collect(snapshot, 60, lambda: False)
    assert orjson.loads(result.fits[7][0])["vertex"] == {"tea": 3, "coffee": 0}
    assert not worker.ended


def test_two_replies_that_arrive_together_are_told_apart():
    link = Link()
    link.pid = link.exchange(b"", 60, lambda: False)
    try:
        link._channel.sendall(framed([(abs, (-2,)), (pow, (3,))]))
        time.sleep(0.2)
        assert [link.exchange(b"", 60, lambda: False).value for _ in range(2)] == [2, 9]
    finally:
        link.cut()


def test_a_solve_that_nobody_collects_is_never_taken_for_the_next_answer(pool, snapshot):
    with pool.worker() as worker:
        send_ahead(worker, snapshot, tea(2))
    assert worker.ended
    with pool.worker() as other:
        assert other.run(abs, (-2,), 60) == 2
