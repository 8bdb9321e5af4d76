import json
import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Any

from django.utils import timezone

from calculations.analysis.comparing.compare import SECONDS, compare
from calculations.analysis.comparing.result import SAME, Comparison
from calculations.analysis.proposed import Proposed, of_modification
from calculations.code.register import Register
from calculations.faults import Fault, Place, Refusal
from calculations.plain import to_plain
from semcompliance.assurance import documents
from semcompliance.cli import arguments, compare_text, proposals, terminal
from semcompliance.codebook.register import load_register


def add_arguments(parser: ArgumentParser) -> None:
    proposals.add_subject(parser)
    parser.add_argument("--cases", type=Path, metavar="DIR", help="write case files for each paragraph that differs")
    parser.add_argument("--inputs", type=Path, nargs="+", metavar="FILE", help="show the effect on these real inputs")
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="one value for every row")
    parser.add_argument("--map", action="append", default=[], metavar="HEADER=COLUMN", help="what a header means")
    parser.add_argument("--timezone", default="", metavar="ZONE", help="of times with no offset (default: Irish time)")
    parser.add_argument("--period-ending", action="store_true", help="each period's time is its end, not its start")
    parser.add_argument("--seconds", type=_seconds, default=SECONDS, help="the prover's time (default: %(default).0f)")


def run(options: Namespace) -> int:
    register, today = load_register(), timezone.localdate()
    path = proposals.file_named(options.subject)
    if path:
        proposed = documents.proposed_in(register, path.name, arguments.document(path), today)
    else:
        proposed = of_modification(register, options.subject)
    effect = _effect(register, proposed, options) if options.inputs else None
    comparison = compare(proposed, today, options.seconds)
    written = _write_cases(comparison, options.cases) if options.cases else []
    if options.format == "json":
        printed = {name: to_plain(getattr(comparison, name)) for name in ("outcome", "headline", "changes", "notes")}
        print(json.dumps(printed | {"cases": list(map(str, written)), "effect": to_plain(effect)}, indent=2))
    else:
        terminal.show(compare_text.described(comparison, effect, written))
    return 0 if comparison.outcome == SAME else 1


def _seconds(typed: str) -> float:
    if not re.fullmatch(r"\d{1,5}(?:\.\d+)?", typed):
        raise ArgumentTypeError(f'"{typed}" is not a number of seconds')
    return float(typed)


def _effect(register: Register, proposed: Proposed, options: Namespace) -> Any:
    from calculations.analysis.effect import effect_of
    from calculations.cases.interface import CaseFile, ReadOptions

    reading = ReadOptions(
        arguments.pairs("--set", options.set),
        arguments.pairs("--map", options.map),
        options.timezone,
        options.period_ending,
    )
    files = [CaseFile(path.name, path) for path in options.inputs]
    return effect_of(register, proposed, files, reading, timezone.localdate())


def _write_cases(comparison: Comparison, root: Path) -> list[Path]:
    """A folder for each paragraph that differs."""
    folders = []
    for case_set in comparison.cases:
        name = f"{case_set.paragraph} part {case_set.part}" if case_set.part else case_set.paragraph
        folders.append(folder := root / re.sub(r"[^\w.]+", "-", name))
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            cause = f"The folder cannot be made: {(error.strerror or 'no reason given').lower()}."
            raise Refusal(Fault(cause, "Give --cases another folder.", Place(str(folder)))) from None
        for table in case_set.tables:
            arguments.write(folder / f"{table.name.replace(' ', '-')}.csv", table.as_csv().encode())
        if case_set.drafting:
            arguments.write(folder / "drafting.md", case_set.drafting.encode())
    return folders
