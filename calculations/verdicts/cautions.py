"""What weakens a check's conclusion, in sentences that go wherever its headline does."""

import re
from collections.abc import Iterable

from calculations.code.entries import Provision
from calculations.faults import counted, listed
from calculations.verdicts.summary import Concession, Summary

_NOT_THE_SYSTEMS = re.compile(r"\W*(expected|oracle|code)(\b|_)", re.IGNORECASE)
"""How templates, generated cases and exported results head the values that are the tester's or the Code's own."""
_REBUILT = re.compile(r"^The formulas? (?:is|are) taken from ([^,.\n]+)", re.MULTILINE)


def cautions(summary: Summary) -> list[str]:
    with_results = [used.entry for used in summary.provisions if used.verdicts or not used.tested]
    return [
        *about_borrowing(borrowed_headers(summary)),
        *map(about_concession, summary.concessions),
        *about_rebuilding(with_results),
    ]


def about_rebuilding(provisions: Iterable[Provision]) -> list[str]:
    """A summary says so where its formulas are not copied from the Code, and the Code's own wording replaces that."""
    labels_by_origin: dict[str, dict[str, None]] = {}
    for provision in provisions:
        if provision.summary and (rebuilt := _REBUILT.search(provision.text)):
            labels_by_origin.setdefault(rebuilt[1], {})[provision.label] = None
    return [
        f"The algebra of {listed(labels)} was rebuilt from {origin}, and has not been checked against the Code."
        for origin, labels in labels_by_origin.items()
    ]


def borrowed_headers(summary: Summary) -> list[str]:
    """The columns that were mapped to the system's output, although their headers say that they are not."""
    as_system = (column.header for column in summary.columns if column.meaning.split(" ")[0] == "system")
    return list(dict.fromkeys(filter(_NOT_THE_SYSTEMS.match, as_system)))


def about_borrowing(headers: Iterable[str]) -> list[str]:
    if not (quoted := listed(f'"{header}"' for header in headers)):
        return []
    return [
        f"What is read as the system's output is headed {quoted}. "
        "The Code's or the tester's own values are no evidence about the system."
    ]


def about_concession(concession: Concession) -> str:
    if concession.kind == "tolerance":
        conceded = f"The tolerance is wider than the default: {concession.detail}."
    else:
        conceded = f"The cases override the register's value of {concession.detail}."
    if concession.passing is None:
        return f"{conceded} How many results conform only because of that is not known."
    if not concession.passing:
        return f"{conceded} No result conforms only because of that."
    verb = "conforms" if concession.passing == 1 else "conform"
    return f"{conceded} {counted(concession.passing, 'result')} {verb} only because of that."
