"""The fewest columns that test a paragraph, for a workbook template or a form.

For `X_uγ = P_γ × Σ_o Q_uoγ` the keys are unit and period and then the acceptance, which is summed. The inputs are P and
Q, of which Q is listed for each acceptance. The result is X.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

from calculations.binding.outline import Outline
from calculations.binding.rules import drafts_for, equations_of, filling, placeholder_of
from calculations.binding.variables import Era, Variables, letters_in, ranked_letters
from calculations.code.entries import Paragraph, Provision
from calculations.code.keys import INSTANT, SPAN, Keys, in_display_order, keys_of
from calculations.code.text import CodeText
from calculations.drafting.tree import Aggregate, Equation, Ranking, Solve, Subscript, Symbol, unprimed
from calculations.engine.plan import Variable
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
    listed: tuple[str, ...] = ()
    """The inputs that have a value for each of those."""


def needs_of(text: CodeText, provisions: Sequence[Provision]) -> Needs:
    own: list[Equation] = []
    letters: set[str] = set()
    for provision in provisions:
        own += _equations(text, provision)
    for equation in own:
        letters |= letters_in(equation)
    has_periods = "period" in map(keys_of(text.subscripts).of, letters)
    keys = keys_of(text.subscripts, period_is_pricing=not has_periods)
    unit_types = _unit_types(provisions)
    outline = _leanest(Variables([Era(date.today(), text)], keys), own, provisions, unit_types[:1] or None)

    sums = [node for node in outline.nodes() if isinstance(node, Aggregate)]
    profiles = {node.name for node in outline.nodes() if isinstance(node, Symbol) and node.profile}
    ranged = _ranged_keys(outline, keys) | ({INSTANT} if profiles else set())
    summed = in_display_order(ranged) + (SPAN if any(node.covering for node in sums) else ())
    ranks = {keys.of(ranking.position) for ranking in _rankings(outline)}
    result_keys = _result_keys(own, keys).difference(summed, ranks)
    sets = (node.within for node in sums if node.within and unprimed(node.within) not in keys.letters)
    return Needs(
        keys=(*in_display_order(result_keys), *summed),
        inputs=tuple(dict.fromkeys(variable.symbol for variable in outline.given)),
        optional=(*outline.parameters, *(f"opening {name}" for name in dict.fromkeys(_needing_openings(outline)))),
        sets=tuple(dict.fromkeys(sets)),
        results=tuple(dict.fromkeys(variable.symbol for variable in _last_results(outline, ranged))),
        unit_types=unit_types,
        summed=summed,
        listed=tuple(given.symbol for given in outline.given if given.symbol in profiles or given.keys & ranged),
    )


def _unit_types(provisions: Sequence[Provision]) -> tuple[str, ...]:
    names: list[str] = []
    for provision in provisions:
        if isinstance(provision, Paragraph):
            for scope in provision.applies_to:
                names += scope.unit_types
    return tuple(dict.fromkeys(names))


def _result_keys(equations: Sequence[Equation], keys: Keys) -> set[str]:
    letters: set[str] = set()
    for equation in equations:
        letters.update(subscript.letter for subscript in equation.target.subscripts)
    return {keys.of(letter) for letter in letters if letter in keys.letters}


def _rankings(outline: Outline) -> list[Ranking]:
    return [ranked.ranking for ranked in map(outline.variables.ranking, outline.all_rules()) if ranked]


def _moves(outline: Outline) -> Iterator[tuple[Symbol, Subscript]]:
    """Each subscript that is offset or fixed, except those that are solved for."""
    solved = {node.letter for node in outline.nodes() if isinstance(node, Solve)}
    for node in outline.nodes():
        if isinstance(node, Symbol):
            yield from ((node, subscript) for subscript in node.moved if subscript.letter not in solved)


def _ranged_keys(outline: Outline, keys: Keys) -> set[str]:
    """The keys of which one result reads several members: by a sum, by a ranking, or as X_(k=1) does."""
    rankings = _rankings(outline)
    ranged = {keys.of(node.letter) for node in outline.nodes() if isinstance(node, Aggregate)}
    # A position in a ranking has no column. What is ranked has.
    ranged -= {keys.of(ranking.position) for ranking in rankings}
    for ranking in rankings:
        ranged.update(map(keys.of, ranked_letters(ranking)))
    if not rankings:
        ranged.update(keys.of(subscript.letter) for _, subscript in _moves(outline) if subscript.at)
    return ranged


def _needing_openings(outline: Outline) -> list[str]:
    """The symbols that are read at an earlier member, and have no formula for their starting value."""
    started = {variable.symbol for variable in outline.rules if variable.starting}
    stepped_back = [symbol.name for symbol, subscript in _moves(outline) if subscript.offset < 0]
    return [name for name in stepped_back if name not in started]


def _last_results(outline: Outline, ranged: set[str]) -> Sequence[Variable]:
    """Those that no other formula reads, and of those the ones that have a single value in a case, if there are any."""
    read = {mention.variable for mention in outline.mentions_by(outline.rules) if not mention.moved}
    unread = [variable for variable in outline.targets if variable not in read]
    single = [variable for variable in unread if not variable.keys & ranged]
    return single or unread or outline.targets


def _leanest(
    variables: Variables, own: Sequence[Equation], provisions: Sequence[Provision], unit_types: Sequence[str] | None
) -> Outline:
    """Asks for nothing that follows from the rest, as a count does from the prices."""
    defined: dict[Variable, None] = {}
    read: dict[Variable, None] = {}
    for symbol in dict.fromkeys(equation.target.name for equation in own):
        for variable in variables.defined(symbol):
            for owner in (variable, replace(variable, starting=True)):
                for rule in variables.rules(owner):
                    if rule.provision in provisions:
                        defined[variable] = None
                        read |= dict.fromkeys(mention.variable for mention in variables.mentions(owner, rule))
    families = [[variable] for variable in defined]
    given = [variable for variable in read if variable not in defined and not variable.starting]
    outline = Outline.of(variables, families, {}, unit_types, given)
    for variable in list(given):
        rest = [other for other in given if other != variable]
        with suppress(Refusal):
            leaner = Outline.of(variables, families, {}, unit_types, rest)
            if all(map(variables.eras[0].value_of, leaner.parameters)):
                outline, given = leaner, rest
    return outline


def _equations(text: CodeText, provision: Provision) -> list[Equation]:
    """A paragraph about any variable is shown with the first in the glossary that it can give."""
    equations: list[Equation] = []
    for equation in equations_of(provision, text):
        example = None
        if placeholder_of(provision):
            fitting = (
                name for name in text.glossary if filling(provision, equation.target.name, name) in text.glossary
            )
            example = next(fitting, None)
        equations += drafts_for(provision, example) if example else [equation]
    return equations
