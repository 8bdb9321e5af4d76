"""The effect of a proposal on real inputs: its values before and after, in all, by unit and over time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from calculations.analysis.affected import affected_rules, changed_parameters
from calculations.analysis.proposed import Proposed
from calculations.analysis.totals import Totals, totals_of
from calculations.binding.binder import Binding
from calculations.binding.results import domain, values_at
from calculations.binding.rules import Rule, placeholder_of
from calculations.cases.interface import CaseFile, Cases, ReadOptions
from calculations.cases.read import read_cases
from calculations.code.register import Register
from calculations.code.selection import Selector
from calculations.code.text import CodeText
from calculations.engine.calculation import Calculation
from calculations.engine.plan import Variable
from calculations.engine.vector import Gap, Vector
from calculations.faults import Fault, Refusal, listed
from calculations.verdicts.eras import days_in, eras_over
from calculations.verdicts.request import Request
from calculations.verdicts.setting import Setting
from calculations.verdicts.subject import Subject
from calculations.verdicts.vocabulary import vocabulary

NOT_THESE_UNITS = Fault(
    "Nothing that the proposal changes applies to the units in the files.", "Check their unit_type."
)
_HIDES_A_CHANGE = "itself but not what it is made from, so a change to it does not show here."


@dataclass(frozen=True)
class Effect:
    """`calculations.plain` turns it to JSON and back."""

    subject: str
    variables: tuple[Totals, ...]
    notes: tuple[str, ...]

    @property
    def moved(self) -> list[Totals]:
        return [totals for totals in self.variables if totals.overall.changed]

    @property
    def headline(self) -> str:
        if not self.moved:
            names = listed((totals.variable for totals in self.variables), "or")
            if any(note.endswith(_HIDES_A_CHANGE) for note in self.notes):
                return f"These inputs cannot show whether {self.subject} changes {names}."
            return f"On these inputs {self.subject} changes no value of {names}."
        counts = []
        for totals in self.moved:
            counts.append(f"{totals.variable} in {totals.overall.changed:,} of {totals.overall.results:,}")
        return f"On these inputs {self.subject} changes {listed(counts)} results."


def effect_of(
    register: Register, proposed: Proposed, files: Sequence[CaseFile], options: ReadOptions, today: date
) -> Effect:
    """Every variable that the proposal may change and that the files have the inputs for. They need no results."""
    if not (rules := affected_rules(proposed)):
        raise Refusal(Fault(f"{proposed.name} changes no formula or parameter.", "It has no effect to work out."))
    provisions = tuple(dict.fromkeys(rule.provision for rule in rules))
    request = Request(files, proposed.name, Selector(as_of=today), options, today=today)
    known = vocabulary(register, Subject(proposed.name, proposed.after, provisions), today)
    cases = read_cases(files, known, options, None)

    def before_and_after(given: Cases) -> list[Setting]:
        rows = [column.rows for column in given.tables.columns()]
        settings = []
        for text in (proposed.before, proposed.after):
            subject = Subject(proposed.name, text, provisions)
            its_eras = eras_over(register, request, subject, days_in(given.tables, rows), set(known.symbols))
            settings.append(Setting(register, request, subject, given, its_eras))
        return settings

    names, refused = _runnable(_variables(rules, cases, proposed.after), before_and_after(cases))
    if not names:
        raise min(refused.values(), key=lambda refusal: len(refusal.faults), default=Refusal(NOT_THESE_UNITS))
    # A column for a value that the proposal changes would hide the change from everything that reads it.
    set_aside = [*names, *changed_parameters(proposed)]
    inputs = {name: column for name, column in cases.tables.inputs.items() if name not in set_aside}
    sides = before_and_after(replace(cases, tables=replace(cases.tables, inputs=inputs)))
    totals = tuple(_totals(name, [_bound(side, name) for side in sides], proposed.after) for name in names)
    return Effect(proposed.name, totals, (*_notes(refused, set_aside, cases, rules), *cases.notes))


def _variables(rules: Sequence[Rule], cases: Cases, text: CodeText) -> list[str]:
    """A paragraph about any variable is applied to each of the Code's quantities that the files give."""
    names = [rule.variable for rule in rules]
    for rule in rules:
        if rule.stands_for:
            made = (rule.variable.replace(rule.stands_for, given, 1) for given in cases.tables.inputs)
            names += [name for name in made if name in text.glossary]
    return list(dict.fromkeys(names))


def _runnable(symbols: Sequence[str], sides: Sequence[Setting]) -> tuple[list[str], dict[str, Refusal]]:
    """Those that both texts can bind and either gives for these units, and the reason for each that is refused."""
    runnable, refused = [], {}
    for symbol in symbols:
        try:
            bindings = [_bound(side, symbol) for side in sides]
        except Refusal as refusal:
            refused[symbol] = refusal
            continue
        if any(map(_has_a_rule, bindings)):
            runnable.append(symbol)
    return runnable, refused


def _bound(side: Setting, symbol: str) -> Binding:
    """Where a symbol has several variables for the same rows, the finest."""
    defined = side.variables.defined(symbol) or [Variable(symbol, frozenset())]
    widest = max(side.cases.tables.columns(), key=lambda column: len(column.rows.keys), default=None)
    return side.bind([side.family(symbol, widest, side.variables) if widest and len(defined) > 1 else defined[:1]])


def _target(binding: Binding) -> Variable:
    return binding.outline.targets[0]


def _has_a_rule(binding: Binding) -> bool:
    return bool(binding.outline.rules[_target(binding)])


def _is_a_running_total(binding: Binding) -> bool:
    target = _target(binding)
    return any(mention.moved and mention.variable == target for mention in binding.outline.mentions[target])


def _totals(symbol: str, bindings: Sequence[Binding], text: CodeText) -> Totals:
    sides = [(binding, Calculation(binding.plan)) for binding in bindings]
    frames = [domain(binding, calculation, _target(binding)) for binding, calculation in sides if _has_a_rule(binding)]
    frame = max(frames, key=lambda rows: (len(rows.keys), rows.size))

    def values(binding: Binding, calculation: Calculation) -> Vector:
        if not _has_a_rule(binding):
            return Vector.filled(Gap.UNDEFINED, frame.size)
        return values_at(binding, calculation, _target(binding), frame)

    before, after = (values(*side) for side in sides)
    running = any(map(_is_a_running_total, bindings))
    return totals_of(symbol, bindings[0].survey, frame, before, after, text, running=running)


def _notes(refused: dict[str, Refusal], set_aside: Sequence[str], cases: Cases, rules: Sequence[Rule]) -> Iterator[str]:
    given = cases.tables.inputs
    for name in filter(given.__contains__, set_aside):
        yield f"The files' own {name} is set aside, so that each text uses its own."
    for name in filter(given.__contains__, refused):
        yield f"The files give {name} {_HIDES_A_CHANGE}"
    named = {rule.variable for rule in rules if not placeholder_of(rule.provision)}
    if left_out := [name for name in refused if name in named and name not in given]:
        yield f"The files lack inputs for {listed(left_out)}, which the proposal may also change."
