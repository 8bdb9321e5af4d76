"""Which tables' periods are Imbalance Pricing Periods, φ, although their column is headed `period`."""

from collections.abc import Sequence

from calculations.cases.findings import Findings
from calculations.cases.headers.meaning import Meaning, Role
from calculations.cases.interface import ColumnVocabulary
from calculations.cases.table import CaseTable, Form
from calculations.code.calendar import PERIODS

PRICING, SETTLEMENT = PERIODS


def settle(tables: Sequence[CaseTable], vocabulary: ColumnVocabulary, findings: Findings) -> bool:
    """Renames their key. Returns whether, instead, `period` serves φ throughout, as it does in a check with no γ."""
    only_pricing = vocabulary.period_minutes != vocabulary.calendar.settlement_minutes
    if only_pricing and not any(PRICING in table.keys for table in tables):
        return True
    for table in tables:
        if SETTLEMENT not in table.keys or PRICING in table.keys:
            continue
        length = table.layout.sheet.period_minutes
        if (only_pricing and not length) or (length == vocabulary.calendar.pricing_minutes and vocabulary.has_periods):
            _rename(table)
        elif PRICING in vocabulary.mentioned and _is_off_the_half_hour(table, vocabulary):
            findings.note("Read the periods as Imbalance Pricing Periods, as they are minutes apart.", table.place())
            _rename(table)
    return False


def _is_off_the_half_hour(table: CaseTable, vocabulary: ColumnVocabulary) -> bool:
    periods = table.keys[SETTLEMENT]
    length = vocabulary.calendar.settlement_minutes
    return periods.form is Form.DATED and any(start % length for start in periods.coded.values)


def _rename(table: CaseTable) -> None:
    table.keys[PRICING] = table.keys.pop(SETTLEMENT)
    table.headers[Meaning(Role.KEY, PRICING)] = table.headers.get(Meaning(Role.KEY, SETTLEMENT), SETTLEMENT)
