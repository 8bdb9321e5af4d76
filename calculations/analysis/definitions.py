"""Which formulas in a text give and read each variable, and which of them to follow for one unit type.

The formulas are the binding's own rules, so a symbol means here what it means in a check.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from datetime import date
from functools import cached_property, lru_cache

from calculations.binding.rules import Rule, drafts_for, filling, placeholder_of, provisions_of, ranking_for, rules_for
from calculations.binding.variables import Era, Variables, letters_in
from calculations.code.entries import Paragraph, Provision
from calculations.code.keys import Keys, keys_of
from calculations.code.reading import statement_in
from calculations.code.text import CodeText, number_order
from calculations.drafting.letters import plain_character, with_unicode_letters
from calculations.drafting.statements import Statement
from calculations.drafting.tree import Equation, Ranking, Symbol
from calculations.faults import Refusal

_NAME = re.compile(r"(?<![^\W_])(?<!\\)[^\W\d_](?:[^\W_]|\\_)*")

Side = Mapping[str, Rule | None]
"""The variables to calculate, with None where no paragraph applies. Any other symbol is an input."""
ScopedEquation = tuple[Equation, object]
"""A formula, with what its paragraph applies to."""


class Definitions:
    """Lenient, as lint must be: a variable whose paragraph cannot run simply has no rules."""

    def __init__(self, text: CodeText) -> None:
        self.text = text
        self.keys: Keys = keys_of(text.subscripts)
        self.unreadable: dict[str, Refusal] = {}
        self._rules: dict[str, tuple[Rule, ...]] = {}

    @cached_property
    def variables(self) -> Variables:
        """Which variable each symbol stands for, as a check would take it."""
        return Variables([Era(date.min, self.text)], self.keys)

    def statement(self, provision: Provision) -> Statement:
        return statement_in(provision.runnable_text, self.text)

    # ---- What gives a variable

    def rules(self, variable: str) -> tuple[Rule, ...]:
        if variable not in self._rules:
            try:
                self._rules[variable] = rules_for(self.text, variable)
            except Refusal as refusal:
                self._rules[variable], self.unreadable[variable] = (), refusal
        return self._rules[variable]

    def applying(self, variable: str, unit_type: str) -> list[Rule]:
        return [rule for rule in self.rules(variable) if rule.unit_types is None or unit_type in rule.unit_types]

    def counterpart(self, rule: Rule, unit_type: str) -> Rule | None:
        """This text's rule for the variable of another text's. One symbol may be several variables."""
        applying = self.applying(rule.variable, unit_type)
        same_subscripts = [own for own in applying if letters_of(own) == letters_of(rule)]
        return next(iter(same_subscripts or applying), None)

    def unit_types_of(self, rule: Rule) -> list[str]:
        """In the register's order. A rule for any unit has the one empty name."""
        return [unit_type for unit_type in self.text.unit_types if unit_type in (rule.unit_types or ())] or [""]

    def drafts(self, variable: str) -> set[ScopedEquation]:
        """Its formulas and starting values, as far as they can be read."""
        drafts: set[ScopedEquation] = set()
        for provision in (*self._naming(variable), *self._general):
            applies_to = provision.applies_to if isinstance(provision, Paragraph) else ()
            drafts |= {(equation, applies_to) for equation in drafts_for(provision, variable, self.text)}
        return drafts

    # ---- What a provision gives

    def rules_in(self, provision: Provision) -> list[Rule]:
        """One for each of its formulas. A paragraph about any variable is shown with one that it can give."""
        rules: list[Rule] = []
        for name in self.given_by(provision):
            rules += [rule for rule in self.rules(name) if rule.provision == provision]
        # XXX is best shown standing for a symbol that the glossary knows.
        rules.sort(key=lambda rule: bool(rule.stands_for) and rule.stands_for not in self.text.glossary)
        first_of_each: dict[object, Rule] = {}
        for rule in rules:
            first_of_each.setdefault((as_drafted(rule), letters_of(rule)), rule)
        return list(first_of_each.values())

    def given_by(self, provision: Provision) -> list[str]:
        """For a paragraph about any variable: each that the Code singles out or reads, and one that it does not."""
        targets = [equation.target.name for equation in self.statement(provision).equations]
        placeholder = placeholder_of(provision)
        if not placeholder or not targets:
            return targets

        def can_give(name: str) -> bool:
            return placeholder not in name and any(filling(provision, target, name) is not None for target in targets)

        singled_out: list[str] = []
        for paragraph in self._general:
            for scope in paragraph.applies_to:
                singled_out += [*scope.only, *scope.excepting]
        named = list(filter(can_give, [*self._mentioning, *singled_out]))
        ordinary = (name for name in self.text.glossary if can_give(name) and name not in named)
        unnamed = next(ordinary, None) or targets[0].replace(placeholder, "X")
        return list(dict.fromkeys([*named, unnamed]))

    def started_or_ranked_by(self, provision: Provision) -> list[str]:
        """The variables that it gives a starting value, and those that may use the position in its ranking."""
        statement = self.statement(provision)
        names = [start.target.name for start in statement.starts]
        positions = {ranking.position for ranking in statement.rankings}
        if not positions or not isinstance(provision, Paragraph):
            return names
        section = number_order(provision.number)[:2]
        for paragraph in self.text.paragraphs:
            if number_order(paragraph.number)[:2] == section or paragraph in self.text.overriding:
                equations = self.statement(paragraph).equations
                names += [equation.target.name for equation in equations if positions & letters_in(equation)]
        return names

    # ---- What reads a variable

    def readers(self, symbol: str) -> list[str]:
        """The variables that read a symbol in a formula, a starting value or a ranking.

        Of those that a placeholder can make, only the ones that the Code names.
        """
        names: list[str] = []
        for provision in self._naming(symbol):
            if placeholder_of(provision):
                names += self.given_by(provision)
                continue
            statement = self.statement(provision)
            for equation in (*statement.equations, *statement.starts):
                if any(read.name == symbol for read in equation.formula.symbols()):
                    names.append(equation.target.name)
            if any(symbol in _read_by_ranking(ranking) for ranking in statement.rankings):
                names += self.started_or_ranked_by(provision)
        for paragraph in self._general:
            for equation in self.statement(paragraph).equations:
                made = equation.target.name.replace(paragraph.placeholder, symbol)
                if made in self._mentioning or made in self.text.glossary:
                    names.append(made)
        return list(dict.fromkeys(names))

    def resting_on(self, symbols: Iterable[str]) -> list[str]:
        """These, and every symbol that reads one of them, however indirectly."""
        names = list(symbols)
        for name in names:
            names += [reader for reader in self.readers(name) if reader not in names]
        return names

    # ---- What a formula rests on without showing it

    def starts_for(self, rule: Rule) -> set[ScopedEquation]:
        """The starting values of the symbols that it reads at another member, as in T_(k-1)."""
        starts: set[ScopedEquation] = set()
        for name in {symbol.name for symbol in reads([rule]) if symbol.moved}:
            starts |= {(equation, scope) for equation, scope in self.drafts(name) if equation.target.moved}
        return starts

    def read_unseen(self, side: Side) -> set[str]:
        """The symbols that a side reads through rankings and starting values."""
        names: set[str] = set()
        for rule in filter(None, side.values()):
            if ranking := ranking_of(rule, self.text):
                names |= _read_by_ranking(ranking)
            for start, _ in self.starts_for(rule):
                names |= {symbol.name for symbol in start.formula.symbols()}
        return names

    def beyond(self, side: Side, unit_type: str) -> set[object]:
        """What a side rests on but does not hold: parameters, starts, rankings, and symbols with several formulas."""
        rules = [rule for rule in side.values() if rule]
        rests_on: set[object] = set()
        for rule in rules:
            rests_on.add(ranking_of(rule, self.text))
            rests_on.update(start for start, _ in self.starts_for(rule))
            for name in {symbol.name for symbol in reads([rule])} | self.read_unseen({rule.variable: rule}):
                if name in self.text.parameters:
                    rests_on.add((name, self.text.parameters[name].values))
                unfollowed = [other for other in self.applying(name, unit_type) if other not in rules]
                rests_on.update(other.equation for other in unfollowed)
                rules += unfollowed
        return rests_on - {None}

    # ---- Sides

    def side(self, roots: Side, unit_type: str, follow: Callable[[str], bool]) -> Side:
        """The roots, and whatever they rest on that is to be followed and has one rule for this unit type."""
        side = dict(roots)
        waiting = list(reads(side.values()))
        while waiting:
            name = waiting.pop(0).name
            if name not in side and follow(name) and len(rules := self.applying(name, unit_type)) == 1:
                side[name] = rules[0]
                waiting += reads(rules)
        return side

    def whole(self, roots: Side, unit_type: str) -> Side:
        return self.side(roots, unit_type, lambda name: True)

    def entangled(self, roots: Side, unit_type: str, follow: Collection[str] = ()) -> Side:
        """The roots, down to anything in `follow`, and as little else as keeps their inputs consistent.

        A count of prices is followed where the prices are read too. A price that is itself an average is left an input.
        """
        followed = set(follow)
        while True:
            side = self.side(roots, unit_type, followed.__contains__)
            read = names_read(side.values())
            inputs = read - side.keys() - followed
            tied = [name for name in inputs if self._is_tied(name, unit_type, read, calculated={*side, *follow})]
            if not tied:
                return side
            followed.update(tied)

    def _is_tied(self, variable: str, unit_type: str, read: set[str], calculated: set[str]) -> bool:
        """Whether its value is settled by what is already read or calculated, so that a case may not choose it."""
        rules = self.applying(variable, unit_type)
        if len(rules) != 1:
            return False
        own_inputs = names_read(rules) - self.text.parameters.keys()
        beneath = names_read(self.whole({variable: rules[0]}, unit_type).values())
        return own_inputs <= read or not beneath.isdisjoint(calculated)

    # ---- An index, which spares parsing a whole Code

    def _naming(self, symbol: str) -> list[Provision]:
        """The text spells QA_max as QA with a subscript."""
        return self._mentioning.get(symbol) or self._mentioning.get(re.split(r"[_^]", symbol)[0], [])

    @cached_property
    def _mentioning(self) -> dict[str, list[Provision]]:
        """By each name in their maths."""
        mentioning = defaultdict(list)
        for provision in provisions_of(self.text):
            for name in _names_in(provision.runnable_text):
                mentioning[name].append(provision)
        return dict(mentioning)

    @cached_property
    def _general(self) -> list[Paragraph]:
        """The paragraphs about any variable."""
        with_placeholder = (paragraph for paragraph in self.text.paragraphs if paragraph.placeholder)
        return [paragraph for paragraph in with_placeholder if self.statement(paragraph).equations]


@lru_cache(maxsize=16384)
def _names_in(text: str) -> tuple[str, ...]:
    """The prose counts too, as it may set a symbol "equal to" another."""
    if "$" not in text and " set " not in text:
        return ()
    plain = with_unicode_letters(text if text.isascii() else "".join(map(plain_character, text)))
    return tuple(dict.fromkeys(name.replace("\\_", "_") for name in _NAME.findall(plain)))


def _read_by_ranking(ranking: Ranking) -> set[str]:
    names = {ranking.ranked.name}
    for order in ranking.orders:
        names |= {symbol.name for symbol in order.by.symbols()}
    return names


def reads(rules: Iterable[Rule | None]) -> Iterator[Symbol]:
    for rule in filter(None, rules):
        yield from rule.equation.formula.symbols()


def names_read(rules: Iterable[Rule | None]) -> set[str]:
    return {symbol.name for symbol in reads(rules)}


def inputs_of(sides: Iterable[Side]) -> list[str]:
    """The symbols that some side reads and does not calculate."""
    names: list[str] = []
    for side in sides:
        names += [symbol.name for symbol in reads(side.values()) if symbol.name not in side]
    return list(dict.fromkeys(names))


def equations_of(side: Side) -> dict[str, Equation | None]:
    return {name: rule.equation if rule else None for name, rule in side.items()}


def rules_of(sides: Iterable[Side]) -> list[Rule]:
    rules: list[Rule] = []
    for side in sides:
        rules += filter(None, side.values())
    return rules


def ranking_of(rule: Rule, text: CodeText) -> Ranking | None:
    ranked = ranking_for(rule.provision, text, letters_in(rule.equation))
    return ranked[1] if ranked else None


def letters_of(rule: Rule) -> frozenset[str]:
    """What tells a rule's variable from others of the same symbol."""
    return frozenset(subscript.letter for subscript in rule.equation.target.subscripts)


def as_drafted(rule: Rule) -> str:
    """The variable as its paragraph spells it: XXXLF, for QMLF."""
    if not rule.stands_for:
        return rule.variable
    return rule.variable.replace(rule.stands_for, placeholder_of(rule.provision), 1)
