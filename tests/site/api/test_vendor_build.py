"""The script in docs/api.md, run as a vendor would run it."""

import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from django.core.signals import request_started

from semcompliance.oracles import worker
from semcompliance.oracles.models import Run
from tests.site.api.support import MENDED, SYSTEM
from tests.support import processes

(SCRIPT,) = re.findall(r"```python\n(.*?)```", (Path(__file__).parents[3] / "docs/api.md").read_text("utf-8"), re.S)


@pytest.fixture
def build(live_server, api, run, queueing, tmp_path):
    def work(**_):
        """Between requests, so that the script is always told to wait."""
        for queued in Run.objects.filter(status="queued"):
            worker.execute.call(queued.pk)

    def build(output, role="tester"):
        (tmp_path / "system.csv").write_text(output)
        settings = {"SITE": live_server.url, "TOKEN": api(role).token, "NO_PROXY": "*"}
        done = processes.run(
            "-c", SCRIPT, run["suite"], "system.csv", program=[sys.executable], cwd=tmp_path, **settings
        )
        report = tmp_path / "junit.xml"
        return done, ElementTree.parse(report).getroot() if report.exists() else None

    request_started.connect(work)
    yield build
    request_started.disconnect(work)


def test_a_build_fails_on_a_divergence_and_passes_once_it_is_mended(build):
    done, report = build(SYSTEM)
    assert done.returncode == 1, done.stderr
    assert [each.get("name") for each in report.iterfind(".//testcase[failure]")] == [
        "unit GU_2, period 2024-07-03T10:00+01:00"
    ]
    done, report = build(MENDED)
    assert (done.returncode, report.get("tests"), report.get("failures")) == (0, "3", "0")


def test_a_build_with_no_results_does_not_pass(build):
    done, report = build(SYSTEM.replace("9.7", "n/a"))
    assert (done.returncode, report.get("errors")) == (2, "1")
    assert '"n/a" is not a number' in done.stdout
    done, report = build(MENDED, role="viewer")
    assert (done.returncode, report) == (2, None)
    assert "needs the role" in done.stderr


def test_an_upload_that_the_server_itself_refuses_is_not_taken_for_a_divergence(new_home, tmp_path):
    (tmp_path / "system.csv").write_bytes(b"0" * 6 * 2**20)
    limited = {"SEMCOMPLIANCE_HOME": new_home(), "SEMCOMPLIANCE_LARGEST_UPLOAD_MB": "1"}
    with processes.serving("--workers", 0, **limited) as site:
        settings = {"SITE": site.url, "TOKEN": "any", "NO_PROXY": "*"}
        done = processes.run("-c", SCRIPT, 1, "system.csv", program=[sys.executable], cwd=tmp_path, **settings)
    assert done.returncode == 2
    assert done.stderr.startswith('413: {"detail": "The upload is larger than the limit of 1 MB.')
