from argparse import ArgumentParser, Namespace
from pathlib import Path

from semcompliance.archive import restore


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE.zip", help="an archive that `backup` wrote")


def prepare() -> None:
    """The backup brings its own register."""


def run(options: Namespace) -> int:
    restore.read(options.file)
    print(f"Restored {options.file}. To check the evidence, run: semcompliance verify")
    return 0
