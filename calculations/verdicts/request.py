"""What to check."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from calculations.cases.interface import CaseFile, ReadOptions
from calculations.code.selection import Selector
from calculations.faults import Fault, Refusal


@dataclass(frozen=True)
class Drafting:
    name: str
    text: str
    """Markdown, with any tracked changes."""


@dataclass(frozen=True)
class Request:
    """With the same register and files, the same request always has the same outcome."""

    files: Sequence[CaseFile]
    subject: str | Drafting
    """The number of a paragraph or section in the selected text, or drafting to run on top of that text."""
    selector: Selector = field(default_factory=Selector)
    options: ReadOptions = field(default_factory=ReadOptions)
    tolerance: Fraction | None = None
    today: date = field(default_factory=date.today)


def read_tolerance(typed: str) -> Fraction | None:
    if not typed.strip():
        return None
    try:
        if (number := Decimal(typed)).is_finite() and number >= 0 and abs(number.adjusted()) <= 30:
            return Fraction(number)
    except InvalidOperation:
        pass
    raise Refusal(Fault(f'"{typed}" is not a tolerance.', "Give a number that is zero or more, such as 0.01."))
