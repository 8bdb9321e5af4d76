"""The parts of a paragraph that bear on its algebra. Each runs from `position` to `end` in the paragraph's text."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice

from calculations.drafting.errors import Problem
from calculations.drafting.parser import MAX_TREE_DEPTH, depth_of
from calculations.drafting.tree import Compare, Equation, Node, Ranking, Symbol

MAX_SIZE = 5000


@dataclass(frozen=True)
class If:
    condition: Node
    position: int
    end: int
    may_trail: bool = False
    """It comes straight after maths and has no "then", as in `$X = 1$ if $A > 0$`."""
    proviso: bool = False
    """It opens with "provided that" or "except that"."""


@dataclass(frozen=True)
class IfInWords:
    position: int


@dataclass(frozen=True)
class Else:
    position: int
    end: int


@dataclass(frozen=True)
class Satisfying:
    letter: str
    condition: Node
    position: int
    end: int


@dataclass(frozen=True)
class Defines:
    equation: Equation
    position: int
    end: int


@dataclass(frozen=True)
class Amends:
    """Words that change a value: "rounded down", "subject to a maximum of 100"."""

    change: Callable[[Node], Node]
    position: int
    end: int
    stands_alone: bool = False
    """It is about a whole variable, and not just the formula before it: "$X$ shall be rounded down"."""
    subject: Symbol | None = None
    """That variable, unless it is called "the result"."""


@dataclass(frozen=True)
class Ranks:
    ranking: Ranking
    position: int
    end: int


Placed = If | Else | Satisfying | Defines | Amends | Ranks
Clause = Placed | IfInWords | Problem


def as_equation(node: Node) -> Equation | None:
    if isinstance(node, Compare) and node.operator == "=" and isinstance(node.left, Symbol):
        return Equation(node.left, node.right)
    return None


def variable_of(symbol: Symbol) -> Symbol:
    """QM_uγ and QM_γu are one variable, and QM_pγ is another."""
    return replace(symbol, subscripts=tuple(sorted(symbol.subscripts, key=lambda subscript: subscript.letter)))


def is_too_large(formula: Node) -> bool:
    """Each proviso that mentions its own result repeats the formula before it, as does each use of a listed value."""
    size = sum(1 for _ in islice(formula.walk(), MAX_SIZE + 1))
    return size > MAX_SIZE or depth_of(formula) > MAX_TREE_DEPTH


def names(mention: Symbol, target: Symbol) -> bool:
    """Whether a mention is of this variable. Prose may leave a variable's subscripts out."""
    return variable_of(mention) == variable_of(target) or mention == Symbol(target.name)
