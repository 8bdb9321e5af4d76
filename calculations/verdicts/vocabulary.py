"""The columns that a check can use: those for its own text, and those for any other version that might explain it.

For `CIMB_uγ = PIMB_γ × QMLF_uγ`, the inputs are PIMB, QMLF and all that QMLF is calculated from, and the results are
CIMB and QMLF. A symbol that only an earlier version of the paragraph read is an input too.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date

from calculations.binding.outline import MAX_CHAIN, MAX_SYMBOLS
from calculations.binding.rules import Finder, drafts_for, filling, may_rank, placeholder_of, provisions_of
from calculations.binding.variables import letters_in
from calculations.cases.interface import ColumnVocabulary
from calculations.code.calendar import PERIODS, Calendar
from calculations.code.entries import Parameter, Provision
from calculations.code.keys import key_of, keys_of
from calculations.code.reading import sketch_of, statement_of
from calculations.code.register import Register
from calculations.code.text import CodeText
from calculations.drafting import changes, paragraphs
from calculations.drafting.tree import Aggregate, Equation, LastIn, Node, Solve, Symbol, unprimed
from calculations.verdicts.subject import Subject

_PLAUSIBLE_SYMBOL = re.compile(r"[A-Za-z][A-Za-z0-9]*")


def vocabulary(register: Register, subject: Subject, today: date) -> ColumnVocabulary:
    text = subject.text
    own: list[Equation] = []
    named: list[str] = []
    general: list[tuple[Provision, Equation]] = []
    for provision in subject.provisions:
        for equation in statement_of(provision, text).equations:
            own.append(equation)
            if _is_general(provision, equation):
                general.append((provision, equation))
            else:
                named.append(equation.target.name)

    def fits_placeholder(name: str) -> bool:
        return any(filling(provision, equation.target.name, name) for provision, equation in general)

    named += filter(fits_placeholder, text.glossary)
    in_text = _closure(provisions_of(text), named, text)
    results = {*named, *(equation.target.name for equation in in_text)}

    earlier = _earlier_drafting(subject)
    used_before = _symbols_in(equation.formula for equation in earlier)
    in_any_version = _closure(_every_version(register, text), [*named, *used_before], text)
    equations = [*in_any_version, *earlier, *(equation for _, equation in general)]
    in_use = _letters_in_all(equations)
    formulas = [*(equation.formula for equation in equations), *_ranked_by(subject, in_use)]
    inputs = set(_symbols_in(formulas)) - {placeholder_of(provision) for provision, _ in general}

    nodes: list[Node] = [equation.target for equation in equations]
    for formula in formulas:
        nodes += formula.walk()
    symbols = [node for node in nodes if isinstance(node, Symbol)]
    keys = keys_of(text.subscripts)
    variables = defaultdict(set)
    letters, counted = set(in_use), set[str]()
    for symbol in symbols:
        variables[symbol.name].add(frozenset(keys.of(subscript.letter) for subscript in symbol.subscripts))
        letters.update(unprimed(subscript.letter) for subscript in symbol.subscripts)
        counted.update(subscript.letter for subscript in symbol.moved)
    counted |= {node.letter for node in nodes if isinstance(node, Solve | LastIn)}
    within = {unprimed(node.within) for node in nodes if isinstance(node, Aggregate | LastIn) and node.within}
    calendar = Calendar.of(text, today)
    own_keys = set(map(keys.of, _letters_in_all([*in_text, *own])))
    only_pricing = own_keys.intersection(PERIODS) == {PERIODS[0]}
    return ColumnVocabulary(
        calendar,
        is_input=lambda name: name in inputs or bool(general and _PLAUSIBLE_SYMBOL.fullmatch(name)),
        is_result=lambda name: name in results or fits_placeholder(name),
        symbols=sorted(inputs | results),
        glossary=text.glossary,
        unit_types=text.unit_types,
        letters=frozenset(letters),
        sets=frozenset(within),
        counted_keys=frozenset(map(keys.of, counted)),
        period_minutes=calendar.pricing_minutes if only_pricing else calendar.settlement_minutes,
        daily_results=frozenset(equation.target.name for equation in equations if _is_daily(equation)),
        keys=keys,
        variables=dict(variables),
        profiles=frozenset(symbol.name for symbol in symbols if symbol.profile),
    )


def _every_version(register: Register, text: CodeText) -> list[Provision]:
    provisions = list(provisions_of(text))
    for version in (*register.baselines, *register.modifications):
        provisions += [entry for entry in getattr(version, "entries", ()) if not isinstance(entry, Parameter)]
    return provisions


def _ranked_by(subject: Subject, letters: Collection[str]) -> Iterator[Node]:
    """What is ranked, and by what, in each ranking whose position is one of these letters."""
    for provision in (*subject.provisions, *may_rank(subject.text)):
        for ranking in statement_of(provision, subject.text).rankings:
            if ranking.position in letters:
                yield ranking.ranked
                yield from (order.by for order in ranking.orders)


def _letters_in_all(equations: Iterable[Equation]) -> set[str]:
    return set().union(*map(letters_in, equations))


def _symbols_in(formulas: Iterable[Node]) -> Iterator[str]:
    for formula in formulas:
        for symbol in formula.symbols():
            yield symbol.name


def _is_daily(equation: Equation) -> bool:
    return {key_of(subscript.letter) for subscript in equation.target.subscripts} - {"participant"} == {"day"}


def _is_general(provision: Provision, equation: Equation) -> bool:
    return bool(placeholder_of(provision)) and placeholder_of(provision) in equation.target.name


def _earlier_drafting(subject: Subject) -> list[Equation]:
    """The formulas as they stood before the drafting's tracked changes."""
    equations: list[Equation] = []
    if subject.drafting:
        for part in paragraphs.split(changes.reject(subject.drafting.text)):
            equations += sketch_of(part.text).equations
    return equations


def _closure(provisions: Iterable[Provision], variables: list[str], text: CodeText) -> list[Equation]:
    """Every formula for these variables, and for the symbols in those, and so on."""
    finder = Finder(dict.fromkeys(provisions))
    names, seen = dict.fromkeys(variables), set(variables)
    equations: list[Equation] = []
    for _ in range(MAX_CHAIN):
        layer: list[Equation] = []
        for name in names:
            for provision in finder.of(name):
                layer += drafts_for(provision, name, text)
        read = _symbols_in(equation.formula for equation in layer)
        names = dict.fromkeys(name for name in read if name not in seen)
        seen.update(names)
        equations += layer
        if not names or len(seen) > MAX_SYMBOLS:
            break
    return equations
