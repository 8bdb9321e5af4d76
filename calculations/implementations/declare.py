"""How a function says which paragraph it implements, and how all such functions are found."""

import inspect
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache
from importlib import import_module
from importlib.metadata import entry_points
from typing import TypeVar

ENTRY_POINT_GROUP = "semcompliance.implementations"
_BUNDLED = ("scarcity", "losses", "non_performance", "adjusted_participants", "assessment_price")

Answer = Fraction | bool | Decimal | None
"""A Decimal, of 50 digits, only for a root. None where the paragraph gives no value."""
Function = TypeVar("Function", bound=Callable[..., Answer])


@dataclass(frozen=True)
class Each:
    """An argument that is a list: `formula` at each member of `over`, which is written as under a sum, in key order."""

    formula: str
    over: str


@dataclass(frozen=True)
class Implementation:
    function: Callable[..., Answer]
    reference: str
    """A paragraph's number, or the symbol of a definition, in the text that `before` or `after` selects."""
    before: str
    after: str
    gives: str
    takes: tuple[str | Each, ...]
    """A formula for each argument. It arrives as a Fraction; a condition or flag as a bool; a choice as a str."""

    @property
    def name(self) -> str:
        return f"{self.function.__module__}.{self.function.__name__}"

    @property
    def source_code(self) -> str:
        """The function without its declarations. Empty where its package ships no source."""
        try:
            source = inspect.getsource(self.function)
        except (OSError, TypeError):
            return ""
        start = re.search(r"^def ", source, re.MULTILINE)
        return source[start.start() :] if start else source


_declared: list[Implementation] = []


def implements(
    reference: str, *, before: str = "", after: str = "", gives: str, takes: Sequence[str | Each]
) -> Callable[[Function], Function]:
    """Stack it where versions or variables share a function. A later version with the same algebra needs none."""
    if bool(before) == bool(after):
        raise ValueError(f'Say which text has {reference}: give either before="Mod_…" or after="Mod_…".')

    def declare(function: Function) -> Function:
        _declared.append(Implementation(function, reference, before, after, gives, tuple(takes)))
        return function

    return declare


@cache
def declared() -> tuple[Implementation, ...]:
    for module in _BUNDLED:
        import_module(f"{__package__}.{module}")
    for entry_point in entry_points(group=ENTRY_POINT_GROUP):
        entry_point.load()
    return tuple(_declared)
