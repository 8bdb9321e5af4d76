"""Who was overpaid or underpaid, and by how much.

A wrong premium shows again in its day's total and its week's document. So that each euro is counted once, only the last
amounts in the chain are added up. As in the Code, a positive amount is paid to the participant.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from calculations.code.keys import CASE
from calculations.engine import times
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.frames import Frame, alike, positions
from calculations.engine.plan import Variable
from calculations.engine.tables import BLANK, UNKNOWN
from calculations.engine.vector import Integers
from calculations.verdicts.claims import unit_of
from calculations.verdicts.judging import INCOMPLETE, Judged, Results
from calculations.verdicts.summary import Payment, Payments

MOST_LISTED = 200
PARTICIPANT, BILLING_PERIOD = "participant", "billing_period"
_PAYMENT_OR_CHARGE = re.compile(r"C[A-Z]")
_NOT_PAID = re.compile(r"limit|cover|exposure|cumulative", re.IGNORECASE)


@dataclass(frozen=True)
class Paid:
    """The differences in one partition, before any are rounded or left out."""

    measured_on: tuple[str, ...] = ()
    differences: tuple[Payment, ...] = ()


def paid(judged: Judged) -> Paid:
    if not any(results.diverging.any() for results in judged.results.values()):
        return Paid()
    counted = _last_amounts(judged)
    differences: list[Payment] = []
    for results in counted:
        differences += _differences(judged, results)
    return Paid(tuple(results.variable for results in counted), tuple(differences))


def payments(partitions: Sequence[Paid]) -> Payments | None:
    """None where no amount that is paid to anyone differs."""
    totals: dict[tuple[str, str], float] = defaultdict(float)
    for partition in partitions:
        for difference in partition.differences:
            totals[difference.payee, difference.billing_period] += difference.amount
    owed = [Payment(*whose, round(total, 2)) for whose, total in totals.items() if round(total, 2)]
    if not owed:
        return None
    return Payments(
        measured_on=tuple(dict.fromkeys(chain.from_iterable(partition.measured_on for partition in partitions))),
        largest=tuple(sorted(owed, key=lambda payment: -abs(payment.amount))[:MOST_LISTED]),
        count=len(owed),
        overpaid=round(sum(payment.amount for payment in owed if payment.amount > 0), 2),
        underpaid=round(sum(-payment.amount for payment in owed if payment.amount < 0), 2),
    )


def _last_amounts(judged: Judged) -> list[Results]:
    """Those that no other amount takes in. A total with gaps in it gives way to its parts."""
    amounts = [results for results in judged.results.values() if _is_paid(judged, results)]
    beneath = {results: set(judged.outline.beneath(results.target.variable)) for results in amounts}
    turns = list(chain.from_iterable(judged.outline.in_order))

    def takes_in(total: Results, part: Results) -> bool:
        if total is part:
            return False
        # In a recurrence each rests on the other, and the one that is calculated later is the amount.
        return any(
            variable in beneath[total] and turns.index(variable) < turns.index(total.target.variable)
            for variable in part.target.family
        )

    def gives_way(total: Results) -> bool:
        return bool((total.verdicts == INCOMPLETE).any()) and any(takes_in(total, part) for part in amounts)

    whole = [total for total in amounts if not gives_way(total)]
    return [part for part in whole if not any(takes_in(total, part) for total in whole)]


def _is_paid(judged: Judged, results: Results) -> bool:
    text = judged.setting.subject.text
    term = text.glossary.get(results.symbol)
    money = unit_of(text, results.symbol) == "€" and bool(_PAYMENT_OR_CHARGE.match(results.symbol))
    only_a_measure = bool(term and _NOT_PAID.search(term.name)) or _is_running_total(judged, results.target.variable)
    return money and results.claims.has_system and not only_a_measure


def _is_running_total(judged: Judged, variable: Variable) -> bool:
    return any(mention.earlier and mention.variable == variable for mention in judged.outline.mentions[variable])


def _differences(judged: Judged, results: Results) -> Iterator[Payment]:
    rows = np.flatnonzero(results.diverging)
    amounts = vectors.binary("-", results.observed.take(rows), results.code.take(rows)).floats()
    frame, amounts = results.frame.take(rows[np.isfinite(amounts)]), amounts[np.isfinite(amounts)]
    keys = judged.code.binding.survey.keys
    standing = keys.finest_first([key for key in frame.keys if keys.kind(key) == "standing"])
    if not frame.size or not standing:
        return
    whose = frame.with_keys({key: _container(judged, frame, key) for key in (PARTICIPANT, BILLING_PERIOD)})
    # Cases are separate worlds, so an overpayment in one must not cancel an underpayment in another.
    index = whose.index({*standing, PARTICIPANT, BILLING_PERIOD, *({CASE} & frame.keys.keys())})
    for row, total in zip(index.first, np.bincount(index.group, amounts), strict=True):
        labels = {key: judged.tables.label(key, member) for key, member in whose.at(row).items()}
        # Where the files do not say whose a unit is, the unit is named.
        if payee := next(filter(None, (labels[key] for key in (PARTICIPANT, *standing))), None):
            yield Payment(_in_its_case(payee, labels.get(CASE, "")), labels[BILLING_PERIOD], float(total))


def _in_its_case(payee: str, case: str) -> str:
    if not case:
        return payee
    return f"{payee} ({case})" if case.lower().startswith(CASE) else f"{payee} (case {case})"


def _container(judged: Judged, frame: Frame, key: str) -> Integers:
    """Each row's participant or Billing Period. It is unknown for a row that has none, or more than one."""
    survey = judged.code.binding.survey
    if key in frame.keys:
        return frame[key]
    time = survey.finest_time(frame.keys)
    if time and survey.by_calendar(time, key):
        return times.containing(judged.tables.calendar, key, time, frame[time])
    if not any(survey.contains(key, inner) for inner in frame.keys):
        return np.full(frame.size, UNKNOWN, np.int32)
    pairs = survey.with_key(frame, key)
    index = pairs.index(frame.keys)
    pairs = pairs.where((index.sizes[index.group] == 1) & (pairs[key] != BLANK))
    rows = positions(frame.rows_in(pairs, alike(frame.keys)), frame.size)
    # A row that has no pair is at -1, which picks the UNKNOWN at the end.
    return np.append(pairs[key], UNKNOWN)[rows]
