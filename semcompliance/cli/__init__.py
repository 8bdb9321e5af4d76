"""The `semcompliance` command.

Each command is a module here with `add_arguments(parser)` and `run(options) -> int`. It is imported only when chosen,
after Django is set up, and run once the database is ready. One that readies the database itself defines `prepare()`.
`check` alone starts without Django, unless it is to write a PDF: see `register.py`.
"""

import argparse
import atexit
import ctypes
import gc
import keyword
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType

from calculations.faults import Refusal
from semcompliance import __version__
from semcompliance.cli import compiled

COMMANDS = {
    "serve": "Serve the site",
    "check": "Judge case files by the Code's text",
    "lint": "Find faults in drafting",
    "compare": "Show whether a change of drafting changes any value",
    "import": "Read a modification's Word or PDF document",
    "worker": "Carry out the runs that the site has queued",
    "administrator": "Create an administrator, or give one a new password",
    "backup": "Write the database and the files to one archive",
    "restore": "Fill a new site from a backup",
    "verify": "Re-hash the stored evidence and replay the runs",
}
REFUSED = 2
INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:
        arguments = sys.argv[1:]
        _start_and_stop_quickly()
    try:
        return _run(arguments)
    except Refusal as refusal:
        print(refusal, file=sys.stderr)
        return REFUSED
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return REFUSED
    except Exception as error:
        if os.environ.get("SEMCOMPLIANCE_LOG") == "debug":
            raise
        from semcompliance.web.trouble import describe

        print(describe(error), file=sys.stderr)
        return REFUSED


def _start_and_stop_quickly() -> None:
    """Imports make many objects and no garbage, and nothing here uses the threads that NumPy starts for matrices."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def _run(arguments: Sequence[str]) -> int:
    if arguments[:1] == ["--version"]:
        print(f"semcompliance {__version__}")
        return 0
    name = _overview().parse_args(arguments[:1] or ["--help"]).command
    if name == "check":
        return _check(arguments[1:])

    from semcompliance import environment, startup

    if name == "serve" and "--demo" in arguments:
        environment.keep_the_demo_apart()
    startup.configure()
    command, options = _chosen(name, arguments[1:])
    getattr(command, "prepare", startup.prepare)()
    return command.run(options)


def _check(arguments: Sequence[str]) -> int:
    from semcompliance import environment, settings

    # An undated row is judged by today's text, and today is Ireland's wherever the machine is.
    environment.use_time_zone(settings.TIME_ZONE)
    command, options = _chosen("check", arguments)
    _keep_freed_memory()
    if options.pdf:
        from semcompliance import startup

        startup.configure()
    return command.run(options)


def _keep_freed_memory() -> None:
    """Linux's C library hands each freed column back to the system, which must then clear it again for the next.

    It also keeps each thread's memory apart, so that what the readers of a file have freed would serve nothing else.
    """
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        trim_threshold, mmap_threshold, most_arenas = -1, -3, -8
        mallopt(trim_threshold, 2**30)
        mallopt(mmap_threshold, 2**25)
        mallopt(most_arenas, 1)


def _chosen(name: str, arguments: Sequence[str]) -> tuple[ModuleType, argparse.Namespace]:
    with _nothing_collected(), compiled.reusing():
        command = import_module(f"{__name__}.{name}{'_' if keyword.iskeyword(name) else ''}")
    parser = argparse.ArgumentParser(prog=f"semcompliance {name}", description=f"{COMMANDS[name]}.", allow_abbrev=False)
    command.add_arguments(parser)
    return command, parser.parse_args(arguments)


@contextmanager
def _nothing_collected() -> Iterator[None]:
    """What is imported lasts as long as the process, so the collector need never look at it."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _overview() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="semcompliance",
        description="Runs the Trading and Settlement Code's formulas and reports where settlement output diverges.",
        epilog="Exit status: 0 nothing found, 1 something found, 2 input refused.",
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser
