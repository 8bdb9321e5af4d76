"""Subscripts that nothing binds, and symbols that are spelt with other subscripts than they were given.

Drafting has no tables to bind against, so lint asks what every binding would need. Which variable a symbol is, what
contains what and what a ranking's position stands for all come from the binding's own `Variables` and `Keys`.
"""

import re
from collections.abc import Iterator
from contextlib import suppress

from calculations.analysis.definitions import Definitions
from calculations.analysis.lint.draft import Draft, first_name
from calculations.analysis.lint.findings import Finding, LintRule
from calculations.binding.rules import Rule, ranking_for
from calculations.binding.variables import letters_in, ranked_letters
from calculations.code.keys import Keys
from calculations.drafting.tree import Aggregate, Equation, Integral, Node, Solve, Symbol, unprimed
from calculations.faults import Refusal, listed

_RELATES = re.compile(r"\b(?:contain|compris|belong|associat|relevant|relat|(?:in|to|of|on|at) which|falls)")


def faults(draft: Draft, definitions: Definitions) -> Iterator[Finding]:
    for drafted in draft.equations:
        equation = _as_bound(drafted, draft, definitions)
        yield from _unbound(equation, draft, definitions.keys)
        yield from _summed_away(equation, draft, definitions.keys)
        yield from _impossible_ranges(equation, draft, definitions.keys)
        yield from _given_with_others(drafted, draft, definitions)


def spelt_otherwise(draft: Draft) -> Iterator[Finding]:
    """In the list, or in the sentence that announces the result, than in every formula."""
    targets = [equation.target for equation in (*draft.equations, *draft.statement.starts)]
    described = [("the words", piece.start, symbol) for piece, symbol in draft.announced]
    for item in draft.statement.listed:
        for symbol in item.symbols:
            described.append(("the list", item.position + max(item.text.find(symbol.name), 0), symbol))
    for where, position, symbol in described:
        uses = [use for use in (*targets, *draft.symbols_used) if use.name == symbol.name and use.subscripts]
        if uses and symbol.subscripts and not any(_are_alike(symbol, use, draft) for use in uses):
            in_formulas = listed(dict.fromkeys(map(_spelt, uses)))
            cause = f"{symbol.name} has the subscripts {_spelt(symbol)} in {where}, but {in_formulas} in a formula."
            mend = "Use the same letters in both."
            yield draft.finding(LintRule.SUBSCRIPT_MISMATCH, cause, mend, position, len(symbol.name))


def ranked_among(letters: set[str], draft: Draft) -> set[str]:
    """If one of the letters is a ranking's position: that, and the subscripts that it stands for."""
    with suppress(Refusal):  # A ranking that cannot be read is a fault of its own paragraph.
        if ranked := ranking_for(draft.provision, draft.code, letters):
            _, ranking = ranked
            return {ranking.position, *ranked_letters(ranking)}
    return set()


def is_fixed(letter: str, bound: set[str], keys: Keys) -> bool:
    """It is bound by name, or it contains a member that is. u is not v, and k' is not k."""
    if letter in bound or letter != unprimed(letter):
        return letter in bound
    return any(keys.of(letter) in keys.containers(keys.of(inner)) for inner in bound)


def _as_bound(equation: Equation, draft: Draft, definitions: Definitions) -> Equation:
    """A symbol that is written with no subscripts has those of its definition, where its result has any."""
    variables, rule = definitions.variables, Rule(draft.provision, equation)

    def as_read(node: Node) -> Node:
        return variables.as_read(variables.target(rule), rule, node) if isinstance(node, Symbol) else node

    with suppress(Refusal):
        if equation.target.subscripts:
            return Equation(equation.target, equation.formula.rewrite(as_read))
    return equation


def _are_alike(one: Symbol, other: Symbol, draft: Draft) -> bool:
    ranked = ranked_among(_letters(one) | _letters(other), draft)
    return _letters(one) - ranked == _letters(other) - ranked


def _unbound(equation: Equation, draft: Draft, keys: Keys) -> Iterator[Finding]:
    target = equation.target
    ranked = ranked_among(letters_in(equation), draft)
    loose: dict[str, str] = {}
    for letter, name, bound in _uses(equation.formula, _letters(target), keys):
        if not is_fixed(letter, bound | ranked if bound & ranked else bound, keys):
            loose.setdefault(letter, name)
    for letter, name in loose.items():
        # Words can tie a CMU to its interconnector. They cannot choose one period of a day.
        is_a_time = keys.kind(keys.of(letter)) == "time"
        is_a_finer_time = is_a_time and any(is_fixed(own, {letter}, keys) for own in _letters(target))
        if is_a_finer_time or not _words_relate(letter, draft):
            cause = f"Nothing says which {letter} is meant in {name}: the result, {target.name}, has no such subscript."
            mend = f"Correct the letter, give it to {target.name}, or sum over it."
            yield draft.about(name, LintRule.UNBOUND_SUBSCRIPT, cause, mend)


def _words_relate(letter: str, draft: Draft) -> bool:
    """As "the Interconnector, l, to which it relates" does."""
    around = (draft.words[max(mention.start() - 40, 0) : mention.end() + 30] for mention in draft.mentions(letter))
    return any(map(_RELATES.search, around))


def _uses(node: Node, bound: set[str], keys: Keys) -> Iterator[tuple[str, str, set[str]]]:
    """Each letter that needs binding, with the symbol that it is meant in and the letters that are bound there."""
    match node:
        case Aggregate():
            for container in (node.within, node.covering):
                if container in keys.letters:
                    yield container, first_name(node, "the sum"), bound
            bound = bound | {node.letter, *filter(None, [node.within])}
        case Solve():
            bound = bound | {node.letter}
        case Integral():
            yield node.letter, first_name(node, "the integral"), bound
        case Symbol():
            letters = [subscript.letter for subscript in node.subscripts if subscript.at is None]
            # A letter that the register lacks may only label an event, as the h of a trade does.
            of_an_event = any(keys.kind(keys.of(letter)) == "event" for letter in bound.intersection(letters))
            for letter in letters:
                if unprimed(letter) in keys.letters or not of_an_event:
                    yield letter, node.name, bound
    for child in node.children():
        yield from _uses(child, bound, keys)


def _summed_away(equation: Equation, draft: Draft, keys: Keys) -> Iterator[Finding]:
    """QX_p = Σ_u QM_u gives every participant the whole market's total."""
    name = equation.target.name
    over_all = [node for node in equation.formula.walk() if isinstance(node, Aggregate) and _has_every_member(node)]
    for letter in sorted(_letters(equation.target)):
        summed = next((node.letter for node in over_all if is_fixed(letter, {node.letter}, keys)), None)
        if summed and not _varies_by(equation.formula, letter, keys):
            cause = f"{name} is the same for every {letter}, as its formula runs over every {summed}."
            mend = f"Run it over {summed} in {letter}, or take" if summed != letter else "Take"
            yield draft.about(name, LintRule.SUBSCRIPT_MISMATCH, cause, f"{mend} {letter} off {name}.")


def _has_every_member(node: Aggregate) -> bool:
    return not (node.within or node.covering or node.condition or node.first)


def _varies_by(node: Node, letter: str, keys: Keys) -> bool:
    if isinstance(node, Symbol):
        return not node.subscripts or any(is_fixed(own, {letter}, keys) for own in _letters(node))
    if isinstance(node, Aggregate):
        is_primed = node.letter != unprimed(node.letter)
        if is_primed or is_fixed(node.within or node.covering or "", {letter}, keys):
            return True
        if node.letter == letter:
            return False
    return any(_varies_by(child, letter, keys) for child in node.children())


def _impossible_ranges(equation: Equation, draft: Draft, keys: Keys) -> Iterator[Finding]:
    """Σ_{b∈m} and Σ_{d∈γ} are not in the calendar, Σ_{p∈u} is the wrong way round, and no v is in a u."""
    for node in equation.formula.walk():
        if not (isinstance(node, Aggregate) and node.within in keys.letters and node.letter in keys.letters):
            continue
        inner, outer = keys.letters[node.letter], keys.letters[node.within]
        is_backwards = is_fixed(inner.letter, {outer.letter}, keys)
        is_one_key = keys.of(inner.letter) == keys.of(outer.letter)
        is_off_the_calendar = inner.kind == outer.kind == "time" and not is_fixed(outer.letter, {inner.letter}, keys)
        if is_backwards or is_one_key or is_off_the_calendar:
            over = f"{inner.letter} in {outer.letter}"
            cause = f"A sum runs over {over}, but each {inner.name} is not part of one {outer.name}."
            yield draft.about(first_name(node), LintRule.RANGE_MISMATCH, cause, "Correct the letters under the sum.")


def _given_with_others(equation: Equation, draft: Draft, definitions: Definitions) -> Iterator[Finding]:
    """QM_γ is read where the paragraphs give only QM_uγ, and one variable never stands in for another."""
    for symbol in equation.formula.symbols():
        givers = definitions.rules(symbol.name)
        if not givers or not symbol.subscripts or symbol.name == equation.target.name:
            continue
        fits_any_subscripts = any(rule.stands_for or not rule.equation.target.subscripts for rule in givers)
        if fits_any_subscripts or ranked_among(_letters(symbol), draft):
            continue
        keys_read = frozenset(map(definitions.keys.of, _letters(symbol)))
        if all(definitions.variables.target(rule).keys != keys_read for rule in givers):
            giver = givers[0].provision
            spellings = listed(dict.fromkeys(_spelt(rule.equation.target) for rule in givers), "or")
            theirs = f"{giver.label} gives it with {spellings}"
            cause = f"{symbol.name} is read with the subscripts {_spelt(symbol)}, but {theirs}."
            mend = "Use the same letters, or add a paragraph that gives it with these."
            # Where the list has it so, and the paragraph that gives it is an older one, it may be a new input.
            may_be_meant = symbol in draft.symbols_listed and giver.source != draft.provision.source
            yield draft.about(symbol.name, LintRule.SUBSCRIPT_MISMATCH, cause, mend, caution=may_be_meant)


def _letters(symbol: Symbol) -> set[str]:
    return {unprimed(subscript.letter) for subscript in symbol.subscripts}


def _spelt(symbol: Symbol) -> str:
    return "".join(subscript.letter for subscript in symbol.subscripts)
