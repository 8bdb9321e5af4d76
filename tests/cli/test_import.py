import json

import pytest

from tests.support.word import form, levy_form, p, struck


@pytest.fixture(scope="module")
def home(new_home):
    return new_home()


@pytest.fixture
def run(command, home, tmp_path):
    def on(name, data, *options):
        (tmp_path / name).write_bytes(data)
        return command("import", tmp_path / name, *options, SEMCOMPLIANCE_HOME=home)

    return on


def test_a_dry_run_saves_nothing_a_real_one_says_what_it_saved_and_a_repeat_changes_nothing(run):
    dry, real, repeat = (
        json.loads(run("levy.docx", levy_form(), "--format", "json", *more).stdout) for more in (["--dry-run"], [], [])
    )
    assert (dry["id"], dry["review"], dry["saved"]) == ("Mod_90_26", [], [])
    assert (dry["drafting"]["before"][-5:], dry["drafting"]["after"][-5:]) == ("{4}$$", "{8}$$")
    assert "Saved the drafting of F.30.2.5 in Mod_90_26." in real["saved"]
    assert real["awaiting_review"] is None
    assert repeat["saved"] == []
    assert "already imported" in repeat["notes"][0]


def test_doubtful_drafting_is_left_for_review_on_the_site(run):
    done = run("by-hand.docx", form(p("F.31.1.1 It is ", struck("not "), "so."), reference="Mod_91_26"))
    assert done.returncode == 0
    assert "Added Mod_91_26 to the register" in done.stdout
    assert "Saved the drafting" not in done.stdout
    assert "awaits review at http://127.0.0.1:8000/imports/documents/" in done.stdout


def test_an_old_word_file_is_refused(run):
    done = run("old.doc", b"\xd0\xcf\x11\xe0" + bytes(600))
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("old.doc: The file is in an old format")
