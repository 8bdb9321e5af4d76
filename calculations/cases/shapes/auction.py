"""SEMOpx's auction results: blocks of a title, a row of times and a row of values, under the market that they are for.

Market;NI-DA
Index prices;30;EUR                            case,  period,               Index prices EUR
2026-04-19T22:00:00Z;2026-04-19T22:30:00Z  →   NI-DA, 2026-04-19T22:00:00Z, 182,30
182,30;157,91                                  NI-DA, 2026-04-19T22:30:00Z, 157,91
"""

import re
from collections import defaultdict
from dataclasses import replace
from datetime import datetime
from itertools import chain, islice, pairwise, zip_longest

from calculations.cases.cells import times
from calculations.cases.cells.coded import read_each
from calculations.cases.cells.numbers import looks_numeric
from calculations.cases.formats.sheet import Cell, Row, Sheet, is_blank
from calculations.cases.headers.finding import SEARCHED_ROWS, texts_of
from calculations.faults import Fault, Refusal, counted

_CURRENCY = re.compile(r"[A-Z]{3}")
_OWNERS = {"market": ("case", 1), "bidding level": ("case", 1), "portfolio": ("unit", 2)}
"""The rows that say whose the next blocks are, each with its key and the cell that holds it."""
_USUAL_MINUTES = "30"


def is_results(sheet: Sheet) -> bool:
    first_cells = [row[0] for row in islice(sheet.head, SEARCHED_ROWS) if row]
    openings = {text.lower() for text in texts_of(first_cells)}
    return {"auction", "auction name", "market"} <= openings


def blocks(sheet: Sheet) -> list[Sheet]:
    """A table for each title. Those that are not by period, such as the default blocks, are left out."""
    lines = [(number, row) for number, row in enumerate(sheet.head, sheet.first_row) if not is_blank(row)]
    tables: dict[tuple[str, str], list[Row]] = defaultdict(list)
    notes = dict.fromkeys(sheet.notes)
    key, owner = "case", ""
    for at, ((_, row), (number, following)) in enumerate(pairwise(lines)):
        title = texts_of(row)
        if title[0].lower() in _OWNERS:
            key, column = _OWNERS[title[0].lower()]
            owner = title[column] if column < len(title) else ""
        elif _is_time(following[0]):
            name = " ".join([title[0], *filter(_CURRENCY.fullmatch, title[2:3])])
            _, values = lines[at + 2] if at + 2 < len(lines) else (0, [])
            tables[key, name] += [[owner, *pair] for pair in _paired(following, values, sheet, number)]
            minutes = title[1] if len(title) > 1 else ""
            if minutes.isdigit() and minutes != _USUAL_MINUTES:
                text = f"{sheet.file} has {minutes}-minute periods. Each value was read for its starting time alone."
                notes[text] = None

    # An exchange rate is given once, and holds for every period of the auction.
    periods = list(dict.fromkeys(period for _, period, _ in chain.from_iterable(tables.values())))
    heads: list[list[Row]] = [[[key, "period", name], *rows] for (key, name), rows in tables.items()]
    for name, rate in _exchange_rates([row for _, row in lines[:SEARCHED_ROWS]]):
        heads.append([["period", name], *([period, rate] for period in periods)])
    plain = replace(sheet, first_row=0, spans={}, packed=True, utc=True, notes=list(notes))
    return [replace(plain, name=str(head[0][-1]), head=head) for head in heads]


def _is_time(cell: Cell) -> bool:
    return not looks_numeric(cell) and isinstance(read_each([cell], times.read_moment)[0], datetime)


def _paired(starts: Row, values: Row, sheet: Sheet, number: int) -> list[tuple[Cell, Cell]]:
    count, given = len(texts_of(starts)), len(texts_of(values))
    if given > count or (sheet.delimiter and len(values) < count):
        cause = f"The row has {counted(count, 'time')}, but the row beneath has {counted(given, 'value')}."
        raise Refusal(Fault(cause, "Download the results again: the file may be cut short.", sheet.place(number)))
    return list(zip_longest(starts[:count], values[:count], fillvalue=""))


def _exchange_rates(rows: list[Row]) -> list[tuple[str, Cell]]:
    """`FX rates EUR GBP`, from the row `EUR;GBP;0,87`."""
    rates = []
    for row in rows:
        texts = texts_of(row)
        if len(texts) == 3 and all(map(_CURRENCY.fullmatch, texts[:2])):
            rates.append((f"FX rates {texts[0]} {texts[1]}", row[2]))
    return rates
