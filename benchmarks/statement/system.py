"""A settlement system for the market, in NumPy, with faults planted in it.

It shares no code with the engine or the SQL, so each of the three is checked by the other two.
"""

import numpy as np

from benchmarks.statement.market import PARAMETERS, Columns, Market


class System:
    """Each group of outputs has a grid for each variable."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.price = _half_hourly(market.price_cents)
        generators = market.ownership.generators
        imbalance = self.price * (market.metered - self._ex_ante())
        self.demand = np.minimum(market.metered[generators:], 0)
        self.generators = {"CIMB": imbalance[:generators], **self._premiums_and_discounts()}
        self.suppliers = {"CIMB": imbalance[generators:], **self._suppliers_charges()}
        self.capacity = self._capacity()

        right_days, right_weeks = self._totals()
        self.origins = self._plant_faults()
        """For each variable at fault, which of its values are."""
        self.days, self.weeks = self._totals()
        # Every fault is an overpayment of a euro or more, so none cancels another.
        self.knock_ons = {"CDAY": self.days - right_days > 0.5, "CDOC": self.weeks - right_weeks > 0.5}

    def _ex_ante(self) -> np.ndarray:
        trades, mwh = self.market.trades, np.zeros_like(self.market.metered)
        for later in (0, 1):
            covers = trades["periods"] > later
            np.add.at(mwh, (trades["unit"][covers], trades["first"][covers] + later), trades["qT"][covers] / 2)
        return mwh

    def _premiums_and_discounts(self) -> Columns:
        accepted = self.market.acceptances
        margin = accepted["PBO"] - self.price[accepted["period"]]
        premiums, discounts = np.zeros((2, self.market.ownership.generators, len(self.price)))
        np.add.at(premiums, (accepted["unit"], accepted["period"]), np.maximum(margin, 0) * accepted["QAOLF"])
        np.add.at(discounts, (accepted["unit"], accepted["period"]), np.minimum(margin, 0) * accepted["QABLF"])
        return {"CPREMIUM": premiums, "CDISCOUNT": discounts}

    def _suppliers_charges(self) -> Columns:
        metered = self.market.metered[self.market.ownership.generators :]
        residual = self.market.metered.sum(axis=0)
        return {
            "CIMP": metered * PARAMETERS["PIMP"],
            "CCC": metered * self.market.is_daytime * PARAMETERS["PCCSUP"],
            "CREV": -residual * self.price * self.demand / self.demand.sum(axis=0),
        }

    def _capacity(self) -> Columns:
        market, ownership = self.market, self.market.ownership
        held_mw, yearly_price, delivered = np.zeros((3, ownership.cmus, len(self.price)))
        for cmu, first, stop, mw, price in zip(*market.entries.values(), strict=True):
            covered = slice(first, stop if stop >= 0 else None)
            held_mw[cmu, covered] += mw
            yearly_price[cmu, covered] += mw * price
        for unit, cmu in enumerate(ownership.cmu_of):
            delivered[cmu] += market.metered[unit]

        held_mwh = held_mw * PARAMETERS["DISP"]
        scaling = np.minimum(-self.demand.sum(axis=0) / held_mwh.sum(axis=0), 1)
        shortfall = np.maximum(scaling * held_mwh - delivered, 0)
        uncapped = shortfall * np.minimum(market.strike_prices[market.calendar.month_of] - self.price, 0)
        return {"CCP": yearly_price / PARAMETERS["ISPIY"], "CNP": self._within_stop_loss(uncapped)}

    def _within_stop_loss(self, uncapped: np.ndarray) -> np.ndarray:
        first_of_week = set(self.market.calendar.first_of_day[::7].tolist())
        charges, so_far = np.zeros_like(uncapped), 0
        for period in range(uncapped.shape[1]):
            if period in first_of_week:
                so_far = 0
            charges[:, period] = np.maximum(uncapped[:, period], np.minimum(-self.market.weekly_limits - so_far, 0))
            so_far = so_far + charges[:, period]
        return charges

    def _plant_faults(self) -> Columns:
        """One premium in forty is too high, and so is one capacity payment in five thousand."""
        random, premiums, payments = self.market.random, self.generators["CPREMIUM"], self.capacity["CCP"]
        wrong_premiums = (premiums > 0) & (random.random(premiums.shape) < 1 / 40)
        wrong_payments = random.random(payments.shape) < 1 / 5000
        for amounts, wrong in ((premiums, wrong_premiums), (payments, wrong_payments)):
            amounts[wrong] += random.uniform(1, 50, wrong.sum()).round(2)
        return {"CPREMIUM": wrong_premiums, "CCP": wrong_payments}

    def _totals(self) -> tuple[np.ndarray, np.ndarray]:
        """Each participant's amount for each day, and for each week."""
        ownership, first_of_day = self.market.ownership, self.market.calendar.first_of_day
        day = np.arange(len(first_of_day))
        generators_owner, suppliers_owner = np.split(ownership.owner, [ownership.generators])

        def by_participant(owner: np.ndarray, amounts: np.ndarray) -> np.ndarray:
            totals = np.zeros((ownership.participants, len(day)))
            np.add.at(totals, (owner, day), np.add.reduceat(amounts, first_of_day, axis=1))
            return totals

        days = by_participant(generators_owner, sum(self.generators.values()))
        days += by_participant(suppliers_owner, sum(self.suppliers.values()))
        days += by_participant(ownership.owner_of_cmu[:, None], sum(self.capacity.values()))
        fees = PARAMETERS["PVMO"] * by_participant(suppliers_owner, self.demand)
        return days, np.add.reduceat(days + fees, day[::7], axis=1)


def _half_hourly(price_cents: np.ndarray) -> np.ndarray:
    """In whole numbers, because one mean in six falls on half a cent, which must go away from zero."""
    totals = price_cents.sum(axis=1)
    return np.sign(totals) * ((np.abs(totals) + 3) // 6) / 100
