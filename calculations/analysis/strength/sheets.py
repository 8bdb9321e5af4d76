"""Generated cases as tables, and as a workbook for a tester to fill in."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import IO

from calculations.analysis.casebook import Casebook, KeySet
from calculations.analysis.definitions import inputs_of
from calculations.analysis.scenarios import Heading, Scenario, input_keys
from calculations.analysis.strength.generator import Generator
from calculations.analysis.strength.result import SLIP, VERSION, Aim, Strength
from calculations.analysis.tables import ExtraColumns, Table, tables_of
from calculations.code.keys import CASE, named_by
from calculations.engine.figures import figure
from calculations.exports.workbook import Value, Workbook

MOST_PURPOSES = 3


def case_tables(generator: Generator) -> tuple[Table, ...]:
    """With an empty `expected` and `system` column for each variable that a case is about."""
    targets = {rule.variable: rule.equation.target for rule, _ in generator.cases}
    scenarios = [_completed(witness.scenario, list(targets), generator) for _, witness in generator.cases]
    book = Casebook(scenarios, generator.text, generator.today)
    blanks: dict[KeySet, ExtraColumns] = defaultdict(dict)
    for variable, target in targets.items():
        for role in ("expected", "system"):
            blanks[book.widened(named_by(target))][f"{role} {variable}"] = lambda row: ""
    return tuple(tables_of(book, blanks))


def answers(generator: Generator) -> Iterator[str]:
    """What the text gives for the result that each case is about."""
    for rule, witness in generator.cases:
        side = generator.side(rule.variable, rule, witness.scenario.unit_type)
        value = figure(witness.value(side, rule.variable), generator.text.glossary.get(rule.variable))
        several = len(witness.book.rows(witness.keys)) > 1
        position = ", ".join(f"{key} {witness.point[key]} of the case" for key in sorted(witness.keys) if several)
        yield f"{rule.variable} is {value}" + (f" in {position}" if position else "")


def write_workbook(strength: Strength, target: Path | IO[bytes]) -> None:
    with Workbook(target) as book:
        for table in strength.cases:
            book.table(table.name.capitalize(), table.header, ([_cell(typed) for typed in row] for row in table.rows))
        book.notes("Notes", _notes(strength))


def _completed(scenario: Scenario, variables: Sequence[str], generator: Generator) -> Scenario:
    """A file has one set of columns, so each case needs the inputs of every variable in it, for its own unit type."""
    sides = []
    for variable in variables:
        rules = generator.definitions.applying(variable, scenario.unit_type)
        sides += [generator.side(variable, rule, scenario.unit_type) for rule in rules]
    keys = input_keys(sides, scenario.world)
    others = {Heading("", name): keys[name] for name in inputs_of(sides) if Heading("", name) not in scenario.keys}
    return replace(scenario, keys={**scenario.keys, **others})


def _cell(typed: str) -> Value:
    try:
        return Decimal(typed) if typed[-1:].isdigit() else typed or None
    except InvalidOperation:
        return typed


def _notes(strength: Strength) -> Iterator[str | tuple[str, str]]:
    yield f"Cases that close the gaps in a suite for {strength.subject}"
    steps = "Work out each expected value yourself, put the cases through the system, and enter its values."
    yield "What to do", f"{steps} Then upload this workbook as a new suite, judged by {strength.text}."
    yield "Inputs", "They are made up, so as to reach what the suite did not. Some are unusual on purpose."
    warning = "Copied into an expected column, they would only test the Code against itself."
    yield "Values below", f"They are taken from the Code's text, so they are no independent check. {warning}"
    for number, answer in enumerate(strength.answers, 1):
        purposes = [_purpose(aim) for aim in strength.aims if aim.case == number]
        if len(purposes) > MOST_PURPOSES + 1:
            purposes[MOST_PURPOSES:] = [f"It also closes {len(purposes) - MOST_PURPOSES} other gaps."]
        yield f"{CASE.title()} {number}", "\n".join([*purposes, f"Taken from the Code's text: {answer}."])


def _purpose(aim: Aim) -> str:
    if aim.kind == VERSION:
        return f"Tells the text after {aim.words} from the text before."
    return f"{aim.paragraph}: {'catches' if aim.kind == SLIP else 'reaches the place where'} {aim.words}."
