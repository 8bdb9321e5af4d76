"""A comparison's examples as case files, a set for each paragraph that differs."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from functools import partial

from calculations.analysis.casebook import Casebook, KeySet, Row
from calculations.analysis.comparing.result import CaseSet
from calculations.analysis.comparing.verdict import Decided, Pair
from calculations.analysis.tables import ExtraColumns, tables_of, typed
from calculations.code.keys import named_by
from calculations.code.text import CodeText
from calculations.engine.figures import figure
from calculations.engine.vector import Gap
from calculations.verdicts.setting import FROM_THE_TEXT

SLIGHT_TOLERANCE = "0.000000001"


def case_set(name: str, examples: Sequence[Decided], text: CodeText, today: date, day: date | None) -> CaseSet:
    """A case for each example. They are dated if they need the parameters of another `day` than today."""
    scenarios = [example.decision.scenario for example in examples if example.decision.scenario]
    book = Casebook(scenarios, text, day or today, needs_dates=bool(day))
    extras: dict[KeySet, ExtraColumns] = defaultdict(dict)
    for example in examples:
        keys = book.widened(named_by(example.pair.rule.equation.target))
        header = _header(example.pair)
        extras[keys][f"expected {header}"] = partial(_expected, book, examples, header, keys)
    for columns in extras.values():
        if any(example.decision.slight for example in examples):
            columns["tolerance"] = lambda row: SLIGHT_TOLERANCE
        columns[FROM_THE_TEXT] = lambda row: f"expected values are those of {text.label}, and are no oracle"
    if day and not book.has_dates:
        extras[frozenset()]["day"] = lambda row: day.isoformat()
    return CaseSet(name, tuple(tables_of(book, extras)))


def _header(pair: Pair) -> str:
    """With its subscripts, where its symbol is several variables."""
    if len(pair.after.applying(pair.variable, pair.unit_type)) < 2:
        return pair.variable
    return str(pair.after.variables.target(pair.rule))


def _expected(book: Casebook, examples: Sequence[Decided], header: str, keys: KeySet, row: Row) -> str:
    """Each case is about one variable, and leaves the others blank."""
    case, _ = row
    pair, decision = examples[case].pair, examples[case].decision
    if _header(pair) != header:
        return ""
    value = book.calculate(decision.after or {}, pair.variable, [row], keys)[0]
    return "" if value is Gap.MISSING else typed(figure(value, book.text.glossary.get(pair.variable)).rstrip("…"))
