"""Proofs that hold for every size and arrangement of keys.

No members are laid out. A sum is one unknown number, and another sum is that same number only if it has the same range
and its term is proved equal at any one member:

    Σ_{γ∈d} (2 × A_γ + B_γ)    becomes    2 × s1 + s2

A proof has no tables, so it cannot have a bound plan. Nor does it decide which member a subscript means: two symbols
are one unknown only if they are spelt alike and stand under the same ranges, so that any binding must treat them alike.
This proves less than is true, so failing to prove shows nothing.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

import z3

from calculations.analysis.definitions import Definitions, Side, ranking_of, reads
from calculations.analysis.solving.operations import Reals, Symbolic, Undecided, combined, differ
from calculations.analysis.solving.search import Clock, possible
from calculations.binding.rules import Rule
from calculations.drafting import tree
from calculations.drafting.tree import Aggregate, Binary, Integral, Node, Solve, Symbol

SECONDS_FOR_A_RESULT = 10
SECONDS_FOR_A_TERM = 2


@dataclass(frozen=True)
class _Place:
    """Where a part of a formula stands: at the result, under a range, or in a definition that is read."""

    letters: frozenset[str]
    """Those that are bound here by name."""
    outer: "_Place | None" = None
    over: Hashable = None
    """The range, with whatever decides its members."""
    steady: frozenset[str] | None = None
    """An input with just these letters has the value that it has outside. None where no input is sure to."""


class Prover(Reals):
    """Earlier values are any at all, and the same on each side, so a recurrence is proved by induction."""

    def __init__(self, texts: Sequence[Definitions], clock: Clock, changed: Collection[str] = ()) -> None:
        """The symbols that are `changed` may have another value on each side."""
        super().__init__(texts[0].text)
        self.texts, self.clock, self.changed = texts, clock, changed
        self.keys = texts[0].keys
        self._unknowns: dict[Hashable, Symbolic] = {}
        self._folds: dict[Hashable, list[tuple[Sequence[Symbolic], Symbolic]]] = defaultdict(list)

    def agree(self, variable: str, one: Side, other: Side) -> bool:
        """Raises `Undecided`."""
        first, second = _Formulas(self, one, number=0), _Formulas(self, other, number=1)
        if first.events_of(variable) != second.events_of(variable):
            return False
        apart = differ(first.result(variable), second.result(variable))
        return possible(self, apart, self.clock, SECONDS_FOR_A_RESULT) is None

    def never(self, condition: str, side: Side) -> bool:
        """Whether the variable so named holds for no inputs. Raises `Undecided`."""
        holds = _Formulas(self, side, number=0).result(condition).holds
        return possible(self, holds, self.clock, SECONDS_FOR_A_RESULT) is None

    def is_calculated(self, symbol: str) -> bool:
        return any(definitions.rules(symbol) or symbol in definitions.unreadable for definitions in self.texts)

    def is_a_parameter(self, symbol: str) -> bool:
        return any(symbol in definitions.text.parameters for definitions in self.texts)

    def kind_of(self, letter: str) -> str:
        return self.keys.kind(self.keys.of(letter))

    def unknown(self, identity: Hashable, symbol: str = "", *, always_defined: bool = True) -> Symbolic:
        if identity not in self._unknowns:
            label = f"unknown {len(self._unknowns)}"
            defined = self.true if always_defined else z3.Bool(f"defined {label}", self.context)
            self._unknowns[identity] = Symbolic(self.value_of(symbol, label), defined)
        return self._unknowns[identity]

    def fold(self, function: str, place: _Place, parts: Sequence[Symbolic]) -> Symbolic:
        """What a function makes of these terms over every member: the same as before, if the terms are."""
        earlier_folds = self._folds[function, place, len(parts)]
        for earlier_parts, result in earlier_folds:
            apart = z3.Or([differ(part, earlier) for part, earlier in zip(parts, earlier_parts, strict=True)])
            if possible(self, apart, self.clock, SECONDS_FOR_A_TERM) is None:
                return result
        result = self.unknown(object(), always_defined=False)
        earlier_folds.append((parts, result))
        return result


class _Formulas:
    """One side's."""

    def __init__(self, prover: Prover, side: Side, number: int) -> None:
        self.prover, self.side, self.number = prover, side, number
        self._written_out: dict[tuple[str, _Place], Symbolic] = {}
        self._in_progress: set[str] = set()

    def result(self, variable: str) -> Symbolic:
        rule = self.side[variable]
        if not rule:
            return self.prover.undefined
        if self.prover.changed and ranking_of(rule, self.prover.text):
            raise Undecided("The prover does not follow a change through a ranking.")
        return self._write_out(rule, _Place(_letters(rule.equation.target)))

    def events_of(self, variable: str) -> Hashable:
        """A result for each acceptance exists only where its inputs have a row, which a sum of it would notice."""
        rule = self.side[variable]
        if not rule:
            return frozenset()
        events = {letter for letter in _letters(rule.equation.target) if self.prover.kind_of(letter) == "event"}
        inputs = self._inputs([rule.equation.formula], stop_at=frozenset([variable]))
        return frozenset(_spelling(symbol) for symbol in inputs if events & _letters(symbol))

    def of(self, node: Node, place: _Place) -> Symbolic:
        prover = self.prover
        match node:
            case tree.Number(value):
                return Symbolic(prover.real(value), prover.true)
            case Symbol():
                return self._symbol(node, place)
            case tree.Position():
                return prover.unknown((node, place))
            case tree.LastIn():
                return Symbolic(prover.unknown((node, place)).truth, prover.true)
            case Aggregate():
                return self._aggregate(node, place)
            case Solve() | Integral():
                inner = _Place(place.letters | {node.letter}, place, (node.letter, self._rows(node)))
                member = self.of(tree.Position(node.letter), inner)
                last = self.of(tree.Position(node.letter, last=True), inner)
                prover.facts.append(member.value <= last.value)
                return prover.fold(type(node).__name__, inner, [self.of(part, inner) for part in node.children()])
        return combined(prover, node, [self.of(child, place) for child in node.children()])

    # ---- Symbols

    def _symbol(self, symbol: Symbol, place: _Place) -> Symbolic:
        prover, name = self.prover, symbol.name
        if (rule := self.side.get(name)) and self._can_write_out(rule, symbol, place):
            own = _letters(rule.equation.target)
            return self._write_out(rule, place if own == place.letters else _Place(own, place, steady=own))
        while place.outer and self._is_steady(symbol, place):
            place = place.outer
        whose = self.number if name in prover.changed and not symbol.moved else None
        identity = _spelling(symbol), place, whose
        if self._is_an_input(name) and not self._may_step_off_its_series(symbol):
            return prover.unknown(identity, name)
        return prover.unknown(identity, always_defined=False)

    def _is_an_input(self, name: str) -> bool:
        return name not in self.side and not self.prover.is_calculated(name)

    def _may_step_off_its_series(self, symbol: Symbol) -> bool:
        """X_(γ-1) has an opening value. X_(k+1) has no value at the last k, nor X_(k=1) where there is no k."""
        return any(step.offset >= 0 or self.prover.kind_of(step.letter) != "time" for step in symbol.moved)

    def _write_out(self, rule: Rule, place: _Place) -> Symbolic:
        if (rule.variable, place) not in self._written_out:
            self._in_progress.add(rule.variable)
            self._written_out[rule.variable, place] = self.of(rule.equation.formula, place)
            self._in_progress.remove(rule.variable)
        return self._written_out[rule.variable, place]

    def _can_write_out(self, rule: Rule, symbol: Symbol, place: _Place) -> bool:
        """Whether this is the rule's own variable, at members that are in hand."""
        target = rule.equation.target
        if symbol.name in self._in_progress or symbol.profile or ranking_of(rule, self.prover.text):
            return False
        # The members of a range may be of any unit type, each with its own paragraph.
        if rule.unit_types and place.outer:
            return False
        is_its_own = not symbol.subscripts or set(symbol.subscripts) == set(target.subscripts)
        return is_its_own and _letters(target) <= place.letters

    def _is_steady(self, node: Node, place: _Place) -> bool:
        """Whether it has one value for all the members. A parameter may not: it follows the finest time in hand."""
        if isinstance(node, Symbol):
            is_given = self._is_an_input(node.name) and not self.prover.is_a_parameter(node.name)
            return is_given and place.steady is not None and _letters(node) <= place.steady
        is_arithmetic = isinstance(node, tree.Number | tree.Unary | Binary)
        return is_arithmetic and all(self._is_steady(child, place) for child in node.children())

    # ---- Ranges

    def _aggregate(self, node: Aggregate, place: _Place) -> Symbolic:
        prover, inner = self.prover, self._under(node, place)
        limits = [self.of(part, inner) for part in (node.first, node.last, node.condition) if part]
        term = self.of(node.body, inner)
        if node.function != "sum":
            function = "sum" if node.function == "count" and tree.is_condition(node.body) else node.function
            return prover.fold(function, inner, [*limits, term])
        total = self._total(node.body, inner, limits)
        if z3.is_true(z3.simplify(prover.all([part.defined for part in (term, *limits)]))):
            return Symbolic(total.value, prover.true)
        every_term = prover.fold("all", inner, [*limits, Symbolic(term.defined, prover.true)])
        return Symbolic(total.value, every_term.defined)

    def _total(self, node: Node, inner: _Place, limits: Sequence[Symbolic]) -> Symbolic:
        """A sum, taken apart at + and −, with steady factors brought outside."""

        def total(part: Node) -> Symbolic:
            return self._total(part, inner, limits)

        match node:
            case Binary("+" | "-") | tree.Unary("-"):
                return combined(self.prover, node, [total(child) for child in node.children()])
            case Binary("×" | "/", left, right) if self._is_steady(right, inner):
                return combined(self.prover, node, [total(left), self.of(right, inner)])
            case Binary("×", left, right) if self._is_steady(left, inner):
                return combined(self.prover, node, [self.of(left, inner), total(right)])
        return self.prover.fold("sum", inner, [*limits, self.of(node, inner)])

    def _under(self, node: Aggregate, place: _Place) -> _Place:
        # An input may vary by a key that it has no subscript for. Where a kindred key is bound outside, it would then
        # be read at one member outside the sum and at another inside.
        outside = place.letters - {node.within or node.covering}
        has_kindred = any(self.prover.kind_of(letter) == self.prover.kind_of(node.letter) for letter in outside)
        over = node.letter, node.within, node.covering, bool(node.first), bool(node.last), bool(node.condition)
        inner = _Place(place.letters | {node.letter}, place, over, steady=None if has_kindred else place.letters)
        if self._members_may_depend_on_its_term(node):
            return replace(inner, over=(over, self._rows(node, inner)))
        return inner

    def _members_may_depend_on_its_term(self, node: Aggregate) -> bool:
        """Events are the rows of the inputs that are summed, and points those of the curve."""
        if node.function != "sum" or self.prover.kind_of(node.letter) == "event":
            return True
        if any(isinstance(part, tree.Position) for part in node.walk()):
            return True
        key = self.prover.keys.of(node.letter)
        return any(parameter.key == key for parameter in self.prover.text.parameters.values())

    def _rows(self, node: Node, inner: _Place | None = None) -> Hashable:
        """What a range's members come from. Σ_o (A + B) is not Σ_o A + Σ_o B, as A and B may have other rows."""
        inputs = self._inputs(list(node.children()), stop_at=frozenset(self._in_progress))
        varying = frozenset(_spelling(symbol) for symbol in inputs if not (inner and self._is_steady(symbol, inner)))
        ranges = frozenset((part.letter, part.within) for part in node.walk() if isinstance(part, Aggregate))
        return varying, ranges

    def _inputs(self, nodes: Sequence[Node], stop_at: frozenset[str]) -> Iterator[Symbol]:
        """Every symbol that these rest on, other than the side's own variables."""
        waiting: list[Symbol] = []
        for node in nodes:
            waiting += node.symbols()
        followed = set(stop_at)
        for symbol in waiting:
            rule = self.side.get(symbol.name)
            if not rule or symbol.name in stop_at or set(symbol.subscripts) != set(rule.equation.target.subscripts):
                yield symbol
            if rule and symbol.name not in followed:
                followed.add(symbol.name)
                waiting += reads([rule])


def _letters(symbol: Symbol) -> frozenset[str]:
    return frozenset(subscript.letter for subscript in symbol.subscripts)


def _spelling(symbol: Symbol) -> Hashable:
    """The order of subscripts means nothing."""
    return symbol.name, frozenset(symbol.subscripts), symbol.profile
