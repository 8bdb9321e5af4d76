"""A settlement system for `statement.md` in plain Python, with one fault. It shares no code with the engine."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from decimal import ROUND_HALF_UP, Decimal
from itertools import product
from random import Random

from benchmarks.seeded_faults import faults
from benchmarks.seeded_faults.faults import HOUR, MEGAWATTS, SLIP, STALE, Fault
from benchmarks.seeded_faults.market import (
    DAYS,
    FEE,
    LAST_PERIOD_OF_A_WEEK,
    OWNERS,
    PARTICIPANTS,
    PERIODS,
    UNITS,
    WEEK_OF_DAY,
    WEEKS,
    Market,
    Tables,
    day_of,
    drawn,
    later,
)

ZERO = Decimal(0)
WHOLE_MARKET = ""
Formula = Callable[[str, str, str], Decimal]
"""Of a member, a time, and the kind of fault that the formula has, if any."""


def printed(variable: str, value: Decimal) -> Decimal:
    """Money is in cents, and energy has three places."""
    last_place = Decimal("0.001" if variable.startswith("Q") else "0.01")
    return value.quantize(last_place, ROUND_HALF_UP) + 0


class System:
    def __init__(self, market: Market, fault: Fault | None, random: Random, *, rounds_parts: bool) -> None:
        """With `rounds_parts`, each formula reads the others' results as they are printed."""
        self.market, self.fault, self.rounds_parts = market, fault, rounds_parts
        self.values: dict[str, dict[tuple[str, str], Decimal]] = defaultdict(dict)
        stages: list[tuple[Sequence[str], dict[str, tuple[Sequence[str], Formula]]]] = [
            (PERIODS, self._for_each_period()),
            (DAYS, {"CDAY_ud": (UNITS, self._units_day), "CDAY_pd": (PARTICIPANTS, self._participants_day)}),
            (WEEKS, {"CFEE": (PARTICIPANTS, self._fee), "CDOC": (PARTICIPANTS, self._document)}),
        ]
        for times, formulas in stages:
            if fault and fault.variable in formulas:
                self._damage = _Damage(fault.kind, formulas[fault.variable][0], times, random)
            for time, (variable, (members, formula)) in product(times, formulas.items()):
                self._settle(variable, members, time, formula)

    def tables(self) -> Tables:
        by_unit = [variable for variable in self._for_each_period() if variable != "CPOOL"]
        return {
            "unit,period," + ",".join(f"system {variable}" for variable in by_unit): self.rows(*by_unit),
            "period,system CPOOL": [row[1:] for row in self.rows("CPOOL")],
            "unit,day,system CDAY": self.rows("CDAY_ud"),
            "participant,day,system CDAY": self.rows("CDAY_pd"),
            "participant,billing_period,system CFEE,system CDOC": self.rows("CFEE", "CDOC"),
        }

    def rows(self, *variables: str) -> list[tuple[object, ...]]:
        keys = self.values[variables[0]]
        return [(*key, *(printed(variable, self.values[variable][key]) for variable in variables)) for key in keys]

    def _for_each_period(self) -> dict[str, tuple[Sequence[str], Formula]]:
        return {
            "QADJ": (UNITS, self._adjusted),
            "CIMB": (UNITS, self._imbalance),
            "CPREMIUM": (UNITS, self._premium),
            "CTEST": (UNITS, self._testing),
            "CSHORT": (UNITS, self._shortfall),
            "CCAP": (UNITS, self._capped),
            "CRUN": (UNITS, self._running_total),
            "CPOOL": ([WHOLE_MARKET], self._pool),
            "CSHARE": (UNITS, self._share),
        }

    def _settle(self, variable: str, members: Sequence[str], time: str, formula: Formula) -> None:
        kind = self.fault.kind if self.fault and self.fault.variable == variable else ""
        values = {member: formula(member, time, kind) for member in members}
        for member in members:
            value = self._damage.done_to(values, member, time) if kind else values[member]
            self.values[variable][member, time] = printed(variable, value) if self.rounds_parts else value

    def _quantity(self, unit: str, period: str, kind: str) -> Decimal:
        return self.values["QADJ"][unit, period] * (2 if kind == MEGAWATTS else 1)

    def _output(self, unit: str, period: str, kind: str) -> Decimal:
        quantity = self._quantity(unit, period, kind)
        return quantity if kind == SLIP else max(quantity, ZERO)

    def _adjusted(self, unit: str, period: str, kind: str) -> Decimal:
        metered = self.market.metered[unit, period] * (2 if kind == MEGAWATTS else 1)
        factor = self.market.loss_factors[unit, DAYS[0] if kind == STALE else day_of(period)]
        return metered / factor if kind == SLIP else metered * factor

    def _imbalance(self, unit: str, period: str, kind: str) -> Decimal:
        price = self.market.prices[_priced(period, kind)]
        quantity, sold = self._quantity(unit, period, kind), self.market.sold[unit, period]
        return price * (quantity + sold if kind == SLIP else quantity - sold)

    def _premium(self, unit: str, period: str, kind: str) -> Decimal:
        total = ZERO
        for quantity, offered in self.market.offers[unit, period]:
            margin = offered - self.market.prices[_priced(period, kind)]
            total += quantity * (2 if kind == MEGAWATTS else 1) * (margin if kind == SLIP else max(margin, ZERO))
        return total

    def _testing(self, unit: str, period: str, kind: str) -> Decimal:
        tariff = self.market.tariffs[unit, DAYS[0] if kind == STALE else day_of(period)]
        return -tariff * self._output(unit, period, kind)

    def _shortfall(self, unit: str, period: str, kind: str) -> Decimal:
        surplus = self.values["QADJ"][unit, period] - self.market.sold[unit, period]
        price = self.market.shortfall_prices[_priced(period, kind)]
        return price * (max(surplus, ZERO) if kind == SLIP else min(surplus, ZERO))

    def _charged_before(self, unit: str, period: str) -> Decimal:
        return self.values["CRUN"].get((unit, later(period, -30)), ZERO)

    def _capped(self, unit: str, period: str, kind: str) -> Decimal:
        charge = self.values["CSHORT"][unit, period]
        room = -self.market.limits[unit] - self._charged_before(unit, period)
        return charge if kind == SLIP else max(charge, room)

    def _running_total(self, unit: str, period: str, kind: str) -> Decimal:
        if period == LAST_PERIOD_OF_A_WEEK and kind != SLIP:
            return ZERO
        return self._charged_before(unit, period) + self.values["CCAP"][unit, period]

    def _pool(self, _: str, period: str, kind: str) -> Decimal:
        return sum((self.values["CPREMIUM"][unit, period] for unit in UNITS), ZERO)

    def _share(self, unit: str, period: str, kind: str) -> Decimal:
        total_output = sum((self._output(other, period, kind) for other in UNITS), ZERO)
        return -self.values["CPOOL"][WHOLE_MARKET, period] * self._output(unit, period, "") / total_output

    def _units_day(self, unit: str, day: str, kind: str) -> Decimal:
        parts = ["CIMB", "CPREMIUM", "CCAP", "CSHARE"] + ([] if kind == SLIP else ["CTEST"])
        periods = [period for period in PERIODS if day_of(period) == day]
        return sum((self.values[part][unit, period] for part, period in product(parts, periods)), ZERO)

    def _participants_day(self, participant: str, day: str, kind: str) -> Decimal:
        return sum((self.values["CDAY_ud"][unit, day] for unit in _units_of(participant)), ZERO)

    def _fee(self, participant: str, week: str, kind: str) -> Decimal:
        periods = [period for period in PERIODS if WEEK_OF_DAY[day_of(period)] == week]
        outputs = (self._output(unit, period, kind) for unit, period in product(_units_of(participant), periods))
        return -FEE * sum(outputs, ZERO)

    def _document(self, participant: str, week: str, kind: str) -> Decimal:
        days = sum((self.values["CDAY_pd"][participant, day] for day in DAYS if WEEK_OF_DAY[day] == week), ZERO)
        return days if kind == SLIP else days + self.values["CFEE"][participant, week]


class _Damage:
    """The faults that can befall any result, once its formula has run."""

    def __init__(self, kind: str, members: Sequence[str], times: Sequence[str], random: Random) -> None:
        self.kind = kind
        keys = list(product(members, times))
        count = {faults.ONE_AMOUNT: 1, faults.MANY_AMOUNTS: len(keys) // 3}.get(kind, 0)
        self.errors = {key: random.choice([-1, 1]) * drawn(random, 1, 900, 4) for key in random.sample(keys, count)}
        self.factor = Decimal(10) ** random.choice([-3, -2, -1, 1, 2, 3])
        self.victims = random.sample(members, min(2, len(members)))

    def done_to(self, values: dict[str, Decimal], member: str, time: str) -> Decimal:
        if self.kind == faults.FACTOR:
            return values[member] * self.factor
        if self.kind == faults.SIGN and member == self.victims[0]:
            return -values[member]
        if self.kind == faults.SWAP and member in self.victims:
            return values[self.victims[1 - self.victims.index(member)]]
        return values[member] + self.errors.get((member, time), ZERO)


def _priced(period: str, kind: str) -> str:
    return later(period, -60) if kind == HOUR else period


def _units_of(participant: str) -> list[str]:
    return [unit for unit in UNITS if OWNERS[unit] == participant]
