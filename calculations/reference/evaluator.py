"""The value of a formula at one place."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import product
from typing import Any, cast

from calculations.arithmetic import ZERO, Gap, Value, combine, worst
from calculations.drafting import tree
from calculations.drafting.tree import Aggregate, Equation, Node, Ranking, Subscript, Symbol, unprimed
from calculations.operators import apply
from calculations.reference import profiles
from calculations.reference.case import TIMES, Case, Keys, Unsettled

Place = dict[str, Any]
"""The member that each bound letter stands for: {"u": "GU_1", "k": 3, "k'": 1}."""
BEFORE_FIRST = object()
"""The member that a step back from the first one leads to."""


class NoMembers(Exception):
    """It is not known which members a symbol or a range stands for, so it has no number."""

    def __init__(self, gap: Gap) -> None:
        self.gap = gap


class Evaluator:
    def __init__(self, algebra: Iterable[Equation | Ranking], case: Case) -> None:
        algebra = list(algebra)
        self.case = case
        self.equations = [part for part in algebra if isinstance(part, Equation) and not part.target.moved]
        self.starts = [part for part in algebra if isinstance(part, Equation) and part.target.moved]
        self.rankings = {part.position: part for part in algebra if isinstance(part, Ranking)}
        self._known: dict[Any, Value] = {}
        self._orders: dict[Any, list[Place]] = {}

    def result(self, name: str, at: Place) -> Value:
        """`result("QM", {"p": "PT_1", "γ": …})` is QM_pγ there."""
        return self.value(Symbol(name, tuple(map(Subscript, at))), at)

    def value(self, node: Node, at: Place) -> Value:
        try:
            match node:
                case tree.Number(number):
                    return number
                case Symbol():
                    return self._variable(node, at)
                case tree.Position(letter):
                    return Fraction(self._bound(letter, at))
                case tree.Compare("=" | "≠" as sign, tree.Position(left), tree.Position(right)):
                    # Names are no numbers, but u' ≠ u can still be asked.
                    return Fraction((self._bound(left, at) == self._bound(right, at)) == (sign == "="))
                case tree.Cases():
                    return self._first_that_holds(node, at)
                case Aggregate():
                    return self._aggregate(node, at)
                case tree.Solve():
                    return self._solved(node, at)
                case tree.Integral(letter, body):
                    line = self._profile(body, at, self.case.span(self.case.column(letter), at[letter]))
                    return line if isinstance(line, Gap) else profiles.area(line)
            return apply(_operator(node), [self.value(operand, at) for operand in node.children()])
        except NoMembers as unknown:
            return unknown.gap

    def _first_that_holds(self, cases: tree.Cases, at: Place) -> Value:
        for condition, formula in zip(cases.conditions, cases.values, strict=True):
            holds = self.value(condition, at)
            if isinstance(holds, Gap):
                return holds
            if holds:
                return self.value(formula, at)
        return self.value(cases.otherwise, at) if cases.otherwise else Gap.UNDEFINED

    def _solved(self, solve: tree.Solve, at: Place) -> Value:
        members = self.case.named(solve.letter)
        last = tree.Position(solve.letter, last=True)
        condition = solve.condition.rewrite(lambda node: tree.Number(Fraction(members[-1])) if node == last else node)
        fits = self._meeting(condition, [at | {solve.letter: member} for member in members])
        values = {self.value(solve.body, place) for place in fits}
        return worst(*values) or (values.pop() if len(values) == 1 else Gap.UNDEFINED)

    # Variables

    def _variable(self, symbol: Symbol, at: Place) -> Value:
        """A variable is a symbol with its subscripts. Its own paragraph gives it, or else a column."""
        own = {unprimed(subscript.letter): self._member(symbol, subscript, at) for subscript in symbol.subscripts}
        if BEFORE_FIRST in own.values():
            start = self._equation(self.starts, symbol.name, own)
            return self.value(start.formula, self._as_in(start, own)) if start else ZERO
        if not self._equation(self.equations, symbol.name, own):
            own = self._unranked(own, at)
        equation = self._equation(self.equations, symbol.name, own)
        if not equation:
            return self.case.input(symbol.name, self._keys(own), self._when(at, own))
        variable = symbol.name, frozenset(own.items())
        if variable not in self._known:
            self._known[variable] = self.value(equation.formula, self._as_in(equation, own))
        return self._known[variable]

    def _equation(self, equations: list[Equation], name: str, own: Place) -> Equation | None:
        """Of a paragraph in u and one in v, a unit takes that of its own kind. One alone serves every unit."""
        columns = set(self._keys(own))
        fitting = []
        for equation in equations:
            if equation.target.name == name and set(map(self.case.column, equation.target.letters)) == columns:
                fitting.append(equation)
        for equation in fitting:
            members = self._as_in(equation, own).items()
            if all(member is None or self.case.is_of_kind(letter, member) for letter, member in members):
                return equation
        return fitting[0] if fitting else None

    def _member(self, symbol: Symbol, subscript: Subscript, at: Place) -> Any:
        """The member that `γ`, `γ-1`, `k=2` or `k=N` stands for in this symbol."""
        letter = subscript.letter
        if not subscript.moves:
            return self._bound(letter, at)
        if self.case.column(letter) in TIMES:
            time = self._stepped(subscript, at)
            return time if time >= self.case.named(letter)[0] else BEFORE_FIRST
        members = self._members(letter, symbol, at)
        if subscript.at == "N":
            return members[-1] if members else BEFORE_FIRST
        member = self._stepped(subscript, at) if subscript.at is None else subscript.at
        return BEFORE_FIRST if member < min(members, default=1) else member

    def _stepped(self, subscript: Subscript, at: Place) -> Any:
        member = self._bound(subscript.letter, at)
        step = self.case.calendar.step(self.case.column(subscript.letter))
        return member + subscript.offset * step if subscript.offset else member

    def _bound(self, letter: str, at: Place) -> Any:
        """A letter that nothing binds is fixed by a relation: the m of a γ, the p of a u."""
        if letter in at:
            return at[letter]
        related = [inner for inner in at if inner == unprimed(inner) and self.case.relates(letter, inner)]
        if not related:
            raise Unsettled(f"Nothing binds {letter}.")
        fits = set()
        for inner in related:
            fits |= self.case.containing(letter, inner, at[inner], self._when(at))
        if len(fits) > 1:
            raise Unsettled(f"{letter} may be any of {fits}.")
        if not fits:
            raise NoMembers(Gap.MISSING)
        return fits.pop()

    # Ranges

    def _aggregate(self, total: Aggregate, at: Place) -> Value:
        members = self._range(total, at)
        if total.within:
            at = at | {total.within: self._bound(total.within, at)}
        places = [at | {total.letter: member} for member in members]
        if total.condition:
            places = self._meeting(total.condition, places)
        terms = [self.value(total.body, place) for place in places]
        if total.function == "count":
            return worst(*terms) or Fraction(len(terms))
        return combine(total.function, terms)

    def _meeting(self, condition: Node, places: list[Place]) -> list[Place]:
        answers = [self.value(condition, place) for place in places]
        if gap := worst(*answers):
            raise NoMembers(gap)
        return [place for place, holds in zip(places, answers, strict=True) if holds]

    def _range(self, total: Aggregate, at: Place) -> list[Any]:
        letter, column = total.letter, self.case.column(total.letter)
        if total.first and total.last:
            return self._between(total, total.first, total.last, at)
        members = self._members(letter, total, at)
        if not total.within:
            return members
        container = self._bound(total.within, at)
        if column == "pricing_period" and self.case.column(total.within) == "period":
            return list(range(*self.case.span("period", container), self.case.calendar.step(column)))
        when = self._when(at)
        inside = [member for member in members if container in self.case.containing(total.within, letter, member, when)]
        # An empty day is one that the tables forgot. A participant may really have no units, if a table says so.
        if not inside and (column in TIMES or not self.case.is_listed(total.within, letter, container)):
            raise NoMembers(Gap.MISSING)
        return inside

    def _between(self, total: Aggregate, first: Node, last: Node, at: Place) -> list[Any]:
        column = self.case.column(total.letter)
        if column in TIMES:
            # Limits count in steps, so that γ-2 is two periods back. Every time between them is a member.
            step = self.case.calendar.step(column)
            now = self._bound(unprimed(total.letter), at)
            back, ahead = (self._limit(limit, {unprimed(total.letter): 0}) for limit in (first, last))
            return [now + steps * step for steps in range(back, ahead + 1)]
        members = [member for member in self._members(total.letter, total, at) if member >= self._limit(first, at)]
        if last == tree.Position(total.letter, last=True):
            return members
        return [member for member in members if member <= self._limit(last, at)]

    def _limit(self, limit: Node, at: Place) -> int:
        value = self.value(limit, at)
        if isinstance(value, Gap):
            raise NoMembers(value)
        return int(value)

    def _members(self, letter: str, term: Node, at: Place) -> list[Any]:
        """All of a letter's members, in order. Those of an event are rows of the term's inputs with most subscripts."""
        if unprimed(letter) in self.rankings:
            return list(range(1, len(self._ranked(self.rankings[unprimed(letter)], at)) + 1))
        if self.case.subscript(letter).kind != "event":
            return self.case.named(letter)
        others = {bound: member for bound, member in at.items() if bound != letter}
        parts = term.children() if isinstance(term, Aggregate) else [term]
        inputs: list[tuple[Symbol, Place]] = []
        for part in parts:
            inputs += self._inputs(part, letter, others, ())
        most = max(len(symbol.subscripts) for symbol, _ in inputs)
        members = set()
        for symbol, own in inputs:
            if len(symbol.subscripts) == most:
                rows = self.case.rows_at(symbol.name, self._keys(own), self._when(at, own))
                members |= {row[self.case.column(letter)] for row in rows}
        return sorted(members)

    def _inputs(self, node: Node, letter: str, at: Place, seen: tuple[Equation, ...]) -> Iterator[tuple[Symbol, Place]]:
        """The inputs that vary by `letter`, here or in the formulas below, each with its other subscripts' members."""
        if isinstance(node, Aggregate):
            if node.letter == letter:
                return
            at = {bound: member for bound, member in at.items() if bound != node.letter}
        for child in node.children():
            yield from self._inputs(child, letter, at, seen)
        if not isinstance(node, Symbol) or letter not in _letters(node):
            return
        others = [subscript for subscript in node.subscripts if subscript.letter in at]
        own = {unprimed(subscript.letter): self._stepped(subscript, at) for subscript in others}
        equation = self._equation(self.equations, node.name, dict.fromkeys(map(unprimed, _letters(node))))
        if not equation:
            yield node, own
        elif equation not in seen:
            yield from self._inputs(equation.formula, unprimed(letter), self._as_in(equation, own), (*seen, equation))

    # Rankings

    def _ranked(self, ranking: Ranking, at: Place) -> list[Place]:
        """The ranked subscripts' members at position 1, 2 and so on."""
        group = {letter: self._bound(letter, at) for letter in ranking.groups}
        question = (ranking.position, *group.values())
        if question not in self._orders:
            self._orders[question] = self._in_order(ranking, group)
        return self._orders[question]

    def _in_order(self, ranking: Ranking, group: Place) -> list[Place]:
        places = [group]
        letters = [letter for letter in _letters(ranking.ranked) if letter not in ranking.groups]
        for letter in letters:
            narrower: list[Place] = []
            for place in places:
                narrower += [place | {letter: member} for member in self._members(letter, ranking.ranked, place)]
            places = narrower
        # One row with no price leaves every position in doubt.
        measures = [self.value(order.by, place) for order, place in product(ranking.orders, places)]
        if gap := worst(*measures):
            raise NoMembers(gap)
        # The places are in the order of their keys, and each sort leaves its ties as they were.
        for order in reversed(ranking.orders):
            places.sort(key=lambda place: cast(Fraction, self.value(order.by, place)), reverse=order.decreasing)
        return [{letter: place[letter] for letter in letters} for place in places]

    def _unranked(self, own: Place, at: Place) -> Place:
        """PBO_ukγ is PBO_uoiγ, at the o and i that have position k."""
        for position in own.keys() & self.rankings.keys():
            ranked = self._ranked(self.rankings[position], at | own)
            if own[position] > len(ranked):
                raise NoMembers(Gap.MISSING)
            others = {letter: member for letter, member in own.items() if letter != position}
            return others | ranked[own[position] - 1]
        return own

    # Profiles

    def _profile(self, node: Node, at: Place, span: tuple[int, int]) -> profiles.Profile | Gap:
        if not any(symbol.profile for symbol in node.symbols()):
            level = self.value(node, at)
            return level if isinstance(level, Gap) else dict.fromkeys(map(Fraction, span), level)
        if not isinstance(node, Symbol):
            return profiles.combined(_operator(node), [self._profile(part, at, span) for part in node.children()])
        own = {unprimed(letter): self._bound(letter, at) for letter in _letters(node)}
        if equation := self._equation(self.equations, node.name, own):
            return self._profile(equation.formula, self._as_in(equation, own), span)
        points = {row["t"]: row[node.name] for row in self.case.rows_at(node.name, self._keys(own), {})}
        return profiles.during(points, *span)

    # Letters and columns

    def _keys(self, at: Place) -> Keys:
        return {self.case.column(letter): member for letter, member in at.items()}

    def _when(self, at: Place, own: Place | None = None) -> Keys:
        """The times that `from` and `to` are tested against. The innermost range comes last, and so prevails."""
        return self._keys(at) | self._keys(own or {})

    def _as_in(self, equation: Equation, own: Place) -> Place:
        """The same members under the equation's own letters: a formula in u may be asked for a v."""
        keys = self._keys(own)
        letters = (letter for letter in _letters(equation.target) if self.case.column(letter) in keys)
        return {letter: keys[self.case.column(letter)] for letter in letters}


def _letters(symbol: Symbol) -> list[str]:
    return [subscript.letter for subscript in symbol.subscripts]


def _operator(node: Node) -> str:
    match node:
        case tree.Unary("-"):
            return "negative"
        case tree.Unary(operator) | tree.Binary(operator) | tree.Compare(operator) | tree.Logic(operator):
            return operator
        case tree.Extreme(function) | tree.Call(function):
            return function
    raise NotImplementedError(node)
