import argparse
import json
import multiprocessing
import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from benchmarks.market_year.measuring import Command, Measured, measure, peer_python
from benchmarks.statement import files
from benchmarks.statement.market import FEWEST_UNITS

HERE = Path(__file__).parent
CHECK, SQL = "semcompliance check", "SQL in DuckDB"
Counts = dict[str, Any]


def main() -> int:
    options = _options()
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(SEMCOMPLIANCE_HOME=f"{scratch}/home", DATABASE_URL="")
        # The first check creates the database, which is not what is being timed.
        _market(Path(scratch, "first"), FEWEST_UNITS, 1)
        measure({CHECK: check(Path(scratch, "first"))}, 1)

        peaks, all_exact = {}, True
        for days in options.days:
            folder = Path(options.folder or scratch, f"{options.units}-units-{days}-days")
            planted = _market(folder, options.units, days)
            megabytes = sum(file.stat().st_size for file in folder.glob("*.csv")) / 1e6
            print(f"\n{options.units} units, {days} days: {planted['checks']:,} results, {megabytes:,.0f} MB of CSV")
            sql = [peer_python("duckdb"), HERE / "yardstick.py", folder]
            measured = measure({CHECK: check(folder), SQL: sql}, options.repeats)
            all_exact &= _report(measured, planted)
            peaks[days] = measured[CHECK].megabytes

    if len(peaks) > 1:
        shortest, longest = min(peaks), max(peaks)
        print(f"\nThe check's memory for {longest} days against {shortest}: {peaks[longest] / peaks[shortest]:.2f}")
    return 0 if all_exact else 1


def check(folder: Path) -> Command:
    flags = ["--drafting", HERE / "drafting.md", "--tolerance", "0.005", "--format", "json"]
    return [Path(sys.executable).with_name("semcompliance"), "check", *sorted(folder.glob("*.csv")), *flags]


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Race semcompliance check against SQL on whole statements.")
    parser.add_argument("--units", type=int, default=500)
    parser.add_argument("--days", type=int, nargs="+", default=[28, 364], help="one market for each")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--folder", type=Path, help="keep the markets' files here, and use any that are there already")
    options = parser.parse_args()
    if options.units < FEWEST_UNITS or min(*options.days, options.repeats) < 1:
        parser.error(f"give at least {FEWEST_UNITS} units, one day and one repeat")
    return options


def _market(folder: Path, units: int, days: int) -> Counts:
    """Writes it if need be, and says what was planted in it."""
    # This is written last, so a market that was cut short is written again.
    record = folder / "planted.json"
    if not record.exists():
        # In another process, because a command's peak memory starts from that of the one that ran it.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            record.write_text(json.dumps(pool.submit(files.write, folder, units, days).result()))
    return json.loads(record.read_text())


def _report(measured: dict[str, Measured], planted: Counts) -> bool:
    """Returns whether both found what was planted and nothing else."""
    ours, sql = measured[CHECK], measured[SQL]
    mismatches = {CHECK: _mismatches(_by_check(ours), planted), SQL: _mismatches(json.loads(sql.output), planted)}
    print(f"  planted: origins {planted['origins']}, knock-ons {planted['knock_ons']}")
    print(f"  {'':22}{'seconds':>8}{'peak MB':>9}  found")
    for name, run in measured.items():
        verdict = "; ".join(mismatches[name]) or "exactly what was planted"
        print(f"  {name:22}{run.seconds:8.2f}{run.megabytes:9.0f}  {verdict}")
    print(f"  against the SQL: time {ours.seconds / sql.seconds:.2f}, memory {ours.megabytes / sql.megabytes:.2f}")
    return not any(mismatches.values())


def _by_check(run: Measured) -> Counts:
    summary = json.loads(run.output)
    wrong: dict[str, int] = {}
    for variable in summary["variables"]:
        if not_conforming := sum(variable["verdicts"].values()) - variable["verdicts"].get("conforms", 0):
            wrong[variable["variable"]] = not_conforming
    return {
        "checks": summary["checks"],
        "wrong": wrong,
        "diverging": summary["verdicts"].get("system_diverges", 0),
        "origins": {origin["variable"]: origin["checks"] for origin in summary["origins"]},
        "knock-ons": summary["knock_on"],
    }


def _mismatches(counts: Counts, planted: Counts) -> list[str]:
    """Of the counts that a program gives. The SQL cannot tell an origin from a knock-on."""
    wrong = planted["origins"] | planted["knock_ons"]
    right = {
        "checks": planted["checks"],
        "wrong": wrong,
        "diverging": sum(wrong.values()),
        "origins": planted["origins"],
        "knock-ons": sum(planted["knock_ons"].values()),
    }
    return [f"{name} {count}, NOT {right[name]}" for name, count in counts.items() if count != right[name]]


if __name__ == "__main__":
    sys.exit(main())
