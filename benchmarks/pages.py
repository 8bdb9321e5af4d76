"""A market year's run page and PDF, beside those of a small run of the same workload.

    python -m benchmarks.pages [--units N] [--periods N] [--wrong-every N]

Each figure is the median time for Django to answer in this process, with the two runs asked in turn.
"""

import os
import statistics
import time
from argparse import ArgumentParser
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.market_year.workload import PERIODS, UNITS, WRONG_EVERY, write_workload
from semcompliance import startup

SMALL = {"units": 2, "periods": 96, "wrong_every": 4}
PAGE_TARGET, PDF_TARGET = 3, 2
PAGES = {
    "as it opens": "",
    "filtered by verdict": "?verdict=failing",
    "sorted by the system's value": "?sort=-system",
    "filtered and sorted": "?verdict=conforms&sort=-period",
    "one unit": "?find=CMU_002",
    "one day": "?day=2022-10-01",
    "one unit, sorted": "?find=CMU_002&sort=code",
    "one day, sorted": "?day=2022-10-01&sort=-difference",
}


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, default=UNITS)
    parser.add_argument("--periods", type=int, default=PERIODS)
    parser.add_argument("--wrong-every", type=int, default=WRONG_EVERY)
    size = vars(parser.parse_args())
    with TemporaryDirectory() as home:
        client, user = _site(home)
        runs = [_run(Path(home), each, user) for each in (SMALL, size)]
        print(f"{runs[0].checks:,} results, beside {runs[1].checks:,}\n")
        print(f"{'':32}{'small':>10}{'large':>10}{'ratio':>8}{'target':>8}")
        for name, query in PAGES.items():
            _compare(name, [partial(_open, client, f"/runs/{run.pk}/{query}") for run in runs], 15, PAGE_TARGET)
        _compare("the very last page", [partial(_open, client, f"/runs/{run.pk}/?page=999999") for run in runs], 3, "")
        _compare("PDF, as first issued", [partial(_issue, client, run.pk) for run in runs], 3, PDF_TARGET)


def _site(home: str) -> tuple[Any, Any]:
    for name in [name for name in os.environ if name.startswith("SEMCOMPLIANCE_") or name == "DATABASE_URL"]:
        del os.environ[name]
    os.environ["SEMCOMPLIANCE_HOME"] = home
    startup.configure()
    startup.prepare()
    from django.test import Client

    from semcompliance.accounts.models import Role, User

    client, user = Client(SERVER_NAME="localhost"), User.objects.create(username="tester", role=Role.TESTER)
    client.force_login(user)
    return client, user


def _run(folder: Path, size: dict[str, int], user: Any) -> Any:
    from calculations.cases.interface import ReadOptions
    from calculations.code.selection import Selector
    from semcompliance.oracles import runs, suites, worker
    from semcompliance.oracles.models import Run, Suite

    write_workload(path := folder / "cases.csv", **size)
    with path.open("rb") as content:
        contents = suites.Contents(
            [suites.keep_file(path.name, content, user)], "F.18.7", ReadOptions({"unit_type": "cmu"})
        )
    run = runs.start(Suite(name="Benchmark"), contents, Selector(after="Mod_17_21"), user)
    worker.execute.call(run.pk)
    return Run.objects.get(pk=run.pk)


def _open(client: Any, address: str) -> None:
    response = client.get(address)
    if response.status_code != 200:
        raise SystemExit(f"{address} answered {response.status_code}")
    response.close()


def _issue(client: Any, run_id: int) -> None:
    from semcompliance.reports.models import IssuedReport

    IssuedReport.objects.all().delete()
    _open(client, f"/runs/{run_id}/report.pdf")


def _compare(name: str, pair: list[Callable[[], None]], repeats: int, target: int | str) -> None:
    rounds = [[_seconds(each) for each in pair] for _ in range(repeats)]
    small, large = map(statistics.median, zip(*rounds, strict=True))
    print(f"{name:32}{small * 1000:>7,.0f} ms{large * 1000:>7,.0f} ms{large / small:>8.1f}{target:>8}", flush=True)


def _seconds(action: Callable[[], None]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


if __name__ == "__main__":
    main()
