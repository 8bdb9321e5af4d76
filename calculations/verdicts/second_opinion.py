"""Each paragraph's Python implementation, run on the inputs that the engine had, and compared with its answer."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import ceil

import numpy as np

from calculations.arithmetic import Value
from calculations.binding.results import domain
from calculations.binding.rules import placeholder_of
from calculations.code.implemented import implementations_of
from calculations.drafting.parser import parse, range_in
from calculations.drafting.tree import Aggregate, Node, Subscript, Symbol, is_condition
from calculations.engine import ranges
from calculations.engine.figures import figure
from calculations.engine.frames import Frame, positions
from calculations.engine.plan import Fold, Rule, Variable
from calculations.engine.vector import Gap, Vector, equal_to
from calculations.implementations.declare import Each, Implementation
from calculations.verdicts.judging import Judged
from calculations.verdicts.summary import SecondOpinion

SAMPLE = 1000
"""Past this many values of a variable, that many are taken, evenly spread."""
_ROOT_DIGITS = 30


def second_opinions(judged: Judged) -> Iterator[SecondOpinion]:
    for variable, rules in judged.outline.rules.items():
        for position, rule in enumerate(rules):
            for implementation in implementations_of(judged.setting.register, rule.provision):
                if _named(rule, implementation.gives) != variable.symbol:
                    continue
                frame = _frame(judged, variable)
                applying = equal_to(judged.code.calculation.applying(variable, frame), position)
                applies = range(frame.size) if applying.all() else np.flatnonzero(applying)
                chosen = _spread(len(applies), ceil(SAMPLE / judged.setting.partitions))
                sample = frame.take(np.array([applies[at] for at in chosen], int))
                if sample.size and (opinion := _opinion(judged, variable, rule, implementation, sample, len(applies))):
                    yield opinion


def _frame(judged: Judged, variable: Variable) -> Frame:
    """Its results, or else wherever its inputs have rows."""
    code = judged.code
    checked = (results.frame for results in judged.results.values() if results.target.variable == variable)
    return code.located(variable, next(checked, None) or domain(code.binding, code.calculation, variable))


def _spread(total: int, most: int) -> np.ndarray:
    return np.linspace(0, total - 1, min(total, most), dtype=np.int64)


def _named(rule: Rule, formula: str) -> str:
    return formula.replace(placeholder_of(rule.provision), rule.stands_for) if rule.stands_for else formula


def _opinion(
    judged: Judged, variable: Variable, rule: Rule, implementation: Implementation, frame: Frame, total: int
) -> SecondOpinion | None:
    drafted = {symbol.name: symbol for symbol in judged.outline.formula(rule).symbols()}
    takes: list[tuple[str | Each, Node]] = []
    wanted: list[Variable] = []
    for taken in implementation.takes:
        written = taken.formula if isinstance(taken, Each) else taken
        node = parse(_named(rule, written)).rewrite(partial(_as_drafted, drafted))
        takes.append((taken, node))
        wanted += [judged.outline.variables.read(variable, rule, symbol) for symbol in node.symbols()]
    known = {*judged.outline.rules, *judged.outline.leaves}
    if absent := [needed.symbol for needed in wanted if needed not in known]:
        judged.notes.append(
            f"The Python implementation of {rule.provision.label} was not run, as it needs {min(absent)}."
        )
        return None
    arguments = []
    for taken, node in takes:
        if isinstance(taken, Each):
            fold = judged.code.binding.expression(variable, rule, Aggregate("sum", *range_in(taken.over), node))
            assert isinstance(fold, Fold)
            arguments.append(_lists(judged, fold, node, frame))
        else:
            expression = judged.code.binding.expression(variable, rule, node)
            arguments.append(_plain(judged, node, judged.code.calculation.value(expression, frame)))
    values = judged.code.calculation.calculate(variable, frame)
    compared, differing = 0, []
    for row, (value, *given) in enumerate(zip(values.listed(), *arguments, strict=True)):
        if value is Gap.MISSING or any(isinstance(argument, Gap) for argument in given):
            continue
        compared += 1
        if (answer := _disagreement(implementation, given, value, values.inexact)) is not None:
            where = judged.tables.describe(frame.at(row)) or "the one case"
            differing.append(f"At {where} it {answer}, and the text gives {figure(value)}.")
    example = differing[0] if differing else ""
    return SecondOpinion(rule.provision.label, implementation.name, compared, total, len(differing), example)


def _as_drafted(read: Mapping[str, Symbol], node: Node) -> Node:
    """An implementation names a symbol with only the subscripts that it moves: `CDIFFCNPB_{γ-1}`."""
    if not isinstance(node, Symbol) or node.name not in read:
        return node
    moved = {subscript.letter: subscript for subscript in node.moved}
    letters = (subscript.letter for subscript in read[node.name].subscripts)
    return Symbol(node.name, tuple(moved.get(letter, Subscript(letter)) for letter in letters))


def _disagreement(
    implementation: Implementation, arguments: Sequence[object], value: Value, rooted: bool
) -> str | None:
    try:
        answer = implementation.function(*arguments)
        exact = Gap.UNDEFINED if answer is None else Fraction(answer)
    except Exception as error:  # Another package's code must not stop a check.
        return f"fails with {type(error).__name__}"
    if (rooted or isinstance(answer, Decimal)) and isinstance(exact, Fraction) and isinstance(value, Fraction):
        agrees = abs(exact - value) <= max(abs(value), 1) / 10**_ROOT_DIGITS
    else:
        agrees = exact == value
    return None if agrees else f"gives {figure(exact)}"


def _plain(judged: Judged, node: Node, values: Vector) -> list[object]:
    """As an implementation takes them: a condition or a flag as a bool, and a choice as its word."""
    term = judged.setting.subject.text.glossary.get(node.name) if isinstance(node, Symbol) else None

    exact = values.listed()
    if term and term.kind == "choice":
        return [value if isinstance(value, Gap) else figure(value, term) for value in exact]
    if is_condition(node) or (term and term.kind == "flag"):
        return [value if isinstance(value, Gap) else bool(value) for value in exact]
    return list(exact)


def _lists(judged: Judged, fold: Fold, node: Node, frame: Frame) -> list[object]:
    """For each row, the values of the terms in the order of their members."""
    calculation = judged.code.calculation
    calculation.locator.locate(fold.needs, frame)
    outer, group = frame.grouped(fold.needs)
    terms = ranges.terms(calculation, calculation.locator, fold.range, outer)
    values = _plain(judged, node, calculation.value(fold.term, terms.frame))
    lists: list[list[object]] = [[] for _ in range(outer.size)]
    members = terms.frame.keys.get(fold.range.slot)
    for row in range(len(values)) if members is None else np.argsort(members, kind="stable"):
        lists[terms.groups[row]].append(values[row])
    whole = []
    for gap, its_values in zip(terms.gaps, lists, strict=True):
        whole.append(not gap and not any(isinstance(value, Gap) for value in its_values))
    return [lists[at] if whole[at] else Gap.MISSING for at in positions(group, frame.size)]
