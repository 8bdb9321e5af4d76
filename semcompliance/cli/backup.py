from argparse import ArgumentParser, Namespace
from pathlib import Path

from calculations.faults import Fault, Place, Refusal
from semcompliance import startup
from semcompliance.archive import backup


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE.zip", help="the archive to write")


def prepare() -> None:
    startup.prepare_existing()


def run(options: Namespace) -> int:
    place = Place(file=str(options.file))
    if options.file.exists():
        raise Refusal(Fault("The file already exists.", "Give a new name, so that no backup is lost.", place))
    if not options.file.parent.is_dir():
        raise Refusal(Fault("The folder does not exist.", "Create it, or name another.", place))
    backup.write(options.file)
    print(f"Wrote {options.file} ({options.file.stat().st_size / 1e6:,.1f} MB).")
    return 0
