"""Backing up and restoring, tried on the sites that earlier versions stored."""

import json
import re
import shutil
import sys
from functools import cache
from pathlib import Path
from zipfile import ZipFile

import lxml.html
import pytest

from tests.deployment.cases import SUBJECT, metered, verdicts
from tests.support.processes import run, serving

STORED = sorted(Path(__file__).with_name("stored").glob("*.zip"))
REPLAYED = {
    "0.1.0": "Replayed 8 runs: no difference.",
    "0.2.0": "Replayed 9 runs: no difference.",
    "0.3.0": "Replayed 10 runs: no difference.",
    "0.3.1": "Replayed 10 runs: no difference.",
}


def succeed(*arguments, **environment):
    done = run(*arguments, **environment)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def contents(backup):
    with ZipFile(backup) as archive:
        members = {name: archive.read(name) for name in archive.namelist() if name != "manifest.json"}
    return {
        name: [json.loads(line) for line in content.splitlines()] if name.endswith(".jsonl") else content
        for name, content in members.items()
    }


def opened(addresses, workers=0, **environment):
    """The words on each page. With no worker each document takes seconds longer, but no page changes meanwhile."""
    password = re.search(r"Password: (\S+)", succeed("administrator", **environment))[1]
    with serving("--workers", workers, **environment) as site:
        visitor = site.signed_in(password=password)
        answers = {address: visitor.get(address) for address in addresses}
        assert [address for address, answer in answers.items() if not answer.ok] == []
        assert verdicts(visitor, visitor.run(metered(3), SUBJECT)) == (2, 1), "New records take keys that are free"
    pages = {address: each for address, each in answers.items() if "text/html" in each.headers["Content-Type"]}
    documents = {address: lxml.html.fromstring(each.content) for address, each in pages.items() if each.content}
    return {address: document.text_content().split() for address, document in documents.items()}


@pytest.fixture(scope="module")
def restored(tmp_path_factory):
    """`restored(backup)` is a home of its own. Restoring runs every migration, so each backup is restored once."""

    @cache
    def first_home(backup):
        home = tmp_path_factory.mktemp("restored")
        succeed("restore", backup, SEMCOMPLIANCE_HOME=home)
        return home

    return lambda backup: shutil.copytree(first_home(backup), tmp_path_factory.mktemp("home"), dirs_exist_ok=True)


@pytest.mark.parametrize("stored", STORED, ids=lambda path: path.stem)
def test_a_stored_site_opens_whole(stored, restored, tmp_path):
    home = {"SEMCOMPLIANCE_HOME": restored(stored)}
    assert REPLAYED[stored.stem] in succeed("verify", **home)
    succeed("backup", tmp_path / "again.zip", **home)
    then, now = contents(stored), contents(tmp_path / "again.zip")
    # What a run could have shown is no evidence of its own: each version drops it, and works it out again when asked.
    then.pop("tables/oracles.weighing.jsonl", None)
    # In 0.1.0 the mended register adds 7 paragraphs to V23 and 4 other entries, and corrects 12.
    added = {"tables/codebook.version.jsonl": 11, "tables/codebook.historicalversion.jsonl": 11 + 12}
    added = added if stored.stem == "0.1.0" else {}
    expected = {name: len(rows) + added.get(name, 0) for name, rows in then.items()}
    assert {name: len(now.get(name, ())) for name in then} == expected
    assert len(now["tables/codebook.subscript.jsonl"]) == 1 + 20, "Its column names, and the standard subscripts"
    pages = opened(stored.with_suffix(".txt").read_text().split(), workers=1, **home)
    assert "Example" in pages["/modifications/Mod_90_26/"]


def test_a_site_moves_from_sqlite_to_postgresql_and_reads_the_same(new_postgres, restored, tmp_path):
    old = {"SEMCOMPLIANCE_HOME": restored(STORED[-1])}
    new = {"SEMCOMPLIANCE_HOME": tmp_path / "new", "DATABASE_URL": new_postgres()}
    succeed("backup", tmp_path / "old.zip", **old)
    succeed("restore", tmp_path / "old.zip", **new)
    succeed("backup", tmp_path / "new.zip", **new)
    assert contents(tmp_path / "new.zip") == contents(tmp_path / "old.zip")
    assert REPLAYED[STORED[-1].stem] in succeed("verify", **new)

    # These show when the administrator was given a password and signed in.
    moving = ("/people/", "/audit/")
    # These say how far the prover got in its time, which depends on how busy the machine is.
    moving += ("/modifications/Mod_09_23/analysis/", "/modifications/Mod_17_21/analysis/")
    listed = STORED[-1].with_suffix(".txt").read_text().split()
    addresses = [each for each in listed if each.endswith("/") and not each.startswith(moving)]
    assert opened(addresses, **new) == opened(addresses, **old)


def test_restoring_never_overwrites_a_site(new_home):
    done = run("restore", STORED[-1], SEMCOMPLIANCE_HOME=new_home())
    assert (done.returncode, done.stderr.startswith("There is already a site here")) == (2, True)


def test_a_damaged_backup_is_refused_before_anything_is_restored(tmp_path):
    whole = STORED[-1].read_bytes()
    middle = len(whole) // 2
    for damaged in [whole[:middle], whole[:middle] + bytes(200) + whole[middle + 200 :]]:
        (tmp_path / "copy.zip").write_bytes(damaged)
        done = run("restore", tmp_path / "copy.zip", SEMCOMPLIANCE_HOME=tmp_path / "home")
        assert (done.returncode, "This is not a whole backup." in done.stderr) == (2, True)
    assert not (tmp_path / "home" / "files").exists()


def test_a_later_versions_backup_is_refused(tmp_path):
    with ZipFile(tmp_path / "later.zip", "w") as archive:
        archive.writestr("manifest.json", json.dumps({"format": 1, "migrations": {"oracles": "9999_later"}}))
    done = run("restore", tmp_path / "later.zip", SEMCOMPLIANCE_HOME=tmp_path / "home")
    assert (done.returncode, "Upgrade, then restore." in done.stderr) == (2, True)


def test_a_restore_that_fills_the_disk_can_be_run_again(tmp_path):
    cue, home = tmp_path / "cue", {"SEMCOMPLIANCE_HOME": tmp_path / "home"}
    cue.write_text("full")
    failing = [sys.executable, Path(__file__).parents[1] / "support" / "failing.py", cue]
    assert run("restore", STORED[-1], program=failing, **home).stderr.startswith("The disk is full")
    succeed("restore", STORED[-1], **home)
    succeed("verify", "--files-only", **home)

    assert run("backup", tmp_path / "out", program=failing, **home).stderr.startswith("The disk is full")
    assert sorted(each.name for each in tmp_path.iterdir()) == ["cue", "home"], "Nor does a backup leave half of itself"
