"""Web processes and workers that share only PostgreSQL and an S3 bucket. Each has a home of its own."""

import json
import os
import sys
from contextlib import ExitStack
from pathlib import Path

import boto3
import psycopg
import pytest
from moto.server import ThreadedMotoServer

from tests.deployment.cases import QUEUED_ROWS, SUBJECT, metered, verdicts
from tests.support import weeks
from tests.support.processes import eventually, serving, started


@pytest.fixture(scope="module")
def bucket():
    """The options of a bucket on loopback. With its keys given, boto3 looks for them nowhere else."""
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    where = {"endpoint_url": f"http://127.0.0.1:{server.get_host_and_port()[1]}", "region_name": "us-east-1"}
    boto3.client("s3", aws_access_key_id="test", aws_secret_access_key="test", **where).create_bucket(Bucket="evidence")
    yield {"bucket_name": "evidence", "access_key": "test", "secret_key": "test", **where}
    server.stop()


@pytest.fixture(scope="module")
def machine(new_postgres, bucket, tmp_path_factory):
    """`machine()` is the environment of one more machine."""
    shared = {
        "DATABASE_URL": new_postgres(),
        "SEMCOMPLIANCE_SECRET_KEY": "a key that the machines of this test share, and that is long enough",
        "SEMCOMPLIANCE_STORAGE": "storages.backends.s3.S3Storage",
        "SEMCOMPLIANCE_STORAGE_OPTIONS": json.dumps(bucket),
        "AWS_EC2_METADATA_DISABLED": "true",
    }
    return lambda: {**shared, "SEMCOMPLIANCE_HOME": tmp_path_factory.mktemp("machine")}


@pytest.fixture(scope="module")
def web(machine):
    with serving("--workers", 0, **machine()) as site:
        yield site.signed_in()


def test_a_session_and_a_run_from_one_web_process_serve_on_another(web, machine):
    files = metered(10)
    run = web.run(files, SUBJECT)
    report = web.get(f"{run}report.pdf").content
    environment = machine()
    with serving("--workers", 0, **environment) as other:
        assert verdicts(web, other.url + run) == (9, 1)
        assert web.get(f"{other.url}{run}report.pdf").content == report
        assert web.get(f"{other.url}/tests/files/1/").content == files["metered.csv"]
    assert not (environment["SEMCOMPLIANCE_HOME"] / "files").exists()


def test_when_one_of_two_workers_is_killed_in_mid_run_the_other_finishes_it_once(web, machine):
    doomed = machine()
    with ExitStack() as stack:
        sql = stack.enter_context(psycopg.connect(doomed["DATABASE_URL"], autocommit=True)).execute
        first = web.run(metered(QUEUED_ROWS), SUBJECT)
        (sha256,) = sql("SELECT sha256 FROM oracles_storedfile ORDER BY id DESC").fetchone()
        # This machine's copy of the file is a pipe that nobody writes to, which holds its worker in mid-run.
        copy = doomed["SEMCOMPLIANCE_HOME"] / "cache" / "evidence" / sha256[:2] / sha256
        copy.parent.mkdir(parents=True)
        os.mkfifo(copy)
        worker = stack.enter_context(started("worker", **doomed))
        (number,) = eventually(lambda: sql("SELECT id FROM oracles_run WHERE status = 'running'").fetchone())

        stack.enter_context(started("worker", **machine()))
        second = web.run(metered(QUEUED_ROWS, unit="SU"), SUBJECT)
        eventually(lambda: web.has_ended(second))
        assert not web.has_ended(first)

        worker.kill()
        worker.wait()
        sql("UPDATE oracles_run SET heartbeat = heartbeat - interval '1 hour' WHERE id = %s", [number])
        eventually(lambda: web.has_ended(first))

        assert verdicts(web, first) == verdicts(web, second) == (QUEUED_ROWS - 1, 1)
        assert sql("SELECT attempt FROM oracles_run WHERE id = %s", [number]).fetchone() == (2,)


def test_a_worker_killed_in_a_cut_run_costs_one_partition_and_changes_no_byte(web, machine, bucket):
    files = {"losses.csv": weeks.losses(units=20).encode()}
    where = {name: bucket[name] for name in ("endpoint_url", "region_name")}
    s3 = boto3.client("s3", aws_access_key_id="test", aws_secret_access_key="test", **where)
    cutting = {"program": [sys.executable, "-m", "tests.support.cutting_worker"], "cwd": Path(__file__).parents[2]}
    with ExitStack() as stack:
        sql = stack.enter_context(psycopg.connect(machine()["DATABASE_URL"], autocommit=True)).execute

        def steps():
            return sql("SELECT state, attempt FROM oracles_step ORDER BY number").fetchall()

        shared = web.run(files, weeks.SUBJECT)
        doomed = stack.enter_context(started(1, **cutting, **machine()))
        eventually(lambda: steps() == [("done", 1), ("running", 1), ("queued", 0)])
        stack.enter_context(started(**cutting, **machine()))
        eventually(lambda: steps() == [("done", 1), ("running", 1), ("done", 1)])
        assert "2 of 3 partitions done" in web.get(shared).text

        doomed.kill()
        doomed.wait()
        # The steps are deleted as the run ends, so each claim is counted as it is made.
        sql("CREATE TABLE claimed (number integer)")
        sql(
            "CREATE RULE counting AS ON UPDATE TO oracles_step WHERE new.attempt > old.attempt "
            "DO ALSO INSERT INTO claimed VALUES (new.number)"
        )
        sql("UPDATE oracles_step SET heartbeat = heartbeat - interval '1 hour'")
        eventually(lambda: web.has_ended(shared))
        assert sql("SELECT number FROM claimed ORDER BY number").fetchall() == [(1,), (3,)], "And then the join"
        sql("DROP TABLE claimed CASCADE")

        alone = web.run(files, weeks.SUBJECT)
        eventually(lambda: web.has_ended(alone))
        stored = "rows_sha256, leading_sha256, stored_partitions, stored_summary, stored_digest"
        by_one, by_two = sql(f"SELECT {stored} FROM oracles_run ORDER BY id DESC LIMIT 2").fetchall()
        assert by_one == by_two
        # Each run keeps three partitions' cases and results, the list of those, and their index.
        eventually(lambda: s3.list_objects_v2(Bucket="evidence", Prefix="evidence/runs/")["KeyCount"] == 2 * 8)
    assert verdicts(web, shared) == (20 * weeks.PERIODS - 3, 3)
    assert "How the Code’s value is reached" in web.get(f"{shared}results/3000/").text


def test_a_backup_brings_the_buckets_files_to_one_machine(web, machine, command, tmp_path):
    web.run(metered(4), SUBJECT)
    assert command("verify", "--files-only", **machine()).returncode == 0
    command("backup", tmp_path / "site.zip", **machine()).check_returncode()
    command("restore", tmp_path / "site.zip", SEMCOMPLIANCE_HOME=tmp_path / "home").check_returncode()
    verified = command("verify", SEMCOMPLIANCE_HOME=tmp_path / "home")
    assert (verified.returncode, "Replayed 0" in verified.stdout) == (0, False)
