"""The worker's steps, taken one at a time. Real workers are killed in tests/deployment."""

import pytest
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from semcompliance.oracles import claims, suites, worker
from semcompliance.oracles.models import Run
from tests.support.register import url, words
from tests.support.runs import NOT_UPDATED, run


@pytest.fixture(autouse=True)
def _every_file_is_large(settings, monkeypatch, bundled):
    settings.TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}
    monkeypatch.setattr(suites, "AT_ONCE_BYTES", 0)


@pytest.fixture
def queued(tester):
    return run(tester, NOT_UPDATED)


def now(run):
    return Run.objects.get(pk=run.pk)


def fall_silent():
    DBTaskResult.objects.all().delete()
    Run.objects.update(heartbeat=timezone.now() - 2 * worker.SILENCE)


def test_a_large_run_waits_for_a_worker_and_its_page_follows_it(queued, viewer_client):
    assert "Waiting for a worker" in words(viewer_client.get(queued.get_absolute_url()))
    heartbeat = claims.Heartbeat(claimed := claims.of_run(queued.pk))
    heartbeat.progress("Reading the files", 0.4)
    heartbeat.beat()
    assert b'value="40"' in viewer_client.get(url("oracles:progress", queued.pk)).content

    worker.carry_out(claimed)

    assert viewer_client.get(url("oracles:progress", queued.pk))["HX-Refresh"] == "true"
    assert (now(queued).status, now(queued).failing) == ("done", 2)


def test_a_run_that_is_cancelled_while_it_waits_never_starts(queued, tester_client):
    tester_client.post(url("oracles:cancel", queued.pk))
    worker.execute.call(queued.pk)

    assert "Cancelled by tester" in words(tester_client.get(queued.get_absolute_url()))


def test_a_run_that_is_cancelled_in_its_course_stops_and_keeps_no_results(queued, tester_client):
    heartbeat = claims.Heartbeat(claimed := claims.of_run(queued.pk))
    tester_client.post(url("oracles:cancel", queued.pk))
    heartbeat.beat()

    with pytest.raises(claims.Superseded):
        heartbeat.progress("Calculating", 0)
    worker.carry_out(claimed)
    assert (now(queued).status, now(queued).reliances.count()) == ("cancelled", 0)


def test_a_finished_run_cannot_be_cancelled(queued, tester_client):
    worker.execute.call(queued.pk)
    tester_client.post(url("oracles:cancel", queued.pk))

    assert now(queued).done


def test_a_run_finishes_once_even_if_the_worker_taken_for_dead_comes_back(queued):
    first = claims.of_run(queued.pk)
    fall_silent()
    worker.recover()
    worker.execute.call(*DBTaskResult.objects.get().args_kwargs["args"])
    finished = now(queued)

    worker.carry_out(first)

    assert (finished.status, finished.attempt) == ("done", 2)
    assert now(queued).finished_at == finished.finished_at
    assert finished.reliances.filter(label="F.4.3.4").count() == 1


def test_a_live_run_and_one_that_is_only_waiting_are_left_alone(queued, tester):
    Run.objects.update(heartbeat=timezone.now() - 2 * worker.SILENCE)
    claims.of_run(run(tester, NOT_UPDATED).pk)

    worker.recover()

    assert DBTaskResult.objects.count() == 2
    assert sorted(Run.objects.values_list("status", flat=True)) == ["queued", "running"]


def test_a_run_that_keeps_killing_its_worker_is_given_up(queued):
    for _ in range(worker.ATTEMPTS):
        assert claims.of_run(queued.pk)
        fall_silent()
        worker.recover()

    assert (now(queued).status, now(queued).faults) == ("failed", [worker.KEEPS_STOPPING])


def test_a_large_file_that_is_refused_says_why_and_can_be_replaced(tester, tester_client):
    refused = run(tester, NOT_UPDATED.replace("-80", "n/a"))
    worker.execute.call(refused.pk)

    said = words(tester_client.get(refused.get_absolute_url()))

    assert "row 4, column QAB" in said
    assert "Change the files or choices" in said


def test_a_fault_in_the_program_is_not_blamed_on_the_files(queued, monkeypatch):
    monkeypatch.setattr(worker, "check_whole", lambda *arguments: 1 / 0)
    worker.execute.call(queued.pk)

    assert now(queued).faults == [worker.UNEXPECTED]
