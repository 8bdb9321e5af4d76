"""Dates and times as people type them: ISO, day first, written out, or Excel's own numbers."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo

from calculations.cases.cells.coded import UnreadableCell, read_each
from calculations.cases.formats.sheet import Cell, quoted, text_of

Moment = datetime | time | int
"""A date is its midnight. A whole number is left as it is, since only its column can show what it counts."""

MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
SERIALS = range(36526, 73051)
"""Excel's numbers for the days of 2000 to 2099."""
WHOLE_LIMIT = 2**31 - 1
END_OF_DAY = time.max
"""24:00, where it has no date."""
_YEARS = range(1900, 2200)
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "ist": 60, "bst": 60}
_ISO = re.compile(r"20\d\d-\d\d-\d\d[T ](?!24)\d\d:\d\d(?::00)?(?:Z|[-+]\d\d:[0-5]\d)?", re.ASCII)
_CLOCK = re.compile(
    r"(?:^|,? (?:at )?|(?<=\d)t)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d{1,9})?))?"
    r" ?(?P<half>[ap]m)? ?(?P<zone>z|utc|gmt|ist|bst)?"
    r"(?:(?P<sign>[-+])(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d))?)?$",
    re.ASCII,
)
_LAST_SECOND = re.compile(r"(\d:\d\d):59(?:\.\d+)?")
_RESPELLINGS = tuple(
    (re.compile(pattern, re.ASCII), usual)
    for pattern, usual in (
        (r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? | of(?= )", ""),
        (r"^(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?),? (?:on )?(\d.{5,})$", r"\2 \1"),
        (r"(?<=\d )(\d\d?)\.(\d\d)\.(\d\d(?:\.\d+)?(?: ?[ap]m)?)$", r"\1:\2:\3"),
        (r"(?<=\d )(\d\d?)[.h](\d\d(?: ?[ap]m)?)$", r"\1:\2"),
        (r"(?<![\d:.])(\d\d?) ?([ap]m)$", r"\1:00\2"),
    )
)
"""To the date first, and a clock with colons: `Sat 3rd of Feb 2024`, `10:30 3/2/24`, `10.30.00`, `10.30`, `10am`."""
_DATES = tuple(
    re.compile(pattern, re.ASCII)
    for pattern in (
        r"(?P<year>\d{4})([-/.])(?P<month>\d\d?|[a-z]{3,})\2(?P<day>\d\d?)",
        r"(?P<day>\d\d?)([-/.])(?P<month>\d\d?)\2(?P<year>\d{4}|\d\d)",
        r"(?P<day>\d\d?)(?:st|nd|rd|th)?[-/ ]?(?P<month>[a-z]{3,})\.?,?[-/ ]?(?P<year>\d{4}|\d\d)",
        r"(?P<month>[a-z]{3,})\.? (?P<day>\d\d?)(?:st|nd|rd|th)?,? (?P<year>\d{4})",
        r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)",
    )
)
_MONTH = tuple(
    re.compile(pattern, re.ASCII)
    for pattern in (
        r"(?P<year>\d{4})[-/ m](?P<month>\d\d?|[a-z]{3,})",
        r"(?P<month>\d\d?)[-/](?P<year>\d{4})",
        r"(?P<month>[a-z]{3,})[-/ ]?(?P<year>\d{4}|\d\d)",
    )
)
_MEND = "Write it as 2024-02-03 10:30 or, day first, as 03/02/2024 10:30."


def read_moment(cell: Cell) -> Moment:
    try:
        moment = _moment(cell)
    except (ValueError, OverflowError):
        raise UnreadableCell(f"{quoted(cell)} is not a date or time that exists.", _MEND) from None
    if isinstance(moment, datetime) and moment.year not in _YEARS:
        raise UnreadableCell(f"{quoted(cell)} is in the year {moment.year}.", _MEND)
    return moment


def read_moments(cells: Sequence[Cell], *, ends: bool) -> Sequence[Moment | UnreadableCell | None]:
    """None for a blank. A column that a program wrote, all in ISO's form, is read several times as fast."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    if len(texts) == len(cells) and all(map(_ISO.fullmatch, texts)):
        with suppress(ValueError):
            return list(map(datetime.fromisoformat, texts))
    return read_each(cells, read_end if ends else read_moment)


def read_end(cell: Cell) -> Moment:
    """Some of SEMO's reports end a period at its last second: 23:29:59 stands for 23:30."""
    if isinstance(cell, datetime) and cell.second == 59:
        return read_moment(cell + timedelta(seconds=1))
    typed, shortened = _LAST_SECOND.subn(r"\1:00", text_of(cell))
    if not shortened:
        return read_moment(cell)
    last_minute = read_moment(typed)
    if isinstance(last_minute, time):
        return (datetime.combine(date.min, last_minute) + timedelta(minutes=1)).time()
    return last_minute + timedelta(minutes=1) if isinstance(last_minute, datetime) else last_minute


def read_whole(cell: Cell) -> int:
    text = text_of(cell)
    # Only where no digit can have been rounded away: 1.20E+01 is 12, but 1.2E+04 may have been 12,345.
    if power := re.fullmatch(r"([0-9])(?:[.,]([0-9]*))?[eE]\+?0?([0-9])", text):
        digits, length = power[1] + (power[2] or ""), int(power[3]) + 1
        if len(digits) >= length and not digits[length:].strip("0"):
            text = digits[:length]
    if not (match := re.fullmatch(r"([-+]?[0-9]{1,10})(?:[.,]0{1,2}|[.,]0{4,})?", text)):
        raise UnreadableCell(f"{quoted(cell)} is not a whole number.", "Number the rows 1, 2, 3 and so on.")
    if abs(whole := int(match[1])) >= WHOLE_LIMIT:
        raise UnreadableCell(f"{quoted(cell)} is too large to count by.", "Number the rows 1, 2, 3 and so on.")
    return whole


def read_month(cell: Cell) -> datetime | None:
    """The first day of a month written as 2023-01, 01/2023 or Jan 23."""
    match = next(filter(None, (pattern.fullmatch(text_of(cell).lower()) for pattern in _MONTH)), None)
    if not match:
        return None
    year, month = _year(match["year"]), _month(match["month"])
    return datetime(year, month, 1) if 1 <= month <= 12 and year in _YEARS else None


def read_years(cell: Cell) -> int | None:
    """The first year of a span written as 2023/24, 2023-2024 or CY23/24."""
    match = re.fullmatch(r"(?:cy ?)?((?:20)?\d\d) ?[-/–] ?((?:20)?\d\d)", text_of(cell).lower(), re.ASCII)
    return _year(match[1]) if match and _year(match[2]) == _year(match[1]) + 1 else None


def could_be_month_first(cell: Cell) -> bool | None:
    """None where the order of its day and month could not matter."""
    match = re.match(r"(\d\d?)[-/.](\d\d?)[-/.]\d", cell.strip(), re.ASCII) if isinstance(cell, str) else None
    return int(match[1]) <= 12 if match and int(match[1]) != int(match[2]) else None


def as_date(whole: int) -> datetime | None:
    """The time that a whole number stands for, if it is Excel's number for a day or is written as 20240203."""
    if whole in SERIALS:
        return _from_serial(whole)
    try:
        return datetime.strptime(str(whole), "%Y%m%d") if 20000101 <= whole <= 20991231 else None
    except ValueError:
        return None


def from_1900(cell: Cell, date_offset: int) -> Cell:
    """A day's bare number in a workbook that counts from 1904, as its number in any other."""
    serial = re.fullmatch(r"(\d{5})([.,]\d*)?", text_of(cell), re.ASCII)
    if not serial or int(serial[1]) + date_offset not in SERIALS:
        return cell
    return cell + date_offset if isinstance(cell, int | float) else f"{int(serial[1]) + date_offset}{serial[2] or ''}"


def _moment(cell: Cell) -> Moment:
    if isinstance(cell, str) and _ISO.fullmatch(cell):
        return datetime.fromisoformat(cell)
    if isinstance(cell, datetime):
        return _to_the_minute(cell, cell)
    if isinstance(cell, date):
        return datetime.combine(cell, time())
    if isinstance(cell, time):
        return _to_the_minute(datetime.combine(date(2000, 1, 1), cell), cell).time()
    text = " ".join(text_of(cell).lower().split())
    if re.fullmatch(r"20\d{6}t?\d{4}(?:00)?z?", text, re.ASCII):
        return datetime.strptime(text.replace("t", "")[:12], "%Y%m%d%H%M").replace(tzinfo=UTC if "z" in text else None)
    if re.fullmatch(r"\d{5}[.,]\d+", text, re.ASCII) and int(text[:5]) in SERIALS:
        # A day is saved to as few as four decimal places, which is nine seconds.
        return _to_the_minute(_from_serial(float(text.replace(",", "."))), cell, slack=5)
    if re.fullmatch(r"[-+]?\d+(?:[.,]\d*)?(?:e\+?0?\d)?", text, re.ASCII):
        return read_whole(text)
    for pattern, usual in _RESPELLINGS:
        text = pattern.sub(usual, text)
    return _written(text, cell)


def _written(text: str, cell: Cell) -> Moment:
    clock = _CLOCK.search(text)
    if clock and not clock.start() and not _zone(clock):
        moment = _at(datetime(2000, 1, 1), clock, cell)
        return END_OF_DAY if clock["hour"] == "24" else moment.time()
    written = text[: clock.start()] if clock else text
    if not (match := next(filter(None, (pattern.fullmatch(written) for pattern in _DATES)), None)):
        raise UnreadableCell(f"{quoted(cell)} is not a date, a time or a whole number.", _MEND)
    month, day = _month(match["month"]), int(match["day"])
    if month > 12 >= day:
        raise UnreadableCell(f"{quoted(cell)} seems to have the month first, but dates are read day first.", _MEND)
    midnight = datetime(_year(match["year"]), month, day)
    return _at(midnight, clock, cell) if clock else midnight


def _at(midnight: datetime, clock: re.Match[str], cell: Cell) -> datetime:
    hour = int(clock["hour"])
    if clock["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = hour % 12 + 12 * (clock["half"] == "pm")
    if hour == 24 and not int(clock["minute"]):
        midnight, hour = midnight + timedelta(days=1), 0
    moment = midnight.replace(hour=hour, minute=int(clock["minute"]), tzinfo=_zone(clock))
    return _to_the_minute(moment + timedelta(seconds=float((clock["second"] or "0").replace(",", "."))), cell)


def _zone(clock: re.Match[str]) -> tzinfo | None:
    if clock["sign"]:
        offset = timedelta(hours=int(clock["hours"]), minutes=int(clock["minutes"] or 0))
        return timezone(-offset if clock["sign"] == "-" else offset)
    return timezone(timedelta(minutes=_ZONES[clock["zone"]])) if clock["zone"] else None


def _to_the_minute(moment: datetime, cell: Cell, slack: float = 0.9) -> datetime:
    """Adding half an hour down a spreadsheet's column leaves times a few milliseconds out."""
    rounded = (moment + timedelta(seconds=30)).replace(second=0, microsecond=0)
    if abs(rounded - moment) > timedelta(seconds=slack):
        raise UnreadableCell(f"{quoted(cell)} is not on a whole minute.", "Give the time at which the period starts.")
    return rounded


def _from_serial(days: float) -> datetime:
    return datetime(1899, 12, 30) + timedelta(days=days)


def _month(text: str) -> int:
    """0 for a word that is no month."""
    if text.isdigit():
        return int(text)
    return next((number for number, name in enumerate(MONTHS, 1) if name.startswith(text)), 0)


def _year(text: str) -> int:
    return 2000 + int(text) if len(text) == 2 else int(text)
