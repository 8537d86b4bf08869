import json
import os
import signal
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from model.errors import InputError
from model.places import example_ids
from vaxdash.services.database import Database, StoreError
from vaxdash.services.region_files import export_region, read_region_document
from vaxdash.services.store import Store


def with_supply(saved, doses):
    return saved._replace(region=saved.region.replace(weekly_doses=doses))


def test_an_edit_is_a_new_revision_and_the_old_one_still_opens(service, town):
    first = service.store.save_region(town)
    service.store.save_region(with_supply(town, 7), revising=first.id)
    assert service.scenario({"region": "elm-town"}).weekly_doses == 7
    assert service.scenario({"region": "elm-town", "revision": "1"}).place == first
    assert service.store.save_region(town).id == "elm-town-2"
    service.store.unlist_region("elm-town")
    assert "elm-town" not in service.regions()
    assert service.region("elm-town", 1) == first
    with pytest.raises(InputError, match="no revision 3"):
        service.region("elm-town", 3)


def test_people_saving_at_once_all_keep_their_work(service, town):
    def save(doses):
        return service.store.save_region(with_supply(town, doses), revising="elm-town").revision

    with ThreadPoolExecutor(8) as pool:
        revisions = list(pool.map(save, range(16)))
    assert [service.region("elm-town", n).weekly_doses for n in revisions] == list(range(16))


def test_a_kill_in_the_middle_of_a_save_loses_nothing_saved(service, town):
    saved = service.store.save_region(town)
    code = """
import os
from vaxdash.services.service import Service
with Service().store.database.transaction() as connection:
    connection.execute("PRAGMA cache_size = 1")  # so that the changes reach the file
    connection.execute("UPDATE regions SET region = zeroblob(9000000)")
    os.kill(os.getpid(), 9)
"""
    assert subprocess.run([sys.executable, "-c", code]).returncode == -signal.SIGKILL
    assert service.store.database.path.stat().st_size > 5_000_000
    assert service.region("elm-town") == saved
    assert service.store.save_region(town, revising="elm-town").revision == 2


class Full(Database):
    def connect(self):
        connection = super().connect()
        connection.execute("PRAGMA max_page_count = 1")  # no more than it has now
        return connection


class ReadOnly(Database):
    def connect(self):
        connection = sqlite3.connect(f"{self.path.as_uri()}?mode=ro", uri=True)
        connection.row_factory = sqlite3.Row
        return connection


@pytest.mark.parametrize(("fault", "message"), [(Full, "disk is full"), (ReadOnly, "read-only")])
def test_a_save_that_cannot_be_made_says_why(service, town, fault, message):
    saved = service.store.save_region(town)
    store = Store(fault(service.settings.data_dir))
    with pytest.raises(StoreError, match=f"{message}.*not saved"):
        store.put_document(os.urandom(50_000).hex())
    assert store.region("elm-town") == saved


def test_a_newer_format_is_refused_and_left_alone(service, town):
    service.store.save_region(town)
    with closing(service.store.database.connect()) as connection:
        connection.execute("PRAGMA user_version = 99")
    before = service.store.database.path.read_bytes()
    with pytest.raises(StoreError, match="newer vaxdash"):
        service.store.save_region(town)
    assert service.store.database.path.read_bytes() == before
    assert list(service.regions()) == ["austin-2020", *example_ids()]


def test_backup_and_restore_while_others_save(cli, service, town, tmp_path):
    service.store.save_region(town)
    with ThreadPoolExecutor(1) as pool:
        saves = [pool.submit(service.store.put_document, n) for n in range(40)]
        assert cli("backup", "--out", tmp_path / "copy")[0] == 0
    assert all(each.result() for each in saves)
    service.store.save_region(with_supply(town, 7), revising="elm-town")
    assert cli("restore", tmp_path / "copy")[0] == 0
    assert service.region("elm-town").revision == 1
    [replaced] = service.settings.data_dir.glob("before-restore-*")
    assert cli("restore", replaced)[0] == 0
    assert service.region("elm-town").weekly_doses == 7


def test_restore_mends_a_damaged_database_and_refuses_a_damaged_backup(
    cli, service, town, tmp_path
):
    service.store.save_region(town)
    cli("backup", "--out", tmp_path / "copy")
    (tmp_path / "cut").write_bytes((tmp_path / "copy").read_bytes()[:9000])
    assert cli("restore", tmp_path / "cut")[0] == 2
    service.store.database.path.write_bytes(b"junk" * 2000)
    with pytest.raises(StoreError, match="restore a backup"):
        service.region("elm-town")
    assert cli("restore", tmp_path / "copy")[0] == 0
    assert service.region("elm-town").name == "Elm Town"


def test_attachments_stay_through_revisions_and_travel_in_an_export(service, town):
    store = service.store
    name = store.save_region(town).id
    kept = store.attach(f"{name}--fit", "note", {"beds": 40})
    store.save_region(town, revising=name)
    assert store.attachments(name) == {"note": kept}
    exported = json.loads(export_region(store.with_attachments(store.saved_region(name))))
    assert exported["format"] == 3
    copy = store.save_region(read_region_document(exported)).id
    store.attach(name, "note", None)
    assert store.attached(name, "note") is None
    assert store.document(store.attached(copy, "note"), "note") == {"beds": 40}
    with pytest.raises(InputError, match="attached"):
        read_region_document(exported | {"attached": [1]})
