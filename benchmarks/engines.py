"""The engine's joins and the pager of results, beside Arrow's and DuckDB's.

Each gets one thread, since a check already gives each core a partition. All must give the same answer.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import UTC
from functools import partial
from pathlib import Path
from statistics import median
from types import SimpleNamespace
from typing import Any

import numpy as np
import pyarrow as pa

from benchmarks.market_year.measuring import peer_python
from benchmarks.statement.market import FIRST_DAY, Columns, Market
from calculations.code.bundle import bundled_register
from calculations.code.calendar import Calendar
from calculations.code.keys import FROM, TO
from calculations.engine.frames import Frame, alike, matches
from calculations.engine.locating import Locator
from calculations.engine.plan import Lookup, Time
from calculations.engine.vector import Vector
from calculations.engine.vector_arithmetic import by_group
from semcompliance.oracles.results import layout, store
from semcompliance.oracles.results.query import Query

UNITS = 500
PAGE = 50
CALENDAR = Calendar.of(bundled_register().on(FIRST_DAY), FIRST_DAY)
Arrays = tuple[np.ndarray, ...]
Ways = dict[str, Callable[[], Any]]


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the engine's joins and the pager beside Arrow and DuckDB.")
    parser.add_argument("--repeats", type=int, default=15)
    repeats = parser.parse_args().repeats

    # DuckDB is no dependency of the product, so it is borrowed from its own environment.
    ask = [peer_python("duckdb"), "-c", "import sysconfig; print(sysconfig.get_path('platlib'))"]
    duckdb_folder = subprocess.check_output(ask, text=True).strip()
    sys.path.append(duckdb_folder)
    import duckdb

    database = duckdb.connect(config={"threads": 1})
    database.execute("SET parquet_metadata_cache = true")
    pa.set_cpu_count(1)

    print(f"{'Processor milliseconds':58}{'ours':>9}{'Arrow':>9}{'DuckDB':>9}")
    for title, ways in joins(database).items():
        report(title, race(ways, repeats, comparable=as_sorted_rows))
    with tempfile.TemporaryDirectory() as folder:
        for title, ways in pages(database, Path(folder)).items():
            report(title, race(ways, max(repeats // 5, 1), comparable=lambda page: page))
    report("Import, once NumPy is loaded", import_times(duckdb_folder, max(repeats // 3, 1)))


def race(ways: Ways, repeats: int, comparable: Callable[[Any], Any]) -> dict[str, float]:
    """Medians, after a first turn that warms each up and compares their answers."""
    answers = {name: comparable(way()) for name, way in ways.items()}
    if unlike := [name for name in ways if answers[name] != answers["ours"]]:
        sys.exit(f"The answer of {' and '.join(unlike)} is not ours.")
    seconds: dict[str, list[float]] = {name: [] for name in ways}
    for _ in range(repeats):
        for name, way in ways.items():
            began = time.process_time()
            way()
            seconds[name].append(time.process_time() - began)
    return {name: median(turns) for name, turns in seconds.items()}


def report(title: str, seconds: dict[str, float]) -> None:
    cells = (f"{1000 * seconds[name]:9.1f}" if name in seconds else " " * 9 for name in ("ours", "Arrow", "DuckDB"))
    print(f"{title:58}{''.join(cells)}")


def as_sorted_rows(columns: Arrays) -> list[tuple[int, ...]]:
    """The engine needs its pairs in order, but the libraries are not charged for sorting theirs."""
    return sorted(zip(*(column.tolist() for column in columns), strict=True))


# Joins and sums. Frames are made afresh at each turn, because a frame remembers its indexes and its joins.


def joins(database: Any) -> dict[str, Ways]:
    """One week of the statement benchmark's market, keyed as the engine keys it: times are minutes since 1970."""
    market = Market(UNITS, 7, seed=0)
    minutes = (market.calendar.starts // 60).astype(np.int32)
    unit, period = np.indices(market.metered.shape, np.int32).reshape(2, -1)
    meters = {"unit": unit, "period": minutes[period]}
    shuffle = market.random.permutation(len(unit))
    shuffled = {key: values[shuffle] for key, values in meters.items()}
    accepted = {"unit": market.acceptances["unit"].astype(np.int32), "period": minutes[market.acceptances["period"]]}
    starts = minutes[market.trades["first"]]
    ends = starts + 30 * market.trades["periods"].astype(np.int32)
    trades = {"unit": market.trades["unit"].astype(np.int32), FROM: starts, TO: ends}
    kwh = np.rint(market.metered.ravel() * 1000).astype(np.int64)
    days = {"unit": unit, "day": market.calendar.day_of[period].astype(np.int32)}

    def joined(ours: Callable[[Columns, Columns], Arrays], table: Columns) -> Ways:
        ways = {"ours": ours, "Arrow": arrow_join, "DuckDB": partial(duckdb_join, database)}
        return {name: partial(way, meters, table) for name, way in ways.items()}

    def summed(keys: Columns) -> Ways:
        ways = {"ours": our_sum, "Arrow": arrow_sum, "DuckDB": partial(duckdb_sum, database)}
        return {name: partial(way, keys, kwh) for name, way in ways.items()}

    return {
        f"Look up {len(unit):,} rows by period": joined(our_look_up, {"period": minutes}),
        "Look them up by unit and period, in a shuffled table": joined(our_look_up, shuffled),
        f"Join them to {len(accepted['unit']):,} acceptances": joined(our_one_to_many, accepted),
        f"Join them to {len(starts):,} trades, by from and to": joined(our_from_and_to, trades),
        "Sum them by unit and day": summed(days),
        "Sum them by period": summed({"period": meters["period"]}),
    }


def our_look_up(left: Columns, right: Columns) -> Arrays:
    rows = frame(left).rows_in(frame(right), alike(right))
    return np.arange(len(rows)), rows


def our_one_to_many(left: Columns, right: Columns) -> Arrays:
    return matches(frame(left), frame(right), alike(right))


def our_from_and_to(left: Columns, right: Columns) -> Arrays:
    plan = SimpleNamespace(tables=SimpleNamespace(calendar=CALENDAR))
    lookup = Lookup(frame(right), (("unit", "unit"),), Time("period", "period"))
    return Locator(plan, ranked=None).pairs(lookup, frame(left))


def our_sum(keys: Columns, values: np.ndarray) -> Arrays:
    index = frame(keys).index(keys)
    totals = by_group("sum", Vector(values[index.in_order]), index.group[index.in_order], index.count)
    return *(column[index.first] for column in keys.values()), totals.numerators


def frame(columns: Columns) -> Frame:
    return Frame(columns, size(columns))


def arrow_join(left: Columns, right: Columns) -> Arrays:
    rows = np.arange(size(right))
    if FROM in right:
        # Arrow has no join on ranges. Spreading each trade over its periods is far quicker than filtering every pair.
        periods = (right[TO] - right[FROM]) // 30
        rows = np.repeat(rows, periods)
        later = (np.arange(len(rows)) - (np.cumsum(periods) - periods)[rows]).astype(np.int32)
        right = {"unit": right["unit"][rows], "period": right[FROM][rows] + 30 * later}
    ours, theirs = pa.table({**left, "ours": np.arange(size(left))}), pa.table({**right, "theirs": rows})
    pairs = ours.join(theirs, list(right), join_type="inner", use_threads=False)
    return pairs["ours"].to_numpy(), pairs["theirs"].to_numpy()


def arrow_sum(keys: Columns, values: np.ndarray) -> Arrays:
    totals = pa.table({**keys, "value": values}).group_by(list(keys), use_threads=False).aggregate([("value", "sum")])
    return tuple(totals[name].to_numpy() for name in (*keys, "value_sum"))


def duckdb_join(database: Any, left: Columns, right: Columns) -> Arrays:
    database.register("lefts", pa.table({**left, "ours": np.arange(size(left))}))
    database.register("rights", pa.table({**right, "theirs": np.arange(size(right))}))
    other = f"rights USING ({', '.join(right)})"
    if FROM in right:
        spread = f'SELECT unit, theirs, unnest(range("{FROM}", "{TO}", 30))::INTEGER AS period FROM rights'
        other = f"({spread}) USING (unit, period)"
    return tuple(database.execute(f"SELECT ours, theirs FROM lefts JOIN {other}").fetchnumpy().values())


def duckdb_sum(database: Any, keys: Columns, values: np.ndarray) -> Arrays:
    database.register("terms", pa.table({**keys, "value": values}))
    query = f"SELECT {', '.join(keys)}, sum(value)::BIGINT FROM terms GROUP BY ALL"
    return tuple(database.execute(query).fetchnumpy().values())


def size(columns: Columns) -> int:
    return len(next(iter(columns.values())))


# Pages. Each way gives how many results match, and the numbers of those on the page.


def pages(database: Any, folder: Path) -> dict[str, Ways]:
    every, leading = folder / "every.parquet", folder / "leading.parquet"
    results = market_year_of_results()
    with every.open("wb") as every_file, leading.open("wb") as leading_file:
        layout.write(results, every_file, leading_file)

    def ours(find: str, start: int) -> tuple[int, list[int]]:
        page = store.Results([lambda: every], leading).page(Query(find=find), start, PAGE)
        return page.count, [row["row"] for row in page.rows]

    def duckdb(find: str, start: int) -> tuple[int, list[int]]:
        matching = f"FROM '{every}' WHERE unit ILIKE '%{find}%'" if find else f"FROM '{every}'"
        [(count,)] = database.execute(f"SELECT count(*) {matching}").fetchall()
        # A page near the end is counted from there, which saves sorting all that comes before it.
        is_late = start > count // 2
        direction, offset = ("DESC", count - start - PAGE) if is_late else ("ASC", start)
        order = f"CASE verdict WHEN 'conforms' THEN 1 ELSE -abs(difference) END {direction}, row {direction}"
        page = database.sql(f"SELECT * {matching} ORDER BY {order} LIMIT {PAGE} OFFSET {offset}").to_arrow_table()
        return count, [row["row"] for row in page.to_pylist()][:: -1 if is_late else 1]

    asked = {
        f"The first page of {len(results):,} results": ("", 0),
        "The first page of one unit's": ("GU_123", 0),
        "A page in the middle": ("", len(results) // 2),
        "The last page": ("", len(results) - PAGE),
    }
    return {title: {"ours": partial(ours, *page), "DuckDB": partial(duckdb, *page)} for title, page in asked.items()}


def market_year_of_results(units: int = 200, periods: int = 17_520) -> pa.Table:
    """As `Outcome.results()` gives them, with one in ten thousand diverging."""
    random = np.random.default_rng(0)
    unit, period = np.indices((units, periods), np.int32).reshape(2, -1)
    code = random.uniform(-5_000, 5_000, len(unit)).round(2)
    diverges = random.random(len(unit)) < 1e-4
    difference = diverges * random.uniform(1, 100, len(unit)).round(2)
    alike_in_all = np.zeros(len(unit), np.int32)
    words = pa.DictionaryArray.from_arrays
    return pa.table(
        {
            "unit": words(unit, [f"GU_{number:03}" for number in range(units)]),
            "period": pa.array(1_700_001_000_000 + period * np.int64(1_800_000), pa.timestamp("ms", UTC)),
            "variable": words(alike_in_all, ["CIMB"]),
            "paragraph": words(alike_in_all, ["S.2.3"]),
            "code": code,
            "expected": pa.nulls(len(unit), pa.float64()),
            "system": code + difference,
            "difference": difference,
            "verdict": words(diverges.astype(np.int32), ["conforms", "system_diverges"]),
            "explained_by": words(alike_in_all, [""]),
            "traced": words(diverges.astype(np.int32), ["", "origin"]),
        }
    )


def import_times(duckdb_folder: str, repeats: int) -> dict[str, float]:
    """Of what each needs for its first join. Arrow's joins import pandas, where it is installed."""
    statements = {
        "ours": "import calculations.engine.frames",
        "Arrow": "import pyarrow.acero",
        "DuckDB": "import duckdb; duckdb.connect()",
    }
    seconds: dict[str, list[float]] = {name: [] for name in statements}
    for _ in range(repeats):
        for name, statement in statements.items():
            script = (
                f"import sys, time, numpy; sys.path.append({duckdb_folder!r}); began = time.thread_time(); "
                f"{statement}; print(time.thread_time() - began)"
            )
            seconds[name].append(float(subprocess.check_output([sys.executable, "-c", script])))
    return {name: median(turns) for name, turns in seconds.items()}


if __name__ == "__main__":
    main()
