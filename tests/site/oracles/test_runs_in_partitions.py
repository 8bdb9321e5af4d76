"""A run that is cut, with the workers' tasks taken one at a time. Real workers are killed in tests/deployment."""

import csv
import errno
import io
from dataclasses import replace
from unittest.mock import Mock

import openpyxl
import pytest
from django.core.files.storage import default_storage
from django.utils import timezone
from django.utils.module_loading import import_string
from django_tasks_db.models import DBTaskResult

from calculations.faults import Refusal
from calculations.verdicts.partitions import partition, scouting
from semcompliance.archive import backup, verify
from semcompliance.oracles import checking, claims, downloads, evidence, live, readers, replay, runs, suites, worker
from semcompliance.oracles.models import Retest, Run, Step
from semcompliance.oracles.partitions import work
from semcompliance.oracles.results import store
from semcompliance.oracles.results.comparison import Movement, compare
from semcompliance.oracles.results.query import Query
from semcompliance.oracles.verification import weighing
from semcompliance.web import trouble
from tests.support import weeks
from tests.support.partitions import everything_cut
from tests.support.register import url, words
from tests.support.runs import content, run


@pytest.fixture(autouse=True)
def _every_run_is_large(settings, monkeypatch, bundled):
    settings.TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend", "QUEUES": []}}
    monkeypatch.setattr(suites, "AT_ONCE_BYTES", 0)
    monkeypatch.setattr(work, "EXPLAINERS", ())
    with everything_cut():
        yield


def take_tasks(count=100, order="enqueued_at"):
    for _ in range(count):
        if not (task := DBTaskResult.objects.order_by(order).first()):
            return
        task.delete()
        import_string(task.task_path).call(*task.args_kwargs["args"])


def now(run):
    return Run.objects.get(pk=run.pk)


def finished(by, text, subject=weeks.SUBJECT, order="enqueued_at", **choices):
    queued = run(by, text, subject=subject, **choices)
    take_tasks(order=order)
    return now(queued)


def own_files():
    return [name for name in backup.stored_names() if name.startswith("evidence/runs/")]


def fall_silent():
    long_ago = timezone.now() - 2 * worker.SILENCE
    Run.objects.update(heartbeat=long_ago)
    Step.objects.update(heartbeat=long_ago)


@pytest.fixture
def cut(tester):
    """Its three partitions are waiting."""
    queued = run(tester, weeks.losses(), subject=weeks.SUBJECT)
    take_tasks(1)
    return now(queued)


def test_progress_counts_the_partitions_and_the_run_then_reads_as_any_other(cut, tester_client):
    take_tasks(1)
    assert "1 of 3 partitions done, about" in words(tester_client.get(cut.get_absolute_url()))
    take_tasks()

    done = now(cut)
    assert (done.checks, done.failing, done.summary.partitions) == (680, 3, (4, 672, 4))
    assert [row.difference for row in done.digest.largest] == ["+340.000", "+101.000", "+1.000"]
    assert sum(slot.failing for slot in done.digest.charts[0].slots) == 3
    assert "diverges from the Code in 3 of 680" in words(tester_client.get(cut.get_absolute_url()))
    rows = list(csv.DictReader(io.StringIO(content(tester_client.get(url("oracles:results_csv", cut.pk))).decode())))
    assert sorted(int(row["code"]) for row in rows) == sorted([*range(340)] * 2)
    assert downloads.as_junit(done).count("<failure") == 3
    assert sorted(own_files()) == sorted(evidence.name_of(f.sha256, f.folder) for f in done.kept_files() if f.folder)
    assert not Step.objects.exists()


def test_the_order_in_which_partitions_finish_changes_no_byte(tester):
    forwards, backwards = (finished(tester, weeks.losses(), order=order) for order in ("enqueued_at", "-enqueued_at"))

    for field in ("rows_sha256", "leading_sha256", "stored_partitions", "stored_summary", "stored_digest"):
        assert getattr(forwards, field) == getattr(backwards, field)


def test_the_other_partitions_wait_for_the_scouts_in_whatever_order_those_finish(tester, monkeypatch):
    monkeypatch.setattr(scouting, "SCOUTS", 2)
    monkeypatch.setattr(work, "EXPLAINERS", [searched := Mock()])
    queued = run(tester, weeks.losses(), subject=weeks.SUBJECT)
    take_tasks(1)
    take_tasks(1, order="-enqueued_at")
    assert [step.state for step in Step.objects.all()] == ["queued", "waiting", "done"]
    take_tasks()

    assert (now(queued).failing, searched.call_count) == (3, 2)
    assert any("in 1 of 3 partitions (the first is 2025-02-02)" in note for note in now(queued).summary.notes)


def test_a_working_comes_from_its_partition_without_the_testers_files(tester, tester_client):
    done = finished(tester, weeks.totals(), weeks.RUNNING_TOTAL)
    default_storage.delete(evidence.name_of(done.version.files.get().sha256))

    assert (done.conforms, done.summary.partitions) == (True, (2, 336, 2))
    assert "QX = 339" in words(tester_client.get(url("oracles:working", done.pk, 338))), "It carries on from 338"


def test_a_hole_at_the_edge_of_a_partition_is_refused_as_in_a_whole_run(tester):
    refused = finished(tester, weeks.totals(without=[337]), weeks.RUNNING_TOTAL)

    assert (refused.status, own_files()) == ("refused", [])
    assert "cases-1.csv" in str(refused.faults[0])


def test_partitions_that_turn_out_to_depend_on_one_another_are_made_whole(cut, monkeypatch):
    take_tasks(1)
    monkeypatch.setattr(work, "check_partition", Mock(side_effect=partition.NotIndependent("they differ")))
    take_tasks()

    done = now(cut)
    assert (done.failing, done.partitions, own_files()) == (3, [], [])
    assert replay.verify(done) == [], "It is replayed whole, as an earlier version's large run is"
    assert (
        "This check was made whole, which takes more memory than in partitions, as they differ." in done.summary.notes
    )


def test_a_dead_worker_costs_only_its_partition_even_if_it_comes_back(cut):
    take_tasks(2)
    lapsed = claims.of_step(Step.objects.get(state="queued").pk)
    take_tasks()
    fall_silent()
    worker.recover()

    assert [task.args_kwargs["args"] for task in DBTaskResult.objects.all()] == [[lapsed.step.pk]]
    worker.carry_out(lapsed)
    assert Step.objects.filter(state="done").count() == 2
    take_tasks()
    assert (now(cut).failing, now(cut).attempt) == (3, 1)


def test_steps_that_are_only_waiting_are_left_alone_unless_their_tasks_are_lost(cut):
    fall_silent()
    worker.recover()
    assert DBTaskResult.objects.count() == 3

    DBTaskResult.objects.all().delete()
    worker.recover()
    take_tasks()
    assert now(cut).done


def test_a_partition_that_keeps_killing_its_worker_ends_the_run(cut):
    for _ in range(worker.ATTEMPTS):
        assert claims.of_step(cut.steps.first().pk)
        fall_silent()
        worker.recover()
    take_tasks()

    assert (now(cut).status, now(cut).faults, own_files()) == ("failed", [worker.KEEPS_STOPPING], [])


def test_cancelling_leaves_no_file_even_of_a_partition_that_was_in_hand(cut, tester, monkeypatch):
    write = work.layout.write

    def cancel_meanwhile(*arguments):
        runs.cancel(cut, tester)
        take_tasks()
        write(*arguments)

    take_tasks(1)
    monkeypatch.setattr(work.layout, "write", cancel_meanwhile)
    take_tasks()

    assert (now(cut).status, own_files(), Step.objects.count()) == ("cancelled", [], 0)


def test_a_full_disk_ends_the_run_and_leaves_no_file(cut, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    take_tasks(1)
    monkeypatch.setattr(evidence.os, "fsync", full)
    take_tasks()

    assert (now(cut).status, now(cut).faults, own_files()) == ("failed", [trouble.DISK_FULL], [])


def test_verify_replays_it_however_it_would_now_be_cut_and_finds_damage(cut, monkeypatch):
    take_tasks()
    done = now(cut)
    assert [checked.differences for checked in verify.runs([done.pk])] == [[]]
    partition.LEAST_ROWS = 10_000  # `everything_cut` puts it back.
    assert replay.verify(done) == []

    with default_storage.open(evidence.name_of(done.partitions[1].cases_sha256, done.own_folder), "wb") as file:
        file.write(b"other")
    assert replay.verify(done) == ["Cases of partition 2: the stored file has been altered."]
    assert [checked.what for checked in verify.files() if checked.differences] == [
        f"Cases of partition 2 of run {done.pk}"
    ]


def test_a_replay_that_gives_other_values_is_reported(cut, monkeypatch):
    take_tasks()
    register, request = checking.pinned_request(now(cut))
    other = request.files[0].path.with_name("other")
    other.write_text(weeks.losses().replace(",10,0.5,5\n", ",12,0.5,6\n"))
    request = replace(request, files=[replace(request.files[0], path=other)])
    monkeypatch.setattr(checking, "pinned_request", lambda run: (register, request))

    assert replay.verify(now(cut)) == [f"The replay differs in {name} for 2 results." for name in ("code", "system")]


def test_a_later_run_clears_it_only_if_every_partition_is_mended(cut, tester):
    take_tasks()
    earlier = now(cut)
    partly = finished(tester, weeks.losses({("GU_1", weeks.PERIODS - 1), ("GU_2", 7)}))
    assert not Retest.objects.exists()
    compared = compare(replay.results(earlier), replay.results(partly))
    assert [compared.count(movement) for movement in (Movement.FIXED, Movement.STILL, Movement.NEW)] == [2, 1, 1]

    mended = finished(tester, weeks.losses(wrong=()))
    assert set(Retest.objects.values_list("earlier", "later")) == {(earlier.pk, mended.pk), (partly.pk, mended.pk)}


def test_it_is_weighed_on_all_its_partitions_together(tester):
    """Only the second bid, against the flow, tells Mod_21_19 from the text before. Each takes one branch."""
    bids = [
        "unit,period,acceptance,band,unit_type,QD,FCLAF,QAB,system QABLF",
        f"IC_1,{weeks.period(1)},1,1,ircu,-100,0.8,-40,-50",
        f"IC_1,{weeks.period(2)},1,1,ircu,100,0.8,-40,-32",
    ]
    done = finished(tester, "\n".join(bids), "F.4.3.4")
    weighing.weigh(done, "Mod_21_19")

    weighed = done.weighings.get()
    (identity,) = weighed.told
    assert (done.conforms, done.summary.partitions) == (True, (1, 1))
    assert [taken for words, taken in weighed.branches[identity].items() if "QABLF" in words] == [True, True]


def test_a_workbook_with_formulas_has_the_chosen_results_or_says_that_they_are_too_spread(cut, monkeypatch):
    def systems_values(query):
        sheet = openpyxl.load_workbook(live.workbook(now(cut), query), data_only=True)["Results"]
        header, *rows = sheet.values
        return [row[header.index("system")] for row in rows]

    take_tasks()
    failing = Query(verdicts=("system_diverges",))
    assert systems_values(failing) == [679, 201, 1]
    monkeypatch.setattr(checking, "MOST_MADE_WHOLE", 100)
    assert systems_values(replace(failing, find="GU_2")) == [201]
    with pytest.raises(Refusal, match="Filter the results to one day"):
        systems_values(failing)


def test_what_is_too_slow_for_a_request_is_left_to_a_worker_while_the_page_waits(tester, tester_client, monkeypatch):
    cut = finished(tester, weeks.losses())
    partition.LEAST_ROWS = 10_000  # `everything_cut` puts it back.
    whole = finished(tester, weeks.losses(wrong=()))
    monkeypatch.setattr(readers, "MOST_COMPARED_AT_ONCE", 0)
    monkeypatch.setattr(store.Results, "is_slow", lambda *arguments: True)
    awaited = {
        url("oracles:working", whole.pk, 345): "QMLF = 5",
        f"{cut.get_absolute_url()}?find=GU_2&day=2025-02-04": "48 of the 680 results",
        f"{url('oracles:compare', whole.pk)}?with={cut.pk}": "3 divergences are fixed",
    }

    for address, answer in awaited.items():
        said = words(tester_client.get(address))
        assert ("It appears here when it is ready" in said, answer in said) == (True, False)
        take_tasks()
        assert answer in words(tester_client.get(address))
