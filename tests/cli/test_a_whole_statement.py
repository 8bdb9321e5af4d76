"""The benchmark's market at its smallest, whose system is worked out in NumPy with no code of the engine's."""

import csv
from datetime import datetime

import numpy as np

from benchmarks.statement import files
from benchmarks.statement.__main__ import check
from benchmarks.statement.market import Market
from benchmarks.statement.system import System

SHAPE = 16, 9, 1
"""Units, days, and a seed that plants each kind of fault."""


def test_the_planted_faults_and_their_knock_ons_are_found_and_nothing_else(command, new_home, tmp_path):
    files.write(tmp_path / "market", *SHAPE)
    system = System(Market(*SHAPE))
    calendar = system.market.calendar
    days = [str(day) for day in calendar.days]
    axes = {
        "CPREMIUM": ("GU_{:03}", calendar.starts.tolist()),
        "CCP": ("CMU_{:03}", calendar.starts.tolist()),
        "CDAY": ("PT_{:02}", days),
        "CDOC": ("PT_{:02}", days[::7]),
    }
    planted = set()
    for variable, wrong in (system.origins | system.knock_ons).items():
        name, times = axes[variable]
        planted |= {(variable, name.format(member), times[time]) for member, time in np.argwhere(wrong)}

    _, *arguments = check(tmp_path / "market")
    done = command(*arguments, "--results", tmp_path / "results.csv", SEMCOMPLIANCE_HOME=new_home())
    assert done.returncode == 1, done.stderr
    with (tmp_path / "results.csv").open(encoding="utf-8-sig") as results:
        diverging = {identity(row) for row in csv.DictReader(results) if row["verdict"] != "conforms"}
    assert {variable for variable, _, _ in planted} == set(axes)
    assert diverging == planted


def identity(row):
    period = row["period"] and datetime.fromisoformat(row["period"]).timestamp()
    member = row["unit"] or row["cmu"] or row["participant"]
    return row["variable"], member, period or row["day"] or row["billing_period"]
