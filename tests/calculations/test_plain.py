import json
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from calculations.plain import from_plain, to_plain


@dataclass(frozen=True)
class Charge:
    amount: Fraction
    due: date | None = None


@dataclass(frozen=True)
class Remark:
    words: str


@dataclass(frozen=True)
class Bill:
    lines: tuple[Charge | Remark, ...]
    paid: bool = False


BILL = Bill((Charge(Fraction(1, 3), date(2024, 2, 29)), Remark("Late")))
STORED = (
    '{"lines": [{"type": "Charge", "amount": "1/3", "due": "2024-02-29"}, {"type": "Remark", "words": "Late"}],'
    ' "paid": false}'
)


def test_the_stored_form_is_fixed_to_the_byte_since_runs_pin_its_digest():
    assert json.dumps(to_plain(BILL)) == STORED
    assert from_plain(Bill, json.loads(STORED)) == BILL


def test_what_an_earlier_release_stored_opens_though_fields_have_come_and_gone():
    earlier = {"lines": [{"amount": "5", "currency": "EUR"}]}
    assert from_plain(Bill, earlier) == Bill((Charge(Fraction(5)),))


def test_a_missing_text_is_not_turned_into_a_word():
    assert from_plain(Remark, {"words": None}).words is None
