import argparse
import json
import multiprocessing
import os
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.market_year import workload
from benchmarks.market_year.measuring import Command, Measured, measure, peer_python

YARDSTICKS = Path(__file__).with_name("yardsticks")
WORKLOADS = {
    "charges": ("F.18.7.3-5, with a recurrence", workload.write_workload, workload.CHARGES),
    "losses": ("F.4.3.3, without one", workload.write_losses, workload.LOSSES),
}
Writer = Callable[[Path, int, int, int], int]


def main() -> None:
    parser = argparse.ArgumentParser(description="Time semcompliance check on a market year.")
    parser.add_argument("--units", type=int, default=workload.UNITS)
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(SEMCOMPLIANCE_HOME=f"{folder}/home", DATABASE_URL="")
        start_up(Path(folder), options.repeats)
        for name in WORKLOADS:
            year(name, Path(folder), options.units, options.repeats)


def start_up(folder: Path, repeats: int) -> None:
    written(workload.write_workload, folder / "ten.csv", 1, 10, 0)
    commands = {
        "check": check(folder / "ten.csv", workload.CHARGES),
        "import django, pandas": [sys.executable, "-c", "import django, pandas"],
    }
    measure(commands, 1)  # The first check creates the database.
    ours, imports = measure(commands, 3 * repeats).values()
    print(f"\nTen rows: {ours.seconds:.2f} s; importing Django and pandas: {imports.seconds:.2f} s")
    print(f"  time against the imports: {ours.seconds / imports.seconds:.2f}")


def year(name: str, folder: Path, units: int, repeats: int) -> None:
    title, write, flags = WORKLOADS[name]
    variants = {
        "check": (units, workload.WRONG_EVERY),
        "check, a tenth of the units": (units // 10, workload.WRONG_EVERY),
        "check, no row diverges": (units, 0),
        "check, every row diverges": (units, 1),
    }
    files = {label: folder / f"{position}.csv" for position, label in enumerate(variants)}
    wrong = {label: written(write, files[label], n, workload.PERIODS, every) for label, (n, every) in variants.items()}
    commands = {label: check(path, flags) for label, path in files.items()}
    pythons = {"script": peer_python("script"), "floor": Path(sys.executable)}
    pythons |= {"openfisca": peer_python("openfisca")} if name == "losses" else {}
    commands |= {peer: [python, YARDSTICKS / f"{peer}.py", name, files["check"]] for peer, python in pythons.items()}
    print(f"\n{title}: {units * workload.PERIODS:,} rows, {files['check'].stat().st_size / 1e6:.0f} MB")
    report(measure(commands, repeats), wrong)


def report(found: dict[str, Measured], wrong: dict[str, int]) -> None:
    print(f"  {'':28}{'seconds':>8}{'peak MB':>9}{'flagged':>11}{'wrong':>11}")
    for label, each in found.items():
        answer = json.loads(each.output)
        flagged = answer if isinstance(answer, int) else answer["checks"] - answer["verdicts"].get("conforms", 0)
        print(
            f"  {label:28}{each.seconds:8.2f}{each.megabytes:9.0f}{flagged:11,}{wrong.get(label, wrong['check']):11,}"
        )
    ours, tenth, clean, diverging, *_ = found.values()
    for peer in (label for label in found if label not in wrong):
        time, memory = ours.seconds / found[peer].seconds, ours.megabytes / found[peer].megabytes
        print(f"  against {peer}: time {time:.2f}, memory {memory:.2f}")
    print(f"  ten times the rows: time {ours.seconds / tenth.seconds:.2f}")
    print(f"  every row diverging against none: time {diverging.seconds / clean.seconds:.2f}")


def written(write: Writer, path: Path, *shape: int) -> int:
    """In another process, because a command's peak memory starts from that of the one that ran it."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        return pool.submit(write, path, *shape).result()


def check(path: Path, flags: list[str]) -> Command:
    return [Path(sys.executable).with_name("semcompliance"), "check", path, *flags, "--format", "json"]


if __name__ == "__main__":
    main()
