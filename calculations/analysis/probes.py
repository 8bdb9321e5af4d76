"""Conditions that hold just when a formula's working passes a certain place: a branch, an arm of Max, a boundary.

Each is itself a formula, so the engine can look for it in a tester's cases and Z3 can make a case for it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations

from calculations.analysis.words import said
from calculations.code.keys import key_of, keys_of
from calculations.drafting.tree import (
    Aggregate,
    Cases,
    Compare,
    Extreme,
    Logic,
    Node,
    Number,
    Solve,
    Unary,
    all_of,
    joined,
)

BRANCH, ARM, BOUNDARY = "branch", "arm", "boundary"
ZERO, ONE = Number(Fraction(0)), Number(Fraction(1))
ALWAYS = Compare("=", ONE, ONE)

ReachedWith = Callable[[Node], Node]
"""From a condition at some place in a formula, to the condition that the working gets there and finds it true."""


@dataclass(frozen=True)
class Probe:
    kind: str
    words: str
    condition: Node


def places(node: Node, reached_with: ReachedWith = lambda condition: condition) -> Iterator[tuple[Node, ReachedWith]]:
    """Every node, with what it takes for the working to reach it and for it to matter."""
    yield node, reached_with
    for child, step in _steps(node):
        yield from places(child, _through(reached_with, step))


def probes_in(formula: Node) -> list[Probe]:
    """A formula with nothing to choose between has the one branch."""
    probes = []
    for node, reached_with in places(formula):
        probes += [Probe(kind, words, reached_with(condition)) for kind, words, condition in _probes_at(node)]
    if not any(probe.kind == BRANCH for probe in probes):
        probes.insert(0, Probe(BRANCH, "the formula is used", ALWAYS))
    return list(dict.fromkeys(probes))


def none_of(conditions: Sequence[Node]) -> Node:
    return all_of(*(Unary("not", condition) for condition in conditions)) if conditions else ALWAYS


def for_some(node: Aggregate | Solve, condition: Node) -> Node:
    """That the condition holds for at least one member of the node's range."""
    if isinstance(node, Solve):
        return Compare("=", Solve(node.letter, condition, ONE), ONE)
    if keys_of().kind(key_of(node.letter)) == "event":
        # Events are the rows of what is summed, so the count must read that too.
        condition = all_of(condition, Logic("or", (ALWAYS, Compare("=", node.body, node.body))))
    return Compare(">", replace(node, function="count", body=all_of(ALWAYS, condition)), ZERO)


def _through(outer: ReachedWith, step: ReachedWith) -> ReachedWith:
    return lambda condition: outer(step(condition))


def _given(*guards: Node) -> ReachedWith:
    return lambda condition: all_of(*guards, condition)


def _steps(node: Node) -> Iterator[tuple[Node, ReachedWith]]:
    """Each child, with what it takes to get from the node to it."""
    match node:
        case Cases(conditions, values, otherwise):
            for at, (condition, value) in enumerate(zip(conditions, values, strict=True)):
                yield condition, _given(none_of(conditions[:at]))
                yield value, _given(none_of(conditions[:at]), condition)
            if otherwise:
                yield otherwise, _given(none_of(conditions))
        case Logic(word, operands):
            for at, operand in enumerate(operands):
                others = operands[:at] + operands[at + 1 :]
                yield operand, _given(*others) if word == "and" else _given(none_of(others))
        case Solve(_, condition, body):
            yield condition, lambda inner: for_some(node, inner)
            yield body, lambda inner: for_some(node, all_of(condition, inner))
        case Aggregate(_, _, _, body):
            yield body, lambda inner: for_some(node, inner)
            if node.condition:
                yield node.condition, lambda inner: for_some(replace(node, condition=None), inner)
            yield from ((limit, _given()) for limit in (node.first, node.last) if limit)
        case _:
            yield from ((child, _given()) for child in node.children())


def _probes_at(node: Node) -> Iterator[tuple[str, str, Node]]:
    match node:
        case Cases(conditions, _, otherwise):
            for at, condition in enumerate(conditions):
                yield BRANCH, f"{said(condition)} holds", all_of(none_of(conditions[:at]), condition)
            if otherwise:
                words = f"{said(conditions[0])} does not hold" if len(conditions) == 1 else "no condition holds"
                yield BRANCH, words, none_of(conditions)
        case Extreme(function, operands):
            for at, operand in enumerate(operands):
                yield ARM, f"{said(node)} takes {said(operand)}", _wins(node, at, ">" if function == "Max" else "<")
            for first, second in combinations(range(len(operands)), 2):
                tie = Compare("=", operands[first], operands[second])
                yield BOUNDARY, said(tie), all_of(tie, _wins(node, first, "≥" if function == "Max" else "≤"))
        case Unary("abs", operand):
            yield ARM, f"{said(operand)} is above zero", Compare(">", operand, ZERO)
            yield ARM, f"{said(operand)} is below zero", Compare("<", operand, ZERO)
        case Compare("<" | "≤" | "≥" | ">", left, right):
            yield BOUNDARY, said(edge := Compare("=", left, right)), edge


def _wins(node: Extreme, at: int, sign: str) -> Node:
    others = node.operands[:at] + node.operands[at + 1 :]
    return joined("and", [Compare(sign, node.operands[at], other) for other in others])  # type: ignore[arg-type]
