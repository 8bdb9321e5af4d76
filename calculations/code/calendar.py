"""The market's calendar, from the register's dated parameters.

Times and days are whole numbers, so that they can be keys: a period is minutes since 1970 in UTC; a Settlement Day is
days since 1970; a Billing Period is its first day; a month is months since 1970; a Capacity Year is the year it began.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import TypeVar
from zoneinfo import ZoneInfo

from calculations.code.entries import Parameter
from calculations.code.text import CodeText
from calculations.code.working_days import HOLIDAYS
from calculations.faults import Fault, Refusal

T = TypeVar("T")
EPOCH = date(1970, 1, 1)
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
CONTAINERS = ("day", "billing_period", "month", "capacity_year")
PERIODS = ("pricing_period", "period")
NESTING = {
    "pricing_period": ("period", *CONTAINERS),
    "period": CONTAINERS,
    "day": ("billing_period", "month", "capacity_year"),
    "month": ("capacity_year",),
}
"""The times that each time is in. A day or a month is in the Capacity Year in which it begins."""


def day_number(day: date) -> int:
    return (day - EPOCH).days


def day_of(number: int) -> date:
    return EPOCH + timedelta(days=number)


@dataclass(frozen=True)
class Calendar:
    zone: ZoneInfo
    settlement_minutes: int
    pricing_minutes: int
    day_start: time
    """Local time. From noon on it falls on the evening before the day that it starts."""
    week_start: int
    """Monday is 0."""
    year_start: datetime
    """Local time, in any year."""
    holidays: Parameter | None = None

    @classmethod
    def of(cls, text: CodeText, on: date) -> "Calendar":
        def rule(symbol: str, read: Callable[[str], T], example: str) -> T:
            parameter = text.parameters.get(symbol)
            value = parameter.on(on) if parameter else None
            try:
                return read(value.rows[0][0].strip() if value else "")
            except (ValueError, LookupError, OSError):
                cause = f"The calendar rule {symbol} has no usable value in {text.label}."
                raise Refusal(Fault(cause, f'Set that parameter in the register, such as "{example}".')) from None

        return cls(
            rule("time_zone", ZoneInfo, "Europe/Dublin"),
            rule("settlement_period_minutes", _minutes, "30"),
            rule("pricing_period_minutes", _minutes, "5"),
            rule("settlement_day_start", time.fromisoformat, "00:00"),
            rule("billing_period_start", lambda name: WEEKDAYS.index(name.lower()), "Sunday"),
            rule("capacity_year_start", _day_and_time, "30 September 23:00"),
            text.parameters.get(HOLIDAYS),
        )

    def local(self, period: int) -> datetime:
        return datetime.fromtimestamp(period * 60, UTC).astimezone(self.zone)

    def first_period(self, day: int) -> int:
        begins = day_of(day - 1 if self.day_start.hour >= 12 else day)
        return int(datetime.combine(begins, self.day_start, self.zone).timestamp()) // 60

    def containing(self, container: str, key: str, value: int) -> int:
        """The `container` that the period, or other time `key`, with this value falls in."""
        if container == "period":
            return value - value % self.settlement_minutes
        if container == "capacity_year":
            # It turns at an hour of its own, which need not be the start of a Settlement Day.
            local = self.local(self.start(key, value)).replace(tzinfo=None)
            return local.year - 1 if local < self.year_start.replace(year=local.year) else local.year

        day = self._day_of_period(value) if key in PERIODS else _first_day(key, value)
        if container == "billing_period":
            return day - (day_of(day).weekday() - self.week_start) % 7
        if container == "month":
            first = day_of(day)
            return (first.year - 1970) * 12 + first.month - 1
        return day

    def _day_of_period(self, period: int) -> int:
        """A Settlement Day need not start at midnight, so it may be the day before or after the period's date."""
        day = day_number(self.local(period).date())
        if period >= self.first_period(day + 1):
            return day + 1
        return day - 1 if period < self.first_period(day) else day

    def step(self, key: str) -> int:
        """How far apart two neighbouring members of a time are."""
        steps = {"pricing_period": self.pricing_minutes, "period": self.settlement_minutes, "billing_period": 7}
        return steps.get(key, 1)

    def start(self, key: str, value: int) -> int:
        """The minute at which a member of a time begins."""
        if key in PERIODS:
            return value
        if key == "capacity_year":
            return int(self.year_start.replace(year=value, tzinfo=self.zone).timestamp()) // 60
        return self.first_period(_first_day(key, value))

    def label(self, key: str, value: int) -> str:
        if key in PERIODS:
            return self.local(value).isoformat(timespec="minutes")
        if key == "month":
            return f"{1970 + value // 12}-{value % 12 + 1:02}"
        if key == "capacity_year":
            return f"{value}/{(value + 1) % 100:02}"
        return day_of(value).isoformat()


def _first_day(key: str, value: int) -> int:
    """Of a month, a Billing Period or a day. The last two are numbered by their first day already."""
    if key != "month":
        return value
    years, month = divmod(value, 12)
    return day_number(date(1970 + years, month + 1, 1))


def _minutes(typed: str) -> int:
    if (minutes := int(typed)) <= 0:
        raise ValueError(typed)
    return minutes


def _day_and_time(typed: str) -> datetime:
    # In a year with no 29 February, since the day must come every year.
    return datetime.strptime(f"2001 {typed}", "%Y %d %B %H:%M")
