"""A check's outcome for a person at a terminal."""

from collections.abc import Iterator

from calculations.faults import counted, listed
from calculations.verdicts.cautions import cautions
from calculations.verdicts.headline import traced
from calculations.verdicts.outcome import WORST_SHOWN, Outcome
from calculations.verdicts.summary import Summary, Verdict

SHOWN = 10


def described(outcome: Outcome) -> Iterator[str]:
    summary = outcome.summary
    yield summary.headline
    yield from cautions(summary)
    sections = {
        "Where it first goes wrong:": _origins(summary),
        "Who was overpaid or underpaid:": _payments(summary),
        f"{summary.subject}, judged by {summary.text}:": _counts(summary),
        "Differences from the Code:": _sizes(summary),
        "Explanations:": (f"{each.cause}: {counted(each.checks, 'result')}" for each in summary.explanations),
        "Results that do not conform, largest first:": _worst(outcome),
        "Inputs that the files do not give:": _inputs(summary),
        "Notes:": summary.notes,
    }
    for heading, section in sections.items():
        if lines := [f"  {line}" for line in section]:
            yield from ("", heading, *lines)


def _origins(summary: Summary) -> Iterator[str]:
    if summary.knock_on:
        yield traced(summary)
    for origin in summary.origins:
        yield f"{origin.variable}{origin.paragraphs and f' in {origin.paragraphs}'}: {origin.extent}."


def _payments(summary: Summary) -> Iterator[str]:
    if not (payments := summary.payments):
        return
    for payment in payments.largest[:SHOWN]:
        when = payment.billing_period and f", Billing Period {payment.billing_period}"
        yield f"{payment.payee}{when}: {'overpaid' if payment.amount > 0 else 'underpaid'} €{abs(payment.amount):,.2f}"
    if payments.count > 1:
        more = f", with {payments.count - SHOWN:,} more" if payments.count > SHOWN else ""
        yield f"In all{more}: €{payments.overpaid:,.2f} overpaid and €{payments.underpaid:,.2f} underpaid."
    yield f"Measured on {listed(payments.measured_on)}, so that each euro is counted once."


def _counts(summary: Summary) -> Iterator[str]:
    width = len(f"{summary.checks:,}")
    return (f"{count:{width},}  {Verdict(verdict).label}" for verdict, count in summary.verdicts.items())


def _sizes(summary: Summary) -> Iterator[str]:
    for each in summary.variables:
        if each.gross and not each.flag:
            sizes = f"net {each.net:+,.12g}, gross {each.gross:,.12g}, largest {each.largest:,.12g}"
            yield f"{each.variable}{each.unit and f' ({each.unit})'}: {sizes}"


def _worst(outcome: Outcome) -> Iterator[str]:
    for each in outcome.worst():
        values = {"Code": each.code, "expected": each.expected, "system": each.system}
        yield f"{each.variable}{each.key and f', {each.key}'}: {each.verdict.label}"
        yield f"    {', '.join(f'{name} {value}' for name, value in values.items() if value)}. {each.reason}".rstrip()
    if (more := outcome.summary.checks - outcome.summary.verdicts.get(Verdict.CONFORMS, 0) - WORST_SHOWN) > 0:
        yield f"And {more:,} more. Add --results FILE.xlsx for every result."


def _inputs(summary: Summary) -> Iterator[str]:
    for each in summary.inputs:
        if each.origin == "calculated":
            yield f"{each.symbol} is calculated by {each.detail}."
        elif each.origin == "parameter":
            yield f"{each.symbol} is the register's parameter: {each.detail}."
