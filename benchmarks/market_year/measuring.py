"""Times whole processes, and keeps the peers in environments of their own."""

import os
import re
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from random import Random
from statistics import median

Command = Sequence[str | Path]
_PEERS = {
    "duckdb": ["duckdb==2.0.1"],
    "script": ["datacompy==1.1.0", "pandas==3.0.6", "numpy==2.4.6", "pyarrow==26.0.1"],
    "openfisca": ["openfisca-core==46.1.1", "pandas==3.1.2", "numpy==2.4.6", "pyarrow==26.0.1"],
}


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float
    output: str


def measure(commands: Mapping[str, Command], repeats: int) -> dict[str, Measured]:
    """Medians. The commands take turns, so that a busy spell on the machine falls on all alike.

    Their order changes each round, because a virtual machine runs a command faster just after another has freed memory.
    """
    orders = Random(0)
    rounds = []
    for _ in range(repeats):
        rounds.append({name: _once(commands[name]) for name in orders.sample(list(commands), len(commands))})
    return {
        name: Measured(
            median(each[name].seconds for each in rounds),
            median(each[name].megabytes for each in rounds),
            rounds[0][name].output,
        )
        for name in commands
    }


def _once(command: Command) -> Measured:
    began, ended = time.perf_counter(), threading.Event()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process, ThreadPoolExecutor(1) as watcher:
        together = watcher.submit(_peak_with_children, process.pid, ended)
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        ended.set()
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        sys.exit(f"This failed: {subprocess.list2cmdline(command)}")
    alone = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Measured(seconds, max(alone, together.result()) / 1e6, output)


def _peak_with_children(pid: int, ended: threading.Event) -> int:
    """The system's own figure is for the largest process alone. Here a page that several share is counted once."""
    peak = 0
    while not ended.wait(0.25):
        with suppress(OSError):
            if children := Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
                accounts = "".join(Path(f"/proc/{member}/smaps_rollup").read_text() for member in (pid, *children))
                peak = max(peak, 1024 * sum(map(int, re.findall(r"^Pss: +(\d+)", accounts, re.MULTILINE))))
    return peak


def peer_python(name: str) -> Path:
    folder = Path(sys.prefix, "peers", name)
    if not (folder / "installed").exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run([folder / "bin" / "pip", "install", "--quiet", *_PEERS[name]], check=True)
        (folder / "installed").touch()
    return folder / "bin" / "python"
