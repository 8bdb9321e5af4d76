"""What a small world cannot stand for. A search there would answer another question than the one that was asked."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from calculations.analysis.definitions import Side, ranking_of, reads, rules_of
from calculations.analysis.solving.operations import Undecided
from calculations.binding.rules import Rule, rules_and_starts
from calculations.binding.variables import letters_in
from calculations.code.keys import key_of, keys_of
from calculations.code.text import CodeText
from calculations.drafting.tree import Aggregate, Integral, Position, Symbol, unprimed
from calculations.faults import Refusal, listed


def refuse_what_cannot_be_laid_out(sides: Sequence[Side], text: CodeText) -> None:
    """Raises `Undecided`, naming the first such thing."""
    obstacles: list[str] = []
    for rule in rules_of(sides):
        obstacles += _in_a_rule(rule, text)
    for side in sides:
        obstacles += _in_a_side(side, text)
    if obstacles:
        raise Undecided(f"The search for a case does not follow {obstacles[0]}.")


def _in_a_rule(rule: Rule, text: CodeText) -> Iterator[str]:
    if ranking_of(rule, text):
        yield "a ranking"
    for node in (rule.equation.target, *rule.equation.formula.walk()):
        match node:
            case Integral() | Symbol(profile=True):
                yield "a profile"
            case Aggregate(covering=str()):
                yield "a range of the members that cover a time"
            case Aggregate() if node.first or node.last:
                yield "a range with limits"
            case Aggregate(letter=letter) | Position(letter) if letter != unprimed(letter):
                yield f"a second member of one key, {letter}"
            case Symbol() if node.moved and _has_a_start(node.name, text):
                yield f"the starting value of {node.name}"


def _in_a_side(side: Side, text: CodeText) -> Iterator[str]:
    keys, rules = keys_of(text.subscripts), rules_of([side])
    # A small world has one kind of unit and one kind of period, so u is v there, and φ is γ.
    sharing = defaultdict(set)
    for rule in rules:
        for letter in letters_in(rule.equation):
            sharing[key_of(letter)].add(letter)
    yield from (f"{listed(sorted(letters))} together" for letters in sharing.values() if len(letters) > 1)

    # XXX takes the subscripts of whatever it stands for.
    particular = [rule for rule in rules if not rule.stands_for]
    variables = defaultdict(set)
    for symbol in (*reads(particular), *(rule.equation.target for rule in particular)):
        if symbol.subscripts:
            variables[symbol.name].add(frozenset(keys.of(subscript.letter) for subscript in symbol.subscripts))
    yield from (f"two variables of the symbol {name}" for name, spelt in variables.items() if len(spelt) > 1)


def _has_a_start(symbol: str, text: CodeText) -> bool:
    try:
        return any(rule.equation.target.moved for rule in rules_and_starts(text, symbol))
    except Refusal:
        return False
