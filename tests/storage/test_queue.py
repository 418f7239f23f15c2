"""Claims, commits and copies. What storage holds is opaque to it, so any bytes will do."""

import contextlib

import pytest
from sqlalchemy import func, select

from storage import (
    ClaimLost,
    Database,
    NameTaken,
    Unusable,
    answers,
    changes,
    claims,
    commits,
    experiments,
    models,
    tables,
    transfer,
)
from storage.records import ChangeRow, ExperimentData, HistoryRow, Solved, WholeModel
from tests.support import together

DATA = ExperimentData(1, b"{}", b"inputs", b"", b"samples")


def solved(version, ids=()):
    entry = HistoryRow(version, b"step", b"estimate %d" % version)
    fits, records = dict.fromkeys(ids, (b"fit", False)), dict.fromkeys(ids, b"record")
    return Solved("optimal", version, entry, b"state %d" % version, fits, records)


def create(database, name, posts=0):
    with database.write() as tx:
        uid = models.create(tx, WholeModel(name, b"spec", 0, solved(0), [solved(0).entry])).uid
        for _ in range(posts):
            changes.enqueue(tx, models.get(tx, uid, lock=True), ChangeRow("experiments"), [DATA])
        return models.get(tx, uid)


def take(database, seconds=60):
    with database.write() as tx:
        return claims.take(tx, seconds)


def commit(database, claim):
    with database.write() as tx:
        model = claims.lock(tx, claim)
        change = changes.next_in_line(tx, model)
        added = change.experiments if change.kind == "experiments" else []
        commits.apply(
            tx, claim, change, dict.fromkeys(added, DATA), solved(model.version + 1, added)
        )
    return model.name, change.id


def contents(database):
    with database.read() as tx:
        return {
            t.name: tx.execute(select(t).order_by(*t.primary_key)).all()
            for t in tables.metadata.sorted_tables
        }


def test_models_take_turns_and_the_changes_of_each_stay_in_order(database):
    create(database, "a", posts=3)
    create(database, "b", posts=2)
    done = [commit(database, claim) for claim in iter(lambda: take(database), None)]
    assert done == [("a", 1), ("b", 1), ("a", 2), ("b", 2), ("a", 3)]


def test_a_refusal_takes_nothing_from_a_change_that_has_been_queued_again(database):
    uid, claim = create(database, "a", posts=1).uid, take(database)
    with database.write() as tx:
        commits.set_aside(tx, claim, changes.get(tx, uid, 1), "code", "reason")
        refused = changes.get(tx, uid, 1)
        changes.requeue(tx, models.get(tx, uid), refused)
    before = contents(database)
    with database.write() as tx:
        changes.withdraw(tx, models.get(tx, uid), refused)
    assert contents(database) == before


def test_of_many_workers_one_gets_the_claim(database):
    create(database, "a", posts=5)
    assert len([claim for claim in together(lambda _: take(database), range(8)) if claim]) == 1


def test_a_worker_that_lost_its_claim_can_neither_commit_nor_renew(database):
    model = create(database, "a", posts=1)
    lapsed, current = take(database, seconds=-1), take(database)
    before = contents(database)
    with database.read() as tx:
        change = changes.next_in_line(tx, model)
    for attempt in (
        lambda tx: commits.apply(tx, lapsed, change, {1: DATA}, solved(1, [1])),
        lambda tx: commits.set_aside(tx, lapsed, change, "code", "reason"),
        lambda tx: commits.improve(tx, lapsed, solved(1), 1, False),
        lambda tx: claims.renew(tx, lapsed, 60),
    ):
        with pytest.raises(ClaimLost), database.write() as tx:
            attempt(tx)
    assert contents(database) == before
    assert commit(database, current) == ("a", 1)
    with pytest.raises(ClaimLost):
        commit(database, current)


def test_deleting_a_model_leaves_no_row_and_voids_its_claim(database):
    model = create(database, "a", posts=2)
    with pytest.raises(NameTaken):
        create(database, "a")
    commit(database, take(database))
    claim = take(database)
    with database.write() as tx:
        models.delete(tx, model)
    assert not any(contents(database).values())
    create(database, "a", posts=1)
    with pytest.raises(ClaimLost):
        commit(database, claim)


def test_a_copy_is_sent_only_what_it_lacks_until_something_is_retracted(database):
    uid = create(database, "a", posts=3).uid
    while claim := take(database):
        commit(database, claim)

    def sent(held):
        with database.read() as tx:
            snapshot = models.snapshot(tx, uid, held)
        return snapshot.partial, list(snapshot.records)

    assert [sent(held) for held in (None, 2, 3)] == [(False, [1, 2, 3]), (True, [3]), (True, [])]
    with database.write() as tx:
        changes.enqueue(tx, models.get(tx, uid), ChangeRow("retraction", experiments=[2]))
    commit(database, take(database))
    assert sent(3) == (False, [1, 3])


def test_a_reader_sees_one_moment(database):
    uid = create(database, "a", posts=1).uid
    with database.read() as tx:
        assert models.get(tx, uid).version == 0
        commit(database, take(database))
        assert experiments.one(tx, uid, 1).status == "pending"


def test_the_first_answer_stands_and_only_the_latest_are_kept(database):
    model = create(database, "a")
    with database.write() as tx:
        assert [answers.keep(tx, model, "q", each) for each in (b"1", b"2")] == [b"1", b"1"]
        for k in range(2 * answers.MOST):
            answers.keep(tx, model, str(k), b"answer")
        assert tx.scalar(select(func.count()).select_from(tables.answers)) == answers.MOST


def test_a_backup_has_every_row_and_overwrites_no_file(database, tmp_path):
    create(database, "a", posts=2)
    commit(database, take(database))
    transfer.backup(database, tmp_path / "copy.db")
    with pytest.raises(Unusable, match="exists"):
        transfer.backup(database, tmp_path / "copy.db")
    with contextlib.closing(Database(f"sqlite:///{tmp_path}/copy.db").open()) as copy:
        assert contents(copy) == contents(database)


def test_a_copy_that_meets_a_taken_name_copies_nothing(database, tmp_path):
    create(database, "b")
    before = contents(database)
    with contextlib.closing(Database(f"sqlite:///{tmp_path}/source.db").open()) as source:
        for name in "ab":
            create(source, name)
        with pytest.raises(Unusable, match="same name"):
            transfer.copy(source, database)
    assert contents(database) == before
