"""The `FILE | MOD` that `lint` and `compare` take."""

from argparse import ArgumentParser
from pathlib import Path

from calculations.code.register import parse_id


def add_subject(parser: ArgumentParser) -> None:
    parser.add_argument("subject", metavar="FILE|MOD", help="a drafting file or proposal, or a modification's ID")
    parser.add_argument("--format", choices=["text", "json"], default="text")


def file_named(typed: str) -> Path | None:
    """None for a modification's ID, unless there is a file of that name."""
    return None if parse_id(typed) and not Path(typed).is_file() else Path(typed)
