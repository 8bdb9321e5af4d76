"""Which formulas in a text define a symbol.

A paragraph may define it by name, or through a placeholder: a formula for XXXLF is a rule for QMLF, with QM written in
wherever it has XXX.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from weakref import WeakKeyDictionary

from calculations.code.entries import Paragraph, Provision
from calculations.code.reading import statement_of
from calculations.code.text import CodeText, number_order
from calculations.drafting import statements
from calculations.drafting.scanning import may_define, stem
from calculations.drafting.statements import Statement
from calculations.drafting.tree import Compare, Equation, Node, Number, Ranking, Symbol, Word
from calculations.engine.plan import Rule as Rule
from calculations.faults import Fault, Place, Refusal, listed, refuse_any


class Finder:
    """`candidates`, for asking about many variables in a whole Code."""

    def __init__(self, provisions: Iterable[Provision]) -> None:
        self._provisions = list(provisions)
        self._positions: dict[str | None, list[int]] = defaultdict(list)
        for position, provision in enumerate(self._provisions):
            # A paragraph with a placeholder may define anything, so it is filed under None.
            names = [None] if placeholder_of(provision) else may_define(provision.runnable_text)
            for name in names:
                self._positions[name].append(position)

    def of(self, variable: str) -> Iterator[Provision]:
        positions = sorted([*self._positions.get(stem(variable), ()), *self._positions.get(None, ())])
        return candidates((self._provisions[position] for position in positions), variable)


_finders: WeakKeyDictionary[CodeText, Finder] = WeakKeyDictionary()


def rules_for(text: CodeText, variable: str) -> tuple[Rule, ...]:
    """Refuses if a provision that seems to define the symbol cannot run."""
    return tuple(rule for rule in rules_and_starts(text, variable) if not rule.equation.target.moved)


def rules_and_starts(text: CodeText, symbol: str) -> tuple[Rule, ...]:
    if text not in _finders:
        _finders[text] = Finder(provisions_of(text))
    return _rules(text.overriding, text, symbol) or _rules(_finders[text].of(symbol), text, symbol)


def ranking_for(provision: Provision, text: CodeText, letters: Collection[str]) -> tuple[Paragraph, Ranking] | None:
    """The ranking that gives one of these letters its meaning: the paragraph's own, or its section's last before it."""
    if not isinstance(provision, Paragraph):
        return None
    for paragraph in reversed(_up_to(provision, text)):
        if "rank" not in paragraph.runnable_text.lower():
            continue
        for ranking in statement_of(paragraph, text).rankings:
            if ranking.position in letters:
                statement_to_run(paragraph, text)  # Words after a ranking may change it.
                return paragraph, ranking
    return None


def _up_to(provision: Paragraph, text: CodeText) -> list[Paragraph]:
    if provision in text.overriding:
        return list(text.overriding[: text.overriding.index(provision) + 1])
    section, place = number_order(provision.number)[:2], number_order(provision.number)
    ranking = (paragraph for paragraph in may_rank(text) if number_order(paragraph.number)[:2] == section)
    return [paragraph for paragraph in ranking if number_order(paragraph.number) <= place]


@lru_cache(maxsize=16)
def may_rank(text: CodeText) -> list[Paragraph]:
    return [paragraph for paragraph in text.paragraphs if "rank" in paragraph.runnable_text.lower()]


def _rules(provisions: Iterable[Provision], text: CodeText, variable: str) -> tuple[Rule, ...]:
    rules: list[Rule] = []
    for provision in candidates(provisions, variable):
        if (unit_types := _unit_types(provision, variable)) == frozenset():
            continue
        statement = statement_to_run(provision, text)
        for equation in (*statement.equations, *statement.starts):
            if (stands_for := filling(provision, equation.target.name, variable)) is not None:
                resolved = _with_choices(_filled(equation, placeholder_of(provision), stands_for), text, provision)
                rules.append(Rule(provision, resolved, unit_types, stands_for))
    return tuple(rules)


def provisions_of(text: CodeText) -> tuple[Provision, ...]:
    return (*text.paragraphs, *text.terms)


def statement_to_run(provision: Provision, text: CodeText | None) -> Statement:
    statement = statement_of(provision, text) if text else statements.read(provision.runnable_text)
    refuse_any(Fault(fault.quoted, fault.mend, Place(paragraph=provision.label)) for fault in statement.faults)
    return statement


def equations_of(provision: Provision, text: CodeText | None = None) -> tuple[Equation, ...]:
    return statement_to_run(provision, text).equations


def candidates(provisions: Iterable[Provision], variable: str) -> Iterator[Provision]:
    """Those that may define the variable, found without parsing."""
    for provision in provisions:
        names = may_define(provision.runnable_text)
        general = placeholder_of(provision) and any(filling(provision, name, variable) for name in names)
        if stem(variable) in names or general:
            yield provision


def drafts_for(provision: Provision, variable: str, text: CodeText | None = None) -> Iterator[Equation]:
    """The provision's formula for the variable, as far as it can be read."""
    statement = statement_of(provision, text) if text else statements.read(provision.runnable_text)
    for equation in (*statement.equations, *statement.starts):
        if (stands_for := filling(provision, equation.target.name, variable)) is not None:
            yield _filled(equation, placeholder_of(provision), stands_for)


def placeholder_of(provision: Provision) -> str:
    return provision.placeholder if isinstance(provision, Paragraph) else ""


def filling(provision: Provision, target: str, variable: str) -> str | None:
    """What the placeholder must stand for if `target` is to be `variable`: empty if it is so already."""
    placeholder = placeholder_of(provision)
    if not placeholder or placeholder not in target:
        return "" if target == variable else None
    prefix, _, suffix = target.partition(placeholder)
    match = re.fullmatch(rf"{re.escape(prefix)}([A-Za-z][A-Za-z0-9]*){re.escape(suffix)}", variable)
    return match[1] if match else None


def _unit_types(provision: Provision, variable: str) -> frozenset[str] | None:
    if not isinstance(provision, Paragraph) or not provision.applies_to:
        return None
    unit_types: set[str] = set()
    for scope in provision.applies_to:
        if scope.covers(variable):
            unit_types.update(scope.unit_types)
    return frozenset(unit_types)


def _filled(equation: Equation, placeholder: str, stands_for: str) -> Equation:
    def fill(node: Node) -> Node:
        return replace(node, name=node.name.replace(placeholder, stands_for)) if isinstance(node, Symbol) else node

    if not stands_for:
        return equation
    target = replace(equation.target, name=equation.target.name.replace(placeholder, stands_for))
    return Equation(target, equation.formula.rewrite(fill))


def _with_choices(equation: Equation, text: CodeText, provision: Provision) -> Equation:
    """A quoted word becomes its position among the choices of the symbol that it is compared with, or given to."""

    def position(word: Node, symbol: Node) -> Node:
        if not isinstance(word, Word):
            return word
        term = text.glossary.get(symbol.name) if isinstance(symbol, Symbol) else None
        if not term or word.text not in term.choices:
            mend = "List its choices in the glossary."
            if term and term.choices:
                mend = f"Use {listed(term.choices, 'or')}."
            cause = f'"{word.text}" is not a value that the glossary gives for the symbol beside it.'
            raise Refusal(Fault(cause, mend, Place(paragraph=provision.label)))
        return Number(Fraction(term.choices.index(word.text)), f'"{word.text}"')

    def compared(node: Node) -> Node:
        if not isinstance(node, Compare):
            return node
        return replace(node, left=position(node.left, node.right), right=position(node.right, node.left))

    formula = equation.formula.rewrite(compared).rewrite(lambda node: position(node, equation.target))
    return Equation(equation.target, formula)
