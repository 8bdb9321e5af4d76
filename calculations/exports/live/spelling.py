"""Values and operators as Excel writes them.

A missing value is #N/A and an undefined one is any other error, so that neither can pass for zero.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction

from calculations.arithmetic import Gap, Value
from calculations.operators import FUNCTIONS

_COMPARISONS = {"<": "<", "≤": "<=", "=": "=", "≠": "<>", "≥": ">=", ">": ">"}
_CALLED = {"^": "POWER", "abs": "ABS", "sqrt": "SQRT", "Max": "MAX", "Min": "MIN"}
_LOGICAL = {"and": "AND", "or": "OR", "not": "NOT"}


class Tightness(IntEnum):
    """How tightly a fragment of a formula holds together."""

    TRUTH = 0
    """It gives TRUE or FALSE, which Excel does not hold equal to 1 or 0."""
    SUM = 1
    PRODUCT = 2
    ATOM = 3


@dataclass(frozen=True)
class Fragment:
    text: str
    tightness: Tightness = Tightness.ATOM

    @property
    def number(self) -> str:
        return f"IF({self.text},1,0)" if self.tightness is Tightness.TRUTH else self.text

    def within(self, tightness: Tightness) -> str:
        """As a number, and in brackets if it holds together less tightly than its place requires."""
        return f"({self.text})" if Tightness.TRUTH < self.tightness < tightness else self.number


MISSING, UNDEFINED = Fragment("NA()"), Fragment("1/0", Tightness.PRODUCT)


def literal(value: Value) -> Fragment:
    if isinstance(value, Gap):
        return MISSING if value is Gap.MISSING else UNDEFINED
    if abs(value) >= 10**308:
        return UNDEFINED
    is_a_recurring_decimal = 10**30 % value.denominator != 0
    if is_a_recurring_decimal and value.denominator < 10**6:
        return Fragment(f"{value.numerator}/{value.denominator}", Tightness.SUM)
    return Fragment(repr(float(value)).removesuffix(".0").upper(), Tightness.ATOM if value >= 0 else Tightness.SUM)


def saved(value: Value) -> Fraction | str:
    """What a formula shows until it is next calculated."""
    if isinstance(value, Gap):
        return "#N/A" if value is Gap.MISSING else "#DIV/0!"
    return value if abs(value) < 10**308 else "#NUM!"


def applied(operator: str, operands: Sequence[Fragment]) -> Fragment:
    numbers = [operand.number for operand in operands]
    if operator in ("+", "-"):
        return Fragment(f"{numbers[0]}{operator}{operands[1].within(Tightness.PRODUCT)}", Tightness.SUM)
    if operator in ("×", "/"):
        sign = "*" if operator == "×" else "/"
        return Fragment(
            f"{operands[0].within(Tightness.PRODUCT)}{sign}{operands[1].within(Tightness.ATOM)}", Tightness.PRODUCT
        )
    if operator == "negative":
        return Fragment(f"-{operands[0].within(Tightness.ATOM)}", Tightness.SUM)
    if operator in _COMPARISONS:
        return Fragment(_COMPARISONS[operator].join(numbers), Tightness.TRUTH)
    if operator in _LOGICAL:
        return Fragment(f"{_LOGICAL[operator]}({','.join(operand.text for operand in operands)})", Tightness.TRUTH)
    if operator in _CALLED:
        return Fragment(f"{_CALLED[operator]}({','.join(numbers)})")
    return Fragment(FUNCTIONS[operator].excel.format(*numbers))


def settled_despite_gaps(operator: str, operands: Sequence[Fragment]) -> Fragment:
    """One false settles an `and` and one true an `or`, whatever the others lack. Excel's own give up at an error."""
    neutral = "TRUE" if operator == "and" else "FALSE"
    lenient = applied(operator, [Fragment(f"IFERROR({operand.text},{neutral})") for operand in operands]).text
    strict = applied(operator, operands).text
    formula = f"IF({lenient},{strict},FALSE)" if operator == "and" else f"IF({lenient},TRUE,{strict})"
    return Fragment(formula, Tightness.TRUTH)


def chosen(branches: Sequence[tuple[Fragment, Fragment]], otherwise: Fragment) -> Fragment:
    for condition, value in reversed(branches):
        otherwise = Fragment(f"IF({condition.text},{value.number},{otherwise.number})")
    return otherwise


def counted(term: Fragment) -> Fragment:
    """1, unless the member's own value is an error."""
    return term if term.text == "1" else Fragment(f"1+0*{term.within(Tightness.ATOM)}", Tightness.SUM)


def left_out(function: str) -> Fraction | None:
    """The term of a member that fails its range's condition. None is empty text, which MAX and MIN pass over."""
    return {"sum": Fraction(0), "count": Fraction(0), "product": Fraction(1)}.get(function)


def of_nothing(function: str) -> Fragment:
    """The value of a fold over an empty range."""
    neutral = left_out(function)
    return UNDEFINED if neutral is None else literal(neutral)


def folded(function: str, terms: str, conditions: str = "") -> Fragment:
    """Over the cells `terms`. `conditions` are those that say, with 1 or 0, which members are in the range."""
    if function in ("sum", "count", "product"):
        return Fragment(f"{'PRODUCT' if function == 'product' else 'SUM'}({terms})")
    extreme = f"IF(MAX({terms})=MIN({terms}),MAX({terms}),1/0)" if function == "the" else f"{function.upper()}({terms})"
    return Fragment(f"IF(SUM({conditions})=0,1/0,{extreme})" if conditions else extreme)
