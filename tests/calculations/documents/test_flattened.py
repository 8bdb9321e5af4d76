"""A change whose old and new text were run together is split by the register's text."""

import pytest

from calculations.code.entries import Paragraph
from calculations.code.text import CodeText
from calculations.documents.matching import Matcher
from calculations.documents.read import read_proposal


def text_with(wording, summary=False):
    return CodeText("text", {"levy": Paragraph("levy", "F.1.2.3", wording, summary=summary)})


def item_from(printed, before, after=None):
    matcher = Matcher(before, after or before)
    drafting = read_proposal("drafting.txt", printed.encode()).drafting
    return matcher.items(matcher.unflattened(drafting))[0]


@pytest.mark.parametrize(
    ("held", "printed", "after"),
    [
        ("Pay in two days.", "Pay in twothree days.", "Pay in three days."),
        ("Pay in two days.", "Pay in threetwo days.", "Pay in three days."),
        ("Pay in 2 days.", "Pay in 25 days.", "Pay in 5 days."),
        ("See F.4.3.2.", "See F.4.3.2F.4.3.3.", "See F.4.3.3."),
        ("$$X = 0.5 Q$$", "$$X = 0.50.75 Q$$", "$$X = 0.75 Q$$"),
        (r"$$X = \frac{Q}{4}$$", r"$$X = \frac{Q}{48}$$", r"$$X = \frac{Q}{8}$$"),
        ("From QD:\n\n$$X = QM$$", "From QD:\n\n$$X = QMQD$$", "From QD:\n\n$$X = QD$$"),
    ],
)
def test_old_and_new_are_taken_apart(held, printed, after):
    item = item_from(f"F.1.2.3 {printed}", text_with(held))
    assert (item.before, item.after) == (held, after)


@pytest.mark.parametrize(
    ("held", "printed"),
    [
        ("Each Unit pays.", "Each Units pays."),
        ("It is a pay rule.", "It is a payment rule."),
        ("Pay in days.", "Pay within days."),
        ("$$X = 5 Q$$", "$$X = 50 Q$$"),
        ("$$X = QM$$", "$$X = QMLF$$"),
    ],
)
def test_a_longer_word_is_not_taken_apart(held, printed):
    assert item_from(f"F.1.2.3 {printed}", text_with(held)).after == printed


def test_a_paragraph_known_to_change_but_printed_once_gives_no_before():
    printed = "F.1.2.3 It is due from every unit.\n\nF.1.2.4 It is {--not --}so."
    item = item_from(
        printed, text_with("It is due.", summary=True), text_with("It is due from every unit.", summary=True)
    )
    assert (item.before, item.after) == ("", "It is due from every unit.")
