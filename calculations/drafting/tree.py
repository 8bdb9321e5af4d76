"""The formula tree that evaluation, typesetting, lint, proof and mutation all share.

Nodes are immutable and compare by value. A condition is a number, 1 or 0, so that a paragraph can yield yes or no.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal


@dataclass(frozen=True)
class Node:
    bracketed: bool = field(default=False, compare=False, repr=False, kw_only=True)
    """The drafter put it in brackets, which typesetting keeps even where they change nothing."""

    def children(self) -> Iterator[Node]:
        return iter(self._children)

    def walk(self) -> Iterator[Node]:
        """This node and all below it, parents first."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += reversed(node._children)

    @cached_property
    def _children(self) -> tuple[Node, ...]:
        children: list[Node] = []
        for attribute in fields(self):
            value = getattr(self, attribute.name)
            items = value if isinstance(value, tuple) else (value,)
            children += [item for item in items if isinstance(item, Node)]
        return tuple(children)

    def symbols(self) -> Iterator[Symbol]:
        return (node for node in self.walk() if isinstance(node, Symbol))

    def with_children(self, change: Callable[[Node], Node]) -> Node:
        """A copy in which each direct child has been through `change`, in the order of `children`."""
        changed: dict[str, Any] = {}
        for attribute in fields(self):
            value = getattr(self, attribute.name)
            if isinstance(value, Node):
                changed[attribute.name] = change(value)
            elif isinstance(value, tuple):
                changed[attribute.name] = tuple(change(item) if isinstance(item, Node) else item for item in value)
        return replace(self, **changed)

    def rewrite(self, change: Callable[[Node], Node]) -> Node:
        """A copy in which every node has been through `change`, leaves first."""
        return change(self.with_children(lambda child: child.rewrite(change)))


@dataclass(frozen=True)
class Number(Node):
    value: Fraction
    text: str = field(default="", compare=False)
    """As drafted: `2.50`, `30%`, `yes`."""


@dataclass(frozen=True)
class Word(Node):
    """One of the values that the glossary lists for a symbol, in quotes: `"none"`."""

    text: str


@dataclass(frozen=True)
class Subscript:
    letter: str
    """With its primes: `k'` is a second member of the key k."""
    offset: int = 0
    """-1 in `γ-1`."""
    at: int | Literal["N"] | None = None
    """A fixed position: `Θ=1`, or `Θ=N` for the last."""

    @property
    def moves(self) -> bool:
        return self.offset != 0 or self.at is not None


@dataclass(frozen=True)
class Symbol(Node):
    name: str
    """With any word that is part of it: `QA_max`, `P^DA`."""
    subscripts: tuple[Subscript, ...] = ()
    profile: bool = False
    """It is a value through time, written `qFPN_{uγ}(t)`."""

    @property
    def moved(self) -> tuple[Subscript, ...]:
        return tuple(subscript for subscript in self.subscripts if subscript.moves)

    @property
    def letters(self) -> frozenset[str]:
        return frozenset(subscript.letter for subscript in self.subscripts)


@dataclass(frozen=True)
class Position(Node):
    """A subscript used as a number: Θ, or with `last` its highest value N, in `2 ≤ Θ ≤ N`."""

    letter: str
    last: bool = False


@dataclass(frozen=True)
class Unary(Node):
    operator: Literal["-", "abs", "sqrt", "not"]
    operand: Node


@dataclass(frozen=True)
class Binary(Node):
    operator: Literal["+", "-", "×", "/", "^"]
    left: Node
    right: Node


@dataclass(frozen=True)
class Extreme(Node):
    function: Literal["Max", "Min"]
    operands: tuple[Node, ...]


@dataclass(frozen=True)
class Call(Node):
    """A function from the table in `calculations.operators`: `Round(X, 2)`, `⌊X⌋`."""

    function: str
    operands: tuple[Node, ...]


@dataclass(frozen=True)
class Compare(Node):
    operator: Literal["<", "≤", "=", "≠", "≥", ">"]
    left: Node
    right: Node


@dataclass(frozen=True)
class Logic(Node):
    """`a ≤ b ≤ c` is held as two comparisons joined by `and`."""

    operator: Literal["and", "or"]
    operands: tuple[Node, ...]


@dataclass(frozen=True)
class Cases(Node):
    """The value beside the first condition that holds. Undefined where none does and there is no `otherwise`."""

    conditions: tuple[Node, ...]
    values: tuple[Node, ...]
    otherwise: Node | None = None

    @classmethod
    def of(cls, rows: Sequence[tuple[Node | None, Node]]) -> Cases:
        """Each row is a condition and its value. The last has no condition if it is the `otherwise`."""
        conditions = tuple(condition for condition, _ in rows if condition is not None)
        values = tuple(value for condition, value in rows if condition is not None)
        last_condition, last_value = rows[-1]
        return cls(conditions, values, last_value if last_condition is None else None)


@dataclass(frozen=True)
class Aggregate(Node):
    """`function` of `body` over every value of the subscript `letter`, or those `within` a container or a set."""

    function: Literal["sum", "product", "count", "Max", "Min"]
    letter: str
    within: str | None
    body: Node
    covering: str | None = None
    """γ in `n ∋ γ`."""
    first: Node | None = None
    last: Node | None = None
    """The limits, inclusive. In `Σ_{d'=d-6}^{d}` they are made of positions; N is `Position(letter, last=True)`."""
    condition: Node | None = None
    """Only the members that meet it: `QM_uγ > 0`, or `k' < k` as a comparison of two positions."""


@dataclass(frozen=True)
class Integral(Node):
    """The area under the profile `body` during one `letter`, with time in hours."""

    letter: str
    body: Node


@dataclass(frozen=True)
class Solve(Node):
    """`body` at "the value of `letter` that satisfies" `condition`. Undefined unless all that do so agree."""

    letter: str
    condition: Node
    body: Node


@dataclass(frozen=True)
class LastIn(Node):
    """Whether this is the last `letter` of its container: `γ is last in b`."""

    letter: str
    within: str


@dataclass(frozen=True)
class Equation:
    target: Symbol
    formula: Node


@dataclass(frozen=True)
class Order:
    by: Node
    decreasing: bool = False


@dataclass(frozen=True)
class Ranking:
    """For each of `groups`, the rows of `ranked` take a `position` from 1, by the first of `orders` that differs."""

    groups: tuple[str, ...]
    ranked: Symbol
    orders: tuple[Order, ...]
    position: str


def unprimed(letter: str) -> str:
    return letter.rstrip("'")


def subscript_letters(formula: Node) -> set[str]:
    """u, γ and p for `QM_uγ / QM_pγ`."""
    letters: set[str] = set()
    for symbol in formula.symbols():
        letters |= symbol.letters
    return letters


def is_condition(node: Node) -> bool:
    return isinstance(node, Compare | Logic | LastIn) or (isinstance(node, Unary) and node.operator == "not")


def all_of(*conditions: Node) -> Node:
    return joined("and", conditions)


def joined(operator: Literal["and", "or"], conditions: Sequence[Node]) -> Node:
    """`(a and b) and c` is held as `a and b and c`, so that the two compare equal."""
    operands: list[Node] = []
    for condition in conditions:
        if isinstance(condition, Logic) and condition.operator == operator:
            operands += condition.operands
        else:
            operands.append(condition)
    return Logic(operator, tuple(operands)) if len(operands) > 1 else operands[0]
