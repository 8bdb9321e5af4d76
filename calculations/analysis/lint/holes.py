"""Inputs for which a formula gives no value, or two, and cases that no input reaches.

Each of the first two kinds comes with an example that the engine has confirmed.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

from calculations.analysis.definitions import as_drafted
from calculations.analysis.lint.draft import Draft, first_name, running
from calculations.analysis.lint.findings import Finding, LintRule
from calculations.analysis.lint.stated import within_stated_ranges
from calculations.analysis.probes import ALWAYS, ONE, ZERO, none_of, places
from calculations.analysis.solving.witnesses import CaseFinder
from calculations.analysis.tables import in_words
from calculations.analysis.words import said
from calculations.binding.rules import Rule
from calculations.drafting.tree import Aggregate, Binary, Call, Cases, Compare, Node, Number, Solve, Unary, all_of

_IN_ORDER = re.compile(r"\b(?:else|otherwise)\W+(?:\(\w+\)\W*)?(?:if|where|when)\b|\|[ :]*--", re.IGNORECASE)
"""In a table, too, the first row that holds gives the value. An interpretation is written to be run that way."""
_A_COUNT = re.compile(r"\b(?:number|count) of\b", re.IGNORECASE)


@dataclass(frozen=True)
class _Hole:
    rule: LintRule
    condition: Node
    cause: str
    """Follows the variable's name."""
    mend: str
    caution: bool = False


def holes(rule: Rule, finder: CaseFinder) -> Iterator[Finding]:
    """Raises `Undecided`."""
    definitions, name = finder.definitions, as_drafted(rule)
    draft = running(rule.provision, definitions.text)
    finder = replace(finder, unit_type=definitions.unit_types_of(rule)[0])
    side = definitions.entangled({rule.variable: rule}, finder.unit_type)
    inputs = {symbol.name for symbol in rule.equation.formula.symbols()} - side.keys()
    given_counts = {name for name in inputs if name == "N" or _A_COUNT.search(draft.description(name))}
    for node, reached_with in places(rule.equation.formula):
        for hole in _holes_at(node, draft, given_counts):
            condition = reached_with(within_stated_ranges(hole.condition, draft, definitions.text))
            if witness := finder.meeting(side, rule, condition):
                culprit = first_name(hole.condition, name)
                position = draft.place_as_divisor(culprit) if isinstance(node, Binary) else draft.place_of(culprit)
                cause, example = f"{name} {hole.cause}.", in_words(witness.book)
                yield draft.finding(hole.rule, cause, hole.mend, position, len(culprit), example, hole.caution)


def unreachable(rule: Rule, finder: CaseFinder) -> Iterator[Finding]:
    """Cases that are proved never to be taken. Raises `Undecided`."""
    text, name = finder.definitions.text, as_drafted(rule)
    draft = running(rule.provision, text)

    def never(condition: Node) -> bool:
        return finder.never({}, rule, within_stated_ranges(condition, draft, text))

    for node, reached_with in places(rule.equation.formula):
        if not isinstance(node, Cases):
            continue
        for turn, condition in enumerate(node.conditions):
            taken = all_of(none_of(node.conditions[:turn]), condition)
            is_dead = never(taken) or (reached_with(taken) != taken and never(reached_with(taken)))
            # Cases inside a case that is never taken are no second fault.
            if is_dead and not never(reached_with(ALWAYS)):
                why = "it can never hold" if never(condition) else "the conditions before it leave no such inputs"
                cause = f"{name} never takes the case for {said(condition)}: {why}."
                mend = "Correct the condition, or put the cases in another order."
                yield draft.about(first_name(condition, name), LintRule.UNREACHABLE_BRANCH, cause, mend)


def _holes_at(node: Node, draft: Draft, given_counts: set[str]) -> Iterator[_Hole]:
    match node:
        case Cases():
            yield from _in_cases(node, ordered=draft.in_reading or bool(_IN_ORDER.search(draft.text)))
        case Solve(letter, condition, _):
            cause = f"has no value where no {letter} satisfies {said(condition)}"
            yield _Hole(LintRule.NO_VALUE, _none_fits(node), cause, "Say what the value is outside that range.")
        case Unary("sqrt", operand):
            # A count that is given as an input may be at odds with the values counted, which no real case is.
            rests_on_a_count = any(symbol.name in given_counts for symbol in operand.symbols())
            cause = "has no value where the number under its square root is negative"
            mend = "Correct the formula, or say what then applies."
            yield _Hole(LintRule.NO_VALUE, Compare("<", operand, ZERO), cause, mend, caution=rests_on_a_count)
        case Binary("/", _, divisor) | Call("Mod", (_, divisor)) if (
            not isinstance(divisor, Number) or not divisor.value
        ):
            cause, mend = f"has no value where {said(divisor)} is zero", "If that can happen, say what then applies."
            is_zero = Compare("=", divisor, ZERO)
            yield _Hole(LintRule.NO_VALUE, is_zero, cause, mend, caution=not isinstance(divisor, Number))


def _in_cases(node: Cases, ordered: bool) -> Iterator[_Hole]:
    if not node.otherwise:
        cause, mend = "has no value where none of its conditions holds", 'Widen a condition, or add an "otherwise".'
        yield _Hole(LintRule.UNCOVERED_CASE, none_of(node.conditions), cause, mend)
    if ordered:
        return
    for (first, first_value), (second, second_value) in combinations(zip(node.conditions, node.values, strict=True), 2):
        clash = all_of(first, second, Compare("≠", first_value, second_value))
        cause = f"has two values where both {said(first)} and {said(second)} hold"
        mend = 'Make the conditions exclude each other, or put them in order with "else if".'
        # With an "otherwise" at the end, a list of cases is often meant to be read from the top.
        yield _Hole(LintRule.OVERLAPPING_CASES, clash, cause, mend, caution=bool(node.otherwise))


def _none_fits(node: Solve) -> Node:
    """On a curve of two points or more, since a single point is no curve."""
    fitting = Aggregate("count", node.letter, None, all_of(ALWAYS, node.condition))
    points = Aggregate("count", node.letter, None, ONE)
    return all_of(Compare("=", fitting, ZERO), Compare(">", points, ONE))
