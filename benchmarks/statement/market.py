"""A seeded market of any size: who owns what, and the inputs of drafting.md.

Units, periods, days and the like are numbered from 0. A grid has a row for each unit and a column for each period.
"""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np

IRELAND = ZoneInfo("Europe/Dublin")
FIRST_DAY = date(2024, 10, 6)
"""A Sunday, as a Billing Period's first day is. The four weeks from it have a change of month and of the clocks."""
HALF_HOUR = 1800
PARAMETERS = {"DISP": 0.5, "PIMP": 14.62, "PCCSUP": 18.05, "PVMO": 0.641, "ISPIY": 17_520}
FEWEST_UNITS = 16
"""With fewer, there may be a period in which no supplier has demand, and a share of it is undefined."""
Columns = dict[str, np.ndarray]


class Calendar:
    def __init__(self, days: int) -> None:
        self.days = [FIRST_DAY + timedelta(days=day) for day in range(days)]
        midnights = np.array([_midnight(FIRST_DAY + timedelta(days=day)) for day in range(days + 1)])
        self.starts = np.arange(midnights[0], midnights[-1], HALF_HOUR)
        """Of each period, in seconds since 1970."""
        self.periods = len(self.starts)
        self.first_of_day = (midnights[:-1] - midnights[0]) // HALF_HOUR
        self.day_of = np.searchsorted(midnights, self.starts, side="right") - 1
        self.months, month_of_day = np.unique([f"{day:%Y-%m}" for day in self.days], return_inverse=True)
        self.month_of = month_of_day[self.day_of]

    def time_of(self, period: np.ndarray) -> np.ndarray:
        return self.starts[0] + period * HALF_HOUR


class Ownership:
    """The generators come first among the units, and the suppliers after them."""

    def __init__(self, units: int, days: int) -> None:
        self.units = units
        self.generators = units * 5 // 8
        self.cmus = self.generators * 3 // 5
        self.participants = max(units // 6, 3)
        # The last generator is in no CMU, and the last participant owns only suppliers.
        self.cmu_of = np.arange(self.generators - 1) % self.cmus
        self.owner_of_cmu = np.arange(self.cmus) % (self.participants - 1)
        owner_of_supplier = self.participants - 1 - np.arange(units - self.generators) % self.participants
        self.first_owner = np.concatenate([self.owner_of_cmu[self.cmu_of], [0], owner_of_supplier])
        # The last supplier changes hands, in the middle of a week.
        self.sold_on = days // 2 // 7 * 7 + min(3, days - 1)
        self.buyer = (self.first_owner[-1] + 1) % self.participants
        self.owner = np.repeat(self.first_owner[:, None], days, axis=1)
        self.owner[-1, self.sold_on :] = self.buyer


class Market:
    def __init__(self, units: int, days: int, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.calendar = Calendar(days)
        self.ownership = Ownership(units, days)
        is_generator = np.arange(units) < self.ownership.generators
        self.most_mwh = self.random.uniform(20, 100, units) * np.where(is_generator, 1, -1.4)

        self.price_cents = self._price_cents()
        self.strike_prices = self.random.uniform(500, 550, len(self.calendar.months)).round(2)
        half_hour_of_day = np.arange(self.calendar.periods) - self.calendar.first_of_day[self.calendar.day_of]
        self.is_daytime = (half_hour_of_day >= 14) & (half_hour_of_day < 46)
        # Now and then a generator draws a little, and a supplier exports.
        self.metered = (self.most_mwh[:, None] * self.random.uniform(-0.03, 1, (units, self.calendar.periods))).round(3)
        self.trades = self._trades()
        self.acceptances = self._acceptances()
        self.entries = self._entries()
        self.weekly_limits = self.random.uniform(5_000, 120_000, self.ownership.cmus).round(2)

    def _price_cents(self) -> np.ndarray:
        """Six for each period. One period in 25 is scarce, and priced above the strike price."""
        periods = self.calendar.periods
        ordinary = self.random.normal(120, 65, (periods, 6))
        scarcity = self.random.uniform(450, 2_400, (periods, 6)) * (self.random.random((periods, 1)) < 0.04)
        return np.rint(100 * (ordinary + scarcity)).astype(np.int64)

    def _trades(self) -> Columns:
        """A day-ahead trade for most hours, and an intraday trade for one half hour in ten."""
        units, periods = self.metered.shape
        day_ahead_unit, hour = np.nonzero(self.random.random((units, periods // 2)) < 0.8)
        intraday_unit, half_hour = np.nonzero(self.random.random((units, periods)) < 0.1)
        unit = np.concatenate([day_ahead_unit, intraday_unit])
        return {
            "unit": unit,
            "first": np.concatenate([2 * hour, half_hour]),
            "periods": np.repeat([2, 1], [len(hour), len(half_hour)]),
            "qT": (self.most_mwh[unit] * self.random.uniform(0, 1.8, len(unit))).round(1),
        }

    def _acceptances(self) -> Columns:
        """A generator is called on in one period in twelve, for up to three bands of each of two acceptances."""
        is_called = self.random.random((self.ownership.generators, self.calendar.periods)) < 1 / 12
        unit, period = np.nonzero(is_called)
        is_accepted = self.random.random((len(unit), 2, 3)) < 0.3
        is_accepted[:, 0, 0] = True
        call, acceptance, band = np.nonzero(is_accepted)
        mwh = self.random.uniform(-15, 25, len(call)).round(3)
        return {
            "unit": unit[call],
            "period": period[call],
            "acceptance": acceptance + 1,
            "band": band + 1,
            "PBO": self.random.uniform(-25, 420, len(call)).round(2),
            "QAOLF": np.where(mwh > 0, mwh, 0),
            "QABLF": np.where(mwh < 0, mwh, 0),
        }

    def _entries(self) -> Columns:
        """Each CMU has an auction's award, which has no end, and a secondary trade of a few hours or days."""
        cmus = self.ownership.cmus
        traded_from = self.random.integers(0, self.calendar.periods, cmus)
        return {
            "cmu": np.tile(np.arange(cmus), 2),
            "first": np.concatenate([np.zeros(cmus, int), traded_from]),
            "stop": np.concatenate([np.full(cmus, -1), traded_from + self.random.integers(8, 120, cmus)]),
            "qCLF": np.concatenate([self.random.uniform(40, 140, cmus), self.random.uniform(5, 30, cmus)]).round(3),
            "PCP": self.random.uniform(45_000, 95_000, 2 * cmus).round(2),
        }


def _midnight(day: date) -> int:
    return int(datetime.combine(day, time(), IRELAND).timestamp())
