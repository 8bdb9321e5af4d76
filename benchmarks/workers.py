"""Whether more workers finish one run sooner. Each worker is kept to a core of its own, which stands for a machine.

The site is the real `semcompliance serve`, on loopback, and the cases are whole statements. This needs Linux. The exit
status is 1 if a run does not find as many wrong results as were planted.
"""

import argparse
import json
import os
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.statement import files
from tests.support.processes import COMMAND, serving, started
from tests.support.visitor import Visitor

DRAFTING = Path(__file__).with_name("statement") / "drafting.md"
MOST_WORKERS = 4


class Timed(NamedTuple):
    until_cut: float
    in_all: float
    wrong: int


def main() -> int:
    parser = argparse.ArgumentParser(description="Time one run on a site with one worker, and with more.")
    parser.add_argument("--units", type=int, default=500)
    parser.add_argument("--days", type=int, default=91)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    cores = sorted(os.sched_getaffinity(0))[:MOST_WORKERS]
    runs: dict[int, list[Timed]] = {count: [] for count in range(1, len(cores) + 1)}
    with tempfile.TemporaryDirectory() as scratch:
        market = Path(scratch, "market")
        planted = files.write(market, options.units, options.days)
        for _ in range(options.repeats):
            for count, its_runs in runs.items():
                its_runs.append(on_a_new_site(market, cores[:count]))

    print(f"{options.units} units, {options.days} days: {planted['checks']:,} results")
    print(f"{'workers':>8}{'read and cut':>14}{'the rest':>10}{'in all':>8}  (seconds)")
    for count, its_runs in runs.items():
        until_cut, in_all = median(run.until_cut for run in its_runs), median(run.in_all for run in its_runs)
        print(f"{count:8}{until_cut:14.1f}{in_all - until_cut:10.1f}{in_all:8.1f}")
    wrong = sum(planted["origins"].values()) + sum(planted["knock_ons"].values())
    found = {run.wrong for its_runs in runs.values() for run in its_runs}
    print(f"Wrong results: {wrong} planted, and {' or '.join(map(str, sorted(found)))} found")
    return 0 if found == {wrong} else 1


def on_a_new_site(market: Path, cores: list[int]) -> Timed:
    with tempfile.TemporaryDirectory() as home, ExitStack() as processes:
        os.environ.update(SEMCOMPLIANCE_HOME=home, DATABASE_URL="")
        site = processes.enter_context(serving("--workers", 0))
        for core in cores:
            processes.enter_context(started("worker", program=["taskset", "--cpu-list", str(core), *COMMAND]))
        return timed_run(site.signed_in(), market)


def timed_run(tester: Visitor, market: Path) -> Timed:
    """From the moment that it is queued. The upload is not counted."""
    cases = {file.name: file.read_bytes() for file in sorted(market.glob("*.csv"))}
    drafting = json.dumps({DRAFTING.name: DRAFTING.read_text()})
    run = tester.run(cases, DRAFTING.name, drafting=drafting, tolerance="0.005")
    began, until_cut = time.perf_counter(), 0.0
    while "HX-Refresh" not in (progress := tester.get(f"{run}progress/")).headers:
        if not until_cut and "partitions done" in progress.text:
            until_cut = time.perf_counter() - began
        time.sleep(0.5)
    in_all = time.perf_counter() - began
    stored = tester.get(f"/api/v1{run}").json()
    return Timed(until_cut, in_all, stored["checks"] - stored["conforming"])


if __name__ == "__main__":
    sys.exit(main())
