"""E.4: administered scarcity pricing."""

from fractions import Fraction
from itertools import pairwise

from calculations.implementations.declare import Each, implements


@implements("qSTR", before="Mod_01_26", gives="qSTR", takes=["qTOR2", "qRR"])
def reserve_of_both_kinds(tertiary: Fraction, replacement: Fraction) -> Fraction:
    """Tertiary Operating Reserve band 2 counts alongside Replacement Reserve."""
    return tertiary + replacement


@implements("qSTR", after="Mod_01_26", gives="qSTR", takes=["qRR"])
def replacement_reserve_alone(replacement: Fraction) -> Fraction:
    """Only Replacement Reserve counts."""
    return replacement


@implements(
    "E.4.2.2", before="Mod_01_26", gives="PRS", takes=["qSTR", "qORR", "PFLOOR", Each("qRSC", "Θ"), Each("PRSC", "Θ")]
)
def reserve_scarcity_price(
    reserve: Fraction, required: Fraction, floor: Fraction, quantities: list[Fraction], prices: list[Fraction]
) -> Fraction | None:
    """Read off the curve when reserve is short. There is no price below the curve, or where it has a step."""
    if reserve >= required or reserve > quantities[-1]:
        return floor
    on_the_curve = set()
    for (start, start_price), (end, end_price) in pairwise(zip(quantities, prices, strict=True)):
        if start == reserve == end:
            return None
        if start <= reserve <= end:
            along = (reserve - start) / (end - start)
            on_the_curve.add(start_price * (1 - along) + end_price * along)
    return on_the_curve.pop() if len(on_the_curve) == 1 else None


@implements("E.4.3.1", before="Mod_01_26", gives="Affected", takes=["qSTR", "qORR", r"\text{demand\_control}"])
def is_affected(reserve: Fraction, required: Fraction, event: str) -> bool:
    """It takes both a shortage of reserve and one of the six Demand Control events."""
    return reserve < required and event in {"i", "ii", "iii", "iv", "v", "vi"}
