"""A post that is solved before it is stored counts only if its model has not moved meanwhile."""

import contextlib

import pytest

from app.settings import Settings
from app.tasks.intake import Checked
from app.usecases.drafts import Draft
from app.workers.unstored import HeadStart
from storage import Database, changes, claims, models
from storage.records import ChangeRow
from tests.storage.test_queue import DATA, create, solved, take


@pytest.mark.parametrize("finished", [True, False])
@pytest.mark.parametrize("overtaken", [True, False])
def test_an_overtaken_post_joins_the_queue_unclaimed(tmp_path, finished, overtaken):
    with contextlib.closing(Database(f"sqlite:///{tmp_path}/invlp.db").open()) as database:
        base, result = create(database, "a"), solved(1, [1])
        result.fits[1] = b"{}", False
        draft = Draft(base, b"spec", b"", ChangeRow("experiments"), Checked([DATA]), Settings())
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
