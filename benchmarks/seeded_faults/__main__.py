"""Plants one fault in a random paragraph of a statement, again and again: `python -m benchmarks.seeded_faults`.

Each trial has a new market. The system prints cents, and in every other trial also calculates with what it prints.
"""

import csv
from argparse import ArgumentParser
from collections import Counter
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks.seeded_faults.faults import Fault
from benchmarks.seeded_faults.market import Market
from benchmarks.seeded_faults.system import System
from calculations.analysis.explainers import EXPLAINERS
from calculations.cases.interface import CaseFile
from calculations.code.bundle import bundled_register
from calculations.verdicts.check import Outcome, run_check
from calculations.verdicts.request import Drafting, Request

STATEMENT = Path(__file__).with_name("statement.md")
RIGHT_ORIGIN, WRONG_ORIGIN = "right origin", "wrong origin"
RIGHT_CAUSE, WRONG_CAUSE = "right cause", "wrong cause"
AMONG_TIES = "right cause, named as one of several that fit"
CAUSE_MISSED, NONE_TO_NAME = "no cause named, of a kind that has one", "no cause named, and none to name"


def faulty_system(seed: int) -> System:
    """A fault that changes no printed value is drawn again, as there is nothing to find."""
    random, rounds_parts = Random(seed), seed % 2 == 1
    market = Market(random)
    sound = System(market, None, random, rounds_parts=rounds_parts)
    while True:
        fault = Fault.drawn(random)
        system = System(market, fault, random, rounds_parts=rounds_parts)
        if system.rows(fault.variable) != sound.rows(fault.variable):
            return system


def checked(system: System, folder: Path) -> Outcome:
    files = []
    for number, (header, rows) in enumerate((system.market.tables() | system.tables()).items()):
        files.append(CaseFile(f"{number}.csv", folder / f"{number}.csv"))
        with files[-1].path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([header.split(","), *rows])
    request = Request(files, Drafting(STATEMENT.name, STATEMENT.read_text("utf-8")))
    return run_check(bundled_register(), request, explainers=EXPLAINERS)


def named(system: System, outcome: Outcome) -> tuple[Counter[str], list[str]]:
    """The origins in each variable, and the causes.

    Where the system calculates with rounded amounts, the odd cents are a second, true cause, which is set aside.
    """
    explanations = outcome.summary.explanations
    cents = {why.cause for why in explanations if system.rounds_parts and why.kind == "rounding"}
    origins: Counter[str] = Counter()
    for result in outcome.results().select(["variable", "traced", "explained_by"]).to_pylist():
        if result["traced"] == "origin" and result["explained_by"] not in cents:
            origins[result["variable"]] += 1
    return origins, [why.cause for why in explanations if why.cause not in cents]


def ties_in(outcome: Outcome) -> list[str]:
    """The other causes that the run says fit just as well."""
    ties = []
    for note in outcome.summary.notes:
        if note.startswith("Other causes fit"):
            ties += note.partition(": ")[2].split("; ")
    return ties


def mark_for_causes(fault: Fault, causes: list[str], ties: list[str]) -> str:
    if not causes:
        return CAUSE_MISSED if fault.right_words else NONE_TO_NAME
    if all(map(fault.is_named_by, causes)):
        return RIGHT_CAUSE
    return AMONG_TIES if len(causes) == 1 and any(map(fault.is_named_by, ties)) else WRONG_CAUSE


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=120)
    parser.add_argument("--first-seed", type=int, default=2000)
    options = parser.parse_args()
    tally: Counter[str] = Counter()
    with TemporaryDirectory() as folder:
        for seed in range(options.first_seed, options.first_seed + options.trials):
            system = faulty_system(seed)
            fault = system.fault
            assert fault
            outcome = checked(system, Path(folder))
            origins, causes = named(system, outcome)
            marks = (
                RIGHT_ORIGIN if origins.keys() == {fault.variable} else WRONG_ORIGIN,
                mark_for_causes(fault, causes, ties_in(outcome)),
            )
            tally.update(marks)
            if {WRONG_ORIGIN, WRONG_CAUSE, AMONG_TIES, CAUSE_MISSED}.intersection(marks):
                print(f"Seed {seed}, {fault.kind} in {fault.variable}: {', '.join(marks)}.")
                print(f"    Origins {dict(origins)}, causes {causes}", flush=True)
    for mark, count in sorted(tally.items()):
        print(f"{count:5} of {options.trials}  {mark}")


if __name__ == "__main__":
    main()
