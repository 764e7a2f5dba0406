from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest

from store import tables
from store.analyses import Analyses, IdempotencyKeyReused, NoSuchAnalysis
from store.keys import Keys, NameTaken
from store.queueing import Idempotency
from tests.harness.rows import rows, store_analysis


def test_simultaneous_submissions_with_one_key_make_one_analysis(database):
    same = Idempotency("night-run", "abc")
    with ThreadPoolExecutor(8) as pool:
        ids = set(pool.map(lambda _: store_analysis(database, idempotency=same).id, range(24)))
    assert [row.id for row in rows(database, tables.analyses)] == list(ids)
    with pytest.raises(IdempotencyKeyReused):
        store_analysis(database, idempotency=Idempotency("night-run", "other"))


def test_an_organisation_cannot_see_or_touch_anothers_analysis(database):
    key = Idempotency("k", "abc")
    theirs = store_analysis(database, organisation="county", idempotency=key)
    ours = Analyses(database, "city")
    assert ours.newest(10) == []
    assert ours.submitted_before(key) is None
    for action in (ours.get, ours.cancel, ours.delete, lambda id: ours.document(id, "request")):
        with pytest.raises(NoSuchAnalysis):
            action(theirs.id)
    assert Analyses(database, "county").get(theirs.id) == theirs
    assert store_analysis(database, organisation="city", idempotency=key).id != theirs.id


def test_deleting_an_analysis_leaves_no_row_of_it(database):
    Analyses(database, "default").delete(store_analysis(database, count=3).id)
    assert [rows(database, table) for table in (tables.analyses, tables.documents, tables.chunks)] == [[]] * 3


def test_a_record_keeps_any_name_and_its_times_are_in_utc(database):
    record = store_analysis(database, name="Pont d'Iéna 橋")
    assert record.name == "Pont d'Iéna 橋"
    assert record.created_at.utcoffset() == timedelta(0)
    assert abs(record.created_at - datetime.now(UTC)) < timedelta(minutes=20)


def test_listing_filters_by_kind(database):
    bond = store_analysis(database, kind="bond")
    store_analysis(database, kind="seismic")
    assert Analyses(database, "default").newest(10, kind="bond") == [bond]


def test_a_key_is_stored_only_as_a_hash(database):
    key = Keys(database).create("inspector")
    assert key.removeprefix("rbl_") not in repr(rows(database, tables.api_keys))
    assert Keys(database).find(key).name == "inspector"
    assert Keys(database).find(rows(database, tables.api_keys)[0].sha256) is None


def test_a_name_is_free_again_once_its_key_is_revoked(database):
    keys = Keys(database)
    old = keys.create("inspector")
    with pytest.raises(NameTaken):
        keys.create("inspector")
    assert keys.revoke("inspector")
    new = keys.create("inspector")
    assert keys.find(old) is None
    assert keys.find(new) is not None
