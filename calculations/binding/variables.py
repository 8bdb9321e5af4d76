"""Which variable a symbol stands for, and which formulas give it.

A variable is a symbol with the keys of its subscripts: CIMB_uγ and CIMB_ud are two, and QM_uγ and QM_u'(γ-1) are one.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from calculations.binding.rules import ranking_for, rules_and_starts
from calculations.code.entries import DatedValue, Paragraph
from calculations.code.keys import Keys
from calculations.code.text import CodeText
from calculations.drafting import tree
from calculations.drafting.tree import Symbol, unprimed
from calculations.engine.plan import Rule, Variable
from calculations.faults import Refusal

Rules = Mapping[Rule, frozenset[int]]
"""Each with the eras in which it is in force."""


class StatedRanking(NamedTuple):
    """A ranking, and the paragraph that states it."""

    paragraph: Paragraph
    ranking: tree.Ranking


@dataclass(frozen=True)
class Era:
    """A run of Settlement Days with one text and one value of each parameter."""

    start: date
    text: CodeText

    def value_of(self, symbol: str) -> DatedValue | None:
        parameter = self.text.parameters.get(symbol)
        return parameter.on(self.start) if parameter else None


@dataclass(frozen=True)
class Mention:
    """One place where a formula reads a variable."""

    variable: Variable
    earlier: str = ""
    """The key along which it reads only earlier members, as X(γ-1) and Σ_{k'<k} X_k' do."""
    moved: bool = False
    """Whether a subscript is offset or fixed, as in X(γ+1) and X(k=N)."""

    @property
    def steps(self) -> bool:
        """Whether it reads other members than the formula's own."""
        return bool(self.earlier or self.moved)


class Variables:
    def __init__(self, eras: Sequence[Era], keys: Keys, fixed: Mapping[str, Sequence[Rule]] | None = None) -> None:
        """With `fixed`, just those rules count, whatever the texts say."""
        self.eras, self.keys = eras, keys
        self._fixed = fixed
        self._rules: dict[str, Rules] = {}
        self._mentions: dict[tuple[Variable, Rule], list[Mention]] = {}
        self._rankings: dict[Rule, StatedRanking | None] = {}
        self._others: dict[Hashable, Variables] = {}

    def under(self, name: Hashable, eras: Callable[[], Sequence[Era]]) -> "Variables":
        """Under other eras, which are kept by this name, so that a check's partitions look them up once for all."""
        if name not in self._others:
            self._others[name] = Variables(eras(), self.keys)
        return self._others[name]

    def defined(self, symbol: str) -> list[Variable]:
        """The variables of a symbol that have formulas.

        A paragraph about XXX has its own subscripts only by default.
        """
        rules = [rule for rule in self._of_symbol(symbol) if not rule.equation.target.moved]
        particular = [self.target(rule) for rule in rules if not rule.stands_for]
        if particular or not rules:
            return list(dict.fromkeys(particular))
        return [max(map(self.target, rules), key=lambda variable: len(variable.keys))]

    def rules(self, variable: Variable) -> Rules:
        """Refuses if a provision that seems to define its symbol cannot run."""
        rules = {}
        for rule, eras in self._of_symbol(variable.symbol).items():
            is_about_xxx = rule.stands_for and not variable.starting
            if self.target(rule) == variable or is_about_xxx:
                rules[rule] = eras
        return rules

    def target(self, rule: Rule) -> Variable:
        target = rule.equation.target
        return replace(self._named(target, rule), starting=bool(target.moved))

    def as_read(self, owner: Variable, rule: Rule, symbol: Symbol) -> Symbol:
        """With the subscripts that it stands for: XXX takes its owner's, and a bare symbol those of its definition."""
        if rule.stands_for and symbol.name in (rule.stands_for, rule.variable):
            moved = {self.keys.of(subscript.letter): subscript for subscript in symbol.moved}
            subscripts = (moved.get(self.keys.of(letter), tree.Subscript(letter)) for letter in owner.letters)
            return replace(symbol, subscripts=tuple(subscripts))
        if not symbol.subscripts and (only := self._sole(symbol.name)):
            return replace(symbol, subscripts=tuple(map(tree.Subscript, only.letters)))
        return symbol

    def read(self, owner: Variable, rule: Rule, symbol: Symbol) -> Variable:
        only = self._sole(symbol.name)
        return only if only and not only.keys else self._named(self.as_read(owner, rule, symbol), rule)

    def mentions(self, owner: Variable, rule: Rule, formula: tree.Node | None = None) -> list[Mention]:
        """All that a formula reads, with the starting values and the ranking that it may call on."""
        if formula and formula is not rule.equation.formula:
            return list(self._read_in(owner, rule, formula))
        if (owner, rule) not in self._mentions:
            self._mentions[owner, rule] = list(self._read_in(owner, rule, rule.equation.formula))
        return self._mentions[owner, rule]

    def _read_in(self, owner: Variable, rule: Rule, formula: tree.Node) -> Iterator[Mention]:
        for symbol, earlier in _with_direction(formula, frozenset()):
            variable = self.read(owner, rule, symbol)
            yield Mention(variable, earlier and self.keys.of(earlier), bool(symbol.moved))
            if symbol.moved and self._can_be_read(symbol.name):
                start = replace(variable, starting=True)
                if self.rules(start):
                    yield Mention(start)
        if ranked := self.ranking(rule):
            yield Mention(self.read(owner, rule, ranked.ranking.ranked))
            for order in ranked.ranking.orders:
                for symbol in order.by.symbols():
                    yield Mention(self.read(owner, rule, symbol))

    def ranking(self, rule: Rule) -> StatedRanking | None:
        if rule not in self._rankings:
            eras = self._of_symbol(rule.variable).get(rule, {0})
            stated = ranking_for(rule.provision, self.eras[min(eras)].text, letters_in(rule.equation))
            self._rankings[rule] = StatedRanking(*stated) if stated else None
        return self._rankings[rule]

    def _named(self, symbol: Symbol, rule: Rule) -> Variable:
        letters = [unprimed(subscript.letter) for subscript in symbol.subscripts]
        meant = set(letters)
        # A position in a ranking stands for the subscripts that were ranked.
        if (ranked := self.ranking(rule)) and ranked.ranking.position in meant:
            meant.remove(ranked.ranking.position)
            meant.update(ranked_letters(ranked.ranking))
        return Variable(symbol.name, frozenset(map(self.keys.of, meant)), "".join(letters))

    def _sole(self, symbol: str) -> Variable | None:
        """The variable that the symbol's formulas define, if they define just one."""
        rules = self._of_symbol(symbol) if self._can_be_read(symbol) else {}
        targets = {self.target(rule) for rule in rules if not rule.stands_for and not rule.equation.target.moved}
        return targets.pop() if len(targets) == 1 else None

    def _can_be_read(self, symbol: str) -> bool:
        """A paragraph that cannot run is no obstacle while the cases give its result."""
        try:
            self._of_symbol(symbol)
        except Refusal:
            return False
        return True

    def _of_symbol(self, symbol: str) -> Rules:
        if symbol not in self._rules:
            rules: dict[Rule, frozenset[int]] = {}
            for text in dict.fromkeys(era.text for era in self.eras):
                eras = frozenset(position for position, era in enumerate(self.eras) if era.text is text)
                in_force = rules_and_starts(text, symbol) if self._fixed is None else self._fixed.get(symbol, ())
                for rule in in_force:
                    rules[rule] = rules.get(rule, frozenset()) | eras
            self._rules[symbol] = rules
        return self._rules[symbol]


def ranked_letters(ranking: tree.Ranking) -> list[str]:
    return [subscript.letter for subscript in ranking.ranked.subscripts if subscript.letter not in ranking.groups]


def letters_in(equation: tree.Equation) -> set[str]:
    """Every subscript that it mentions, without primes."""
    letters: set[str | None] = set()
    for node in (equation.target, *equation.formula.walk()):
        letters |= {subscript.letter for subscript in getattr(node, "subscripts", ())}
        letters |= {getattr(node, part, None) for part in ("letter", "within", "covering")}
    return {unprimed(letter) for letter in letters if letter}


def _with_direction(node: tree.Node, earlier: frozenset[str]) -> Iterator[tuple[Symbol, str]]:
    """Each symbol, with the letter along which it is read only at earlier members, if there is one."""
    if isinstance(node, Symbol):
        back = [subscript.letter for subscript in node.subscripts if subscript.offset < 0]
        back += [
            subscript.letter for subscript in node.subscripts if subscript.letter in earlier and not subscript.moves
        ]
        yield node, back[0] if back else ""
    if isinstance(node, tree.Aggregate) and _runs_before(node):
        earlier |= {node.letter}
    for child in node.children():
        yield from _with_direction(child, earlier)


def _runs_before(node: tree.Aggregate) -> bool:
    """Whether a sum over k' stops short of k: by a condition k' < k, or by an upper limit such as k - 1."""
    member, own = tree.Position(node.letter), tree.Position(unprimed(node.letter))
    conditions: Sequence[tree.Node | None] = [node.condition]
    if isinstance(node.condition, tree.Logic) and node.condition.operator == "and":
        conditions = node.condition.operands
    if tree.Compare("<", member, own) in conditions or tree.Compare(">", own, member) in conditions:
        return True
    match node.last:
        case tree.Binary("-", limit, tree.Number(steps)):
            return limit == own and steps > 0
    return False
