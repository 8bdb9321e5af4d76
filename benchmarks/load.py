"""People browsing and uploading while a market year is uploaded and run, beside the same site when it is idle.

The server is the real `semcompliance serve --demo`, on loopback. The exit status is 1 after any error or lost upload.
"""

import argparse
import os
import random
import sys
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import requests

from benchmarks.market_year import workload
from semcompliance import startup
from tests.support import postgres
from tests.support.processes import Served, eventually, serving
from tests.support.visitor import Visitor

PAGES = [
    *("/", "/modifications/", "/modifications/Mod_21_19/", "/modifications/Mod_09_23/drafting/", "/code/"),
    *("/search/?q=loss", "/suites/", "/runs/", "/runs/1/", "/runs/6/", "/runs/6/results/0/", "/findings/"),
]
UPLOAD_EVERY = 10
"""One action in this many is an upload of 100 cases, through to its verdicts."""
CHOICES = {"text": "after Mod_17_21", "set_values": "unit_type = cmu"}


@dataclass
class Phase:
    seconds: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    errors: list[str] = field(default_factory=list)
    uploads: dict[str, bytes] = field(default_factory=dict)
    """What was sent, by the address of its run."""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, default=25)
    parser.add_argument("--seconds", type=int, default=60, help="the least length of each phase")
    parser.add_argument("--pause", type=float, default=5, help="mean seconds between one person's actions")
    parser.add_argument("--units", type=int, default=workload.UNITS)
    parser.add_argument("--postgres", action="store_true", help="start a PostgreSQL, and use it in place of SQLite")
    options = parser.parse_args()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        database = stack.enter_context(postgres.cluster())() if options.postgres else ""
        os.environ.update(SEMCOMPLIANCE_HOME=str(folder / "home"), DATABASE_URL=database)
        workload.write_workload(folder / "year.csv", options.units)
        workload.write_workload(folder / "cases.csv", 1, 100)
        return compare(stack.enter_context(serving("--demo")), folder, options)


def compare(site: Served, folder: Path, options: argparse.Namespace) -> int:
    people, owner, cases = testers(site, options.users), site.signed_in("tester"), (folder / "cases.csv").read_bytes()
    for page in PAGES:
        owner.get(page).raise_for_status()
    years: list[float] = []

    def wait() -> None:
        time.sleep(options.seconds)

    def run_years() -> None:
        while sum(years) < options.seconds:
            years.append(run_a_year(owner, folder / "year.csv", options.units * workload.PERIODS))

    plan = {
        "1 user, idle site": (wait, people[:1], options.pause / 25),
        f"{options.users} users": (wait, people, options.pause),
        f"{options.users} users and a market year": (run_years, people, options.pause),
    }
    phases = {}
    print(f"{'':30}{'':8}{'count':>7}{'median':>9}{'95th':>9}{'longest':>9}  (seconds)", flush=True)
    for name, how in plan.items():
        phases[name] = during(*how, cases)
        for kind, seconds in sorted(phases[name].seconds.items()):
            figures = "".join(f"{each:9.2f}" for each in np.percentile(seconds, [50, 95, 100]))
            print(f"{name:30}{kind:8}{len(seconds):7}{figures}", flush=True)
    errors = [error for phase in phases.values() for error in phase.errors]
    sent = {run: content for phase in phases.values() for run, content in phase.uploads.items()}
    lost = [run for run, content in sent.items() if not is_kept(owner, run, content)]
    print(f"A year of {options.units} units, from upload to verdicts: {', '.join(f'{each:.0f} s' for each in years)}")
    print(f"{len(errors)} errors; {len(lost)} of {len(sent)} uploads lost", *errors, *lost, sep="\n")
    return 1 if errors or lost else 0


def testers(site: Served, count: int) -> list[Visitor]:
    startup.configure()
    from semcompliance.accounts.models import Role, User

    users = [User.objects.create_user(f"tester{number}", site.password, role=Role.TESTER) for number in range(count)]
    return [site.signed_in(user.username) for user in users]


def during(background: Callable[[], None], people: list[Visitor], pause: float, cases: bytes) -> Phase:
    phase, over = Phase(), threading.Event()

    def act(seed: int) -> None:
        person, chance = people[seed], random.Random(seed)
        while not over.wait(chance.uniform(0, 2 * pause)):
            kind, began = "page" if chance.randrange(UPLOAD_EVERY) else "upload", time.perf_counter()
            try:
                if kind == "page":
                    person.get(chance.choice(PAGES)).raise_for_status()
                else:
                    content = cases.replace(b"CMU_001", f"CMU_{time.time_ns()}".encode())
                    phase.uploads[person.run({"cases.csv": content}, "F.18.7", **CHOICES)] = content
            except (requests.RequestException, AssertionError) as error:
                phase.errors.append(f"{kind}: {error}")
            phase.seconds[kind].append(time.perf_counter() - began)

    with ThreadPoolExecutor(len(people)) as pool:
        acting = pool.map(act, range(len(people)))
        try:
            background()
        finally:
            over.set()
        list(acting)
    return phase


def run_a_year(owner: Visitor, path: Path, rows: int) -> float:
    began = time.perf_counter()
    with path.open("rb") as year:
        run = owner.run({path.name: year}, "F.18.7", **CHOICES)
    eventually(lambda: time.sleep(1) or owner.has_ended(run), seconds=1800)
    if f"{rows:,}" not in owner.get(run).text:
        sys.exit(f"The market year's run, {run}, did not check its {rows:,} results.")
    return time.perf_counter() - began


def is_kept(owner: Visitor, run: str, content: bytes) -> bool:
    from semcompliance.oracles.models import Run

    stored = Run.objects.get(pk=run.split("/")[2])
    return stored.checks == 100 and owner.get(stored.version.files.get().get_absolute_url()).content == content


if __name__ == "__main__":
    sys.exit(main())
