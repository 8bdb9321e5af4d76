from io import BytesIO

import pytest
from django.core.files.base import ContentFile

from calculations.code.selection import Selector
from semcompliance.cli import main
from semcompliance.modifications import proposals
from semcompliance.oracles import evidence, runs, suites
from semcompliance.oracles.models import Run, Suite
from semcompliance.web.models import Installation
from tests.deployment.cases import SUBJECT, metered


@pytest.fixture
def start(bundled, tester):
    Installation.objects.create()

    def run(unit):
        file = suites.keep_file("metered.csv", BytesIO(metered(3, unit)["metered.csv"]), tester)
        return runs.start(Suite(name=unit), suites.Contents([file], SUBJECT), Selector(), tester)

    return run


@pytest.fixture
def verify(capsys):
    return lambda *arguments: (main(["verify", *arguments]), "".join(capsys.readouterr()))


def test_a_sound_site_has_no_difference(start, verify):
    start("GU")
    assert verify() == (0, "Re-hashed 4 files: no difference.\nReplayed 1 run: no difference.\n")


def test_an_altered_upload_and_a_missing_attachment_are_both_named(start, verify, analyst):
    run = start("GU")
    upload = evidence.local_path(run.version.files.get().sha256)
    upload.write_bytes(upload.read_bytes().replace(b",7\n", b",0\n"))
    attachment = proposals.attach(proposals.find("Mod_21_19"), ContentFile(b"Agreed.", "letter.txt"), analyst)
    attachment.file.storage.delete(attachment.file.name)

    status, said = verify("--files-only")

    altered, missing, total = said.splitlines()
    assert (status, total) == (1, "Re-hashed 5 files: 2 not as stored.")
    assert (altered.partition(":")[0], altered[-17:]) == ("Upload metered.csv", "has been altered.")
    assert (missing.partition(":")[0], missing[-11:]) == ("Attachment letter.txt of Mod_21_19", "is missing.")


def test_results_that_the_files_do_not_give_are_found_by_the_replay(start, verify):
    first, second = start("GU"), start("SU")
    Run.objects.filter(pk=first.pk).update(rows_sha256=second.rows_sha256)
    status, said = verify()
    assert status == 1
    assert f"{first}: The replay differs in unit for 3 results." in said
    assert verify("--run", str(second.pk)) == (0, "Replayed 1 run: no difference.\n")


def test_a_damaged_record_does_not_stop_the_rest(start, verify):
    first, _ = start("GU"), start("SU")
    Run.objects.filter(pk=first.pk).update(stored_summary=[])
    assert verify()[1].endswith("Replayed 2 runs: 1 not as stored.\n")


def test_a_run_that_does_not_exist_is_refused(start, verify):
    status, said = verify("--run", "99")
    assert (status, said.splitlines()[0]) == (2, "There is no finished run 99.")


@pytest.mark.parametrize("arguments", [["verify"], ["backup", "site.zip"]])
def test_a_mistyped_home_is_not_taken_for_a_sound_site(command, tmp_path, arguments):
    done = command(*arguments, cwd=tmp_path, SEMCOMPLIANCE_HOME=tmp_path / "mistyped")
    assert (done.returncode, done.stderr.startswith("There is no site in")) == (2, True)
