"""G.14.2: the Credit Assessment Price."""

from decimal import Decimal, localcontext
from fractions import Fraction
from statistics import mean

from calculations.implementations.declare import Each, implements

_HISTORY = Each("DAPIMB", "d in H")


@implements("G.14.2.1", before="Mod_09_23", gives="DAPIMB", takes=[Each("PIMB", "γ in d")])
def daily_average_price(prices: list[Fraction]) -> Fraction | None:
    """The plain mean, however many periods the day has."""
    return mean(prices) if prices else None


@implements("G.14.2.2", before="Mod_09_23", gives="NDAPIMB", takes=[_HISTORY])
def number_of_daily_prices(history: list[Fraction]) -> Fraction:
    """One for each day of the Historical Assessment Period."""
    return Fraction(len(history))


@implements("UMPIMB", before="Mod_09_23", gives="UMPIMB", takes=["NDAPIMB", _HISTORY])
def mean_daily_price(days: Fraction, history: list[Fraction]) -> Fraction | None:
    """The mean over the Historical Assessment Period."""
    return sum(history) / days if days else None


@implements("G.14.2.4", before="Mod_09_23", gives="SDPIMB", takes=["NDAPIMB", Each("DAPIMB", "d in g"), _HISTORY])
def deviation_over_two_ranges(days: Fraction, exposure: list[Fraction], history: list[Fraction]) -> Decimal | None:
    """The squares come from the Undefined Exposure Period but the mean from the history, so there is seldom a root."""
    if days in (0, 1):
        return None
    squares = sum(price * price for price in exposure)
    return _root((squares - sum(history) ** 2 / days) / (days - 1))


@implements("G.14.2.4", after="Mod_09_23", gives="SDPIMB", takes=["NDAPIMB", _HISTORY])
def sample_deviation(days: Fraction, history: list[Fraction]) -> Decimal | None:
    """The sample standard deviation over the Historical Assessment Period."""
    if days in (0, 1):
        return None
    squares = sum(price * price for price in history)
    return _root((squares - sum(history) ** 2 / days) / (days - 1))


@implements("PCA", before="Mod_09_23", gives="PCA", takes=["UMPIMB", "AnPP", "SDPIMB"])
def credit_assessment_price(mean_price: Fraction, deviations: Fraction, deviation: Fraction) -> Fraction:
    """The mean price, with a margin of some standard deviations."""
    return mean_price + deviations * deviation


def _root(variance: Fraction) -> Decimal | None:
    if variance < 0:
        return None
    with localcontext(prec=50):
        return (Decimal(variance.numerator) / variance.denominator).sqrt()
