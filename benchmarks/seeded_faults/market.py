"""The inputs of `statement.md`, drawn at random: six units over three Settlement Days in two Billing Periods."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import product
from random import Random

OWNERS = {"GU_1": "PT_1", "GU_2": "PT_1", "GU_3": "PT_2", "GU_4": "PT_2", "GU_5": "PT_3", "GU_6": "PT_3"}
UNITS = list(OWNERS)
PARTICIPANTS = sorted(set(OWNERS.values()))
WEEK_OF_DAY = {"2025-07-04": "2025-06-29", "2025-07-05": "2025-06-29", "2025-07-06": "2025-07-06"}
DAYS = list(WEEK_OF_DAY)
WEEKS = sorted(set(WEEK_OF_DAY.values()))
LAST_PERIOD_OF_A_WEEK = "2025-07-05 23:30"
FEE = Decimal("0.55")

Tables = dict[str, Sequence[tuple[object, ...]]]
"""Rows, under their header."""


def later(period: str, minutes: int) -> str:
    return f"{datetime.fromisoformat(period) + timedelta(minutes=minutes):%Y-%m-%d %H:%M}"


PERIODS = [later("2025-07-04 18:00", 30 * step) for step in range(72)]


def day_of(period: str) -> str:
    return period[:10]


def drawn(random: Random, low: float, high: float, places: int) -> Decimal:
    return round(Decimal(random.uniform(low, high)), places)


class Market:
    def __init__(self, random: Random) -> None:
        unit_periods, unit_days = list(product(UNITS, PERIODS)), list(product(UNITS, DAYS))
        # A system whose clock is an hour out needs two prices that the files do not have.
        priced = [later(PERIODS[0], -60), later(PERIODS[0], -30), *PERIODS]
        self.prices = {period: drawn(random, -20, 220, 2) for period in priced}
        self.shortfall_prices = {period: drawn(random, 10, 30, 2) for period in priced}
        self.metered = {key: drawn(random, -15, 120, 3) for key in unit_periods}
        self.sold = {key: drawn(random, 0, 120, 3) for key in unit_periods}
        self.loss_factors = {key: drawn(random, 0.95, 1.02, 3) for key in unit_days}
        self.tariffs = {key: drawn(random, 1, 9, 2) for key in unit_days}
        # Most units reach a limit of this size before the first week ends.
        self.limits = {unit: drawn(random, 8_000, 35_000, 0) for unit in UNITS}
        self.offers: dict[tuple[str, str], list[tuple[Decimal, Decimal]]] = {}
        """A quantity and a price for each acceptance. One period in eight has any."""
        for key in unit_periods:
            count = random.randint(1, 2) if random.random() < 1 / 8 else 0
            self.offers[key] = [(drawn(random, 1, 30, 3), drawn(random, 40, 300, 2)) for _ in range(count)]

    def tables(self) -> Tables:
        acceptances = []
        for key, offers in self.offers.items():
            acceptances += [(*key, number, *offer) for number, offer in enumerate(offers, 1)]
        prices = [(period, self.prices[period], self.shortfall_prices[period], FEE) for period in PERIODS]
        return {
            "unit,participant,CLIMIT": [(unit, OWNERS[unit], self.limits[unit]) for unit in UNITS],
            "period,PIMB,PSHORT,PFEE": prices,
            "unit,period,QM,QEX": [(*key, self.metered[key], self.sold[key]) for key in self.metered],
            "unit,day,FLOSS,PTEST": [(*key, self.loss_factors[key], self.tariffs[key]) for key in self.tariffs],
            "unit,period,acceptance,QAOLF,PBO": acceptances,
        }
