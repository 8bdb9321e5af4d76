import json
import sys
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from datetime import tzinfo
from io import BytesIO
from pathlib import Path
from typing import Any

from calculations.analysis.explainers import EXPLAINERS
from calculations.cases.interface import CaseFile, ReadOptions
from calculations.code.register import Register
from calculations.code.selection import Selector
from calculations.faults import Fault, Place, Refusal
from calculations.plain import to_plain
from calculations.progress import Progress
from calculations.verdicts.cautions import cautions
from calculations.verdicts.check import Outcome, run_check
from calculations.verdicts.request import Drafting, Request, read_tolerance
from semcompliance.cli import arguments, terminal
from semcompliance.cli.check_text import described
from semcompliance.cli.register import load_register
from semcompliance.reports import pango


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="CSV, workbooks, JSON, Parquet, XML or zip")
    subject = parser.add_mutually_exclusive_group(required=True)
    subject.add_argument("--clause", metavar="REF", help="a paragraph (G.14.2.4) or a section (F.18.7)")
    subject.add_argument("--drafting", type=Path, metavar="FILE", help="Markdown or Word drafting to run")
    text = parser.add_mutually_exclusive_group()
    text.add_argument("--as-of", metavar="DATE", help="judge by the text in force on this day, not on each row's own")
    text.add_argument("--before", default="", metavar="MOD", help="judge by the text that MOD was drafted against")
    text.add_argument("--after", default="", metavar="MOD", help="judge by that text with MOD applied")
    text.add_argument("--baseline", default="", metavar="NAME", help="judge by a published baseline")
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="one value for every row")
    parser.add_argument("--map", action="append", default=[], metavar="HEADER=COLUMN", help="what a header means")
    parser.add_argument("--tolerance", default="", metavar="X", help="how far two values may differ and still agree")
    parser.add_argument("--timezone", default="", metavar="ZONE", help="of times with no offset (default: Irish time)")
    parser.add_argument("--period-ending", action="store_true", help="each period's time is its end, not its start")
    parser.add_argument("--format", choices=["text", "json", "junit"], default="text")
    parser.add_argument("--results", type=Path, metavar="FILE", help="write a row for each result, as .csv or .xlsx")
    parser.add_argument("--formulas", type=Path, metavar="FILE", help="write a workbook that works out the results")
    parser.add_argument("--pdf", type=Path, metavar="FILE", help="write the report")
    parser.add_argument("--strength", action="store_true", help="say which branches and slips the cases would miss")
    parser.add_argument("--gaps", type=Path, metavar="FILE", help="write a workbook of cases that close those gaps")


def run(options: Namespace) -> int:
    request, register = _request(options), load_register()
    _refuse_unwritable(options)
    with terminal.progress() as progress:
        keep_results = bool(options.results or options.pdf or options.format == "junit")
        # A workbook of formulas and a suite's strength are made from all of a check's values at once.
        whole = bool(options.formulas or options.strength or options.gaps)
        outcome = run_check(register, request, progress, EXPLAINERS, keep_results=keep_results, whole=whole)
        _write_files(options, outcome, request, register, progress)
        more_json, more_lines = _strength(outcome, options.gaps) if options.strength or options.gaps else ({}, [])
    if options.format == "json":
        print(json.dumps(_as_json(outcome) | more_json, indent=2, default=asdict))
    elif options.format == "junit":
        from calculations.exports.junit import junit

        sys.stdout.buffer.write(f"{junit(outcome.summary, outcome.results(), _zone(outcome))}\n".encode())
    else:
        written = [f"Wrote {path}." for path in (options.results, options.formulas, options.pdf) if path]
        terminal.show([*described(outcome), *more_lines, *([""] if written else []), *written])
    return 0 if outcome.summary.clean else 1


def _request(options: Namespace) -> Request:
    names = [path.name for path in options.files]
    return Request(
        [CaseFile(path.name if names.count(path.name) == 1 else str(path), path) for path in options.files],
        _drafting(options.drafting) if options.drafting else options.clause,
        Selector(arguments.day("--as-of", options.as_of), options.before, options.after, options.baseline),
        ReadOptions(
            arguments.pairs("--set", options.set),
            arguments.pairs("--map", options.map),
            options.timezone,
            options.period_ending,
        ),
        read_tolerance(options.tolerance),
    )


def _drafting(path: Path) -> Drafting:
    from calculations.documents.read import read_drafting

    return Drafting(path.name, read_drafting(path.name, arguments.document(path)))


def _refuse_unwritable(options: Namespace) -> None:
    """Before a long check rather than after it."""
    if options.results and options.results.suffix.lower() not in (".csv", ".xlsx"):
        place = Place(str(options.results))
        raise Refusal(Fault("Results are written as CSV or XLSX.", "End the name with .csv or .xlsx.", place))
    read = {path.resolve() for path in (*options.files, options.drafting) if path}
    for target in filter(None, (options.results, options.formulas, options.pdf, options.gaps)):
        if target.resolve() in read:
            raise Refusal(Fault("Writing here would destroy an input.", "Choose another name.", Place(str(target))))
        if not target.parent.is_dir():
            raise Refusal(Fault("There is no such folder.", "Create it, or choose another.", Place(str(target.parent))))
    if options.pdf:
        pango.weasyprint()


def _write_files(
    options: Namespace, outcome: Outcome, request: Request, register: Register, progress: Progress
) -> None:
    if options.results:
        from calculations.exports.results import write_results

        progress("Writing the results", 0)
        kind = options.results.suffix[1:].lower()
        write_results(outcome.results(), outcome.summary, options.results, kind, _zone(outcome))
    if options.formulas:
        from calculations.exports.live.book import failing_first, write_live

        progress("Writing the formulas", 0)
        write_live(outcome, failing_first(outcome), workbook := BytesIO())
        arguments.write(options.formulas, workbook.getvalue())
    if options.pdf:
        from semcompliance.reports.testing import outcome_pdf

        progress("Writing the report", 0)
        arguments.write(options.pdf, outcome_pdf(outcome, request, register))


def _strength(outcome: Outcome, gaps: Path | None) -> tuple[dict[str, Any], list[str]]:
    from semcompliance.cli import check_strength

    strength = check_strength.assessed(outcome.judged, gaps)
    return {"strength": to_plain(strength)}, list(check_strength.described(strength, gaps))


def _zone(outcome: Outcome) -> tzinfo:
    return outcome.cases.tables.calendar.zone


def _as_json(outcome: Outcome) -> dict[str, Any]:
    summary = outcome.summary
    shown = ("headline", "subject", "text", "checks", "verdicts", "explanations", "notes", "variables", "inputs")
    traced = ("origins", "knock_on", "payments", "bindings")
    paragraphs = [
        {"paragraph": each.entry.label, "on_reading": bool(each.entry.reading), "verdicts": dict(each.verdicts)}
        for each in summary.provisions
    ]
    more = {"paragraphs": paragraphs, "second_opinions": summary.second_opinions}
    more |= {"cautions": cautions(summary), "concessions": summary.concessions}
    return {name: getattr(summary, name) for name in (*shown, *traced)} | more
