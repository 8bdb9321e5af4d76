"""The fewest columns that test a paragraph, for a workbook template or a form."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from calculations.code.entries import Paragraph, Provision
from calculations.code.keys import KEY_OF_LETTER, in_display_order, key_of
from calculations.code.text import CodeText
from calculations.drafting.tree import Aggregate, Equation, Symbol
from calculations.engine.plan import Era, Plan
from calculations.engine.rules import drafts_for, equations_of, filling, placeholder_of
from calculations.faults import Refusal


@dataclass(frozen=True)
class Needs:
    keys: tuple[str, ...]
    """Key columns: the results' own, then `summed`."""
    inputs: tuple[str, ...]
    optional: tuple[str, ...]
    """Parameters that the register supplies today, and `opening X`."""
    sets: tuple[str, ...]
    """`H`, for a column `in H`."""
    results: tuple[str, ...]
    unit_types: tuple[str, ...]
    summed: tuple[str, ...] = ()
    """Keys that one result has many values of."""


def needs_of(text: CodeText, provisions: Sequence[Provision]) -> Needs:
    own = [equation for each in provisions for equation in _equations(text, each)]
    defined = list(dict.fromkeys(equation.target.name for equation in own))
    read = [symbol for equation in own for symbol in equation.formula.symbols()]
    scopes = [scope for each in provisions if isinstance(each, Paragraph) for scope in each.applies_to]
    unit_types = tuple(dict.fromkeys(each for scope in scopes for each in scope.unit_types))
    era = Era(date.today(), text)
    given = [name for name in dict.fromkeys(symbol.name for symbol in read) if name not in defined]
    plan = Plan.of([era], defined, given, unit_types[:1] or None)
    for name in list(given):  # Ask for nothing that follows from the rest, as a count does from the prices.
        rest = [each for each in given if each != name]
        with suppress(Refusal):
            leaner = Plan.of([era], defined, rest, unit_types[:1] or None)
            if all(leaf in rest or era.value_of(leaf) for leaf in leaner.leaves):
                plan, given = leaner, rest
    nodes = list(plan.nodes())
    sums = [node for node in nodes if isinstance(node, Aggregate)]
    stepped = (
        node.name
        for node in nodes
        if isinstance(node, Symbol)
        and any(each.offset < 0 and key_of(each.letter) not in plan.solved_keys for each in node.moved)
    )
    summed = in_display_order({key_of(node.letter) for node in sums})
    keys = {
        key_of(each.letter) for equation in own for each in equation.target.subscripts if each.letter in KEY_OF_LETTER
    }
    return Needs(
        keys=(*in_display_order(keys.difference(summed)), *summed),
        inputs=tuple(given),
        optional=(
            *(name for name in plan.leaves if name not in given),
            *(f"opening {name}" for name in dict.fromkeys(stepped)),
        ),
        sets=tuple(dict.fromkeys(node.within for node in sums if node.within and node.within not in KEY_OF_LETTER)),
        results=tuple(name for name in defined if all(each.name != name or each.moved for each in read))
        or tuple(defined),
        unit_types=unit_types,
        summed=summed,
    )


def _equations(text: CodeText, provision: Provision) -> list[Equation]:
    """A paragraph about any variable is shown with the first in the glossary that it can give."""
    found: list[Equation] = []
    for equation in equations_of(provision):
        stems = ((name, filling(provision, equation.target.name, name)) for name in text.glossary)
        example = (
            next((name for name, stem in stems if stem in text.glossary), None) if placeholder_of(provision) else None
        )
        found += drafts_for(provision, example) if example else [equation]
    return found
