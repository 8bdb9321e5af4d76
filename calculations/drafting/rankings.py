"""The sentence that ranks: "For each $u$, rank $Q_{uo}$ in order of decreasing $P_{uo}$, with position $k$"."""

import re
from collections.abc import Iterator

from calculations.drafting.errors import Problem, Unreadable
from calculations.drafting.letters import GREEK, plain_character, with_unicode_letters
from calculations.drafting.parts import Ranks
from calculations.drafting.pieces import Piece
from calculations.drafting.tree import Order, Ranking, Symbol, is_condition
from calculations.drafting.values import MATHS, value_of
from calculations.drafting.vocabulary import Vocabulary

_DIRECTION = r"(?:increasing|ascending|decreasing|descending)"
_ORDER = rf"(?:(?:in order of|by) {_DIRECTION}|in {_DIRECTION} order of) {MATHS}"
_LETTER = rf"(?:\$\s*(?:\\[A-Za-z]+|\w)\s*\$|(?-i:[b-z{GREEK}])\b)"
_TERM = r"(?:(?:(?-i:[A-Z])[\w-]*|unit|period|day|participant|site),? ){0,6}"
_MEMBER = rf"{_TERM}{_LETTER}"
_RANKING = re.compile(
    (
        rf"(?:for (?:each|every) (?P<groups>{_MEMBER}(?:,?(?: and| in)?(?: each| every)? {_MEMBER}){{0,5}}),? )?"
        rf"(?:(?:the {_TERM}shall )?rank (?P<ranked>{MATHS})|(?P<passive>{MATHS}) (?:is|are|shall be) ranked)"
        rf" (?P<orders>{_ORDER}(?:,?(?: and)? then {_ORDER})*),? with position,? (?P<position>{_LETTER})"
    ).replace(" ", r"\s+"),
    re.IGNORECASE,
)
_MEANT_TO_RANK = re.compile(rf"\brank\s+{MATHS}[^.]{{0,400}}\bposition\b", re.IGNORECASE)
_EXAMPLE = r'Write "For each $u$, rank $Q_{uo}$ in order of increasing $P_{uo}$, with position $k$".'


def rankings_in(text: str, vocabulary: Vocabulary) -> Iterator[Ranks | Problem]:
    if "rank" not in text.lower():
        return
    sentences = list(_RANKING.finditer(text))
    for sentence in sentences:
        try:
            yield Ranks(_ranking(sentence, vocabulary), *sentence.span())
        except Unreadable as unreadable:
            yield unreadable.problem
    for attempt in _MEANT_TO_RANK.finditer(text):
        if not any(sentence.start() <= attempt.start() < sentence.end() for sentence in sentences):
            yield Problem("This ranking cannot be read.", _EXAMPLE, attempt.start(), attempt[0])


def _ranking(sentence: re.Match[str], vocabulary: Vocabulary) -> Ranking:
    def unclear(cause: str) -> Unreadable:
        return Unreadable(Problem(cause, _EXAMPLE, sentence.start(), sentence[0]))

    # Words before it, such as "For each wind unit", might say what is ranked together.
    *_, words_before = re.split(r"[.:;\n]|^\W*\(\w{1,4}\)", sentence.string[: sentence.start()])
    if words_before.strip(" \t*_-"):
        raise unclear("It is not clear what is ranked together.")
    ranked = value_of(Piece(sentence["ranked"] or sentence["passive"], sentence.start(), vocabulary=vocabulary))
    if not isinstance(ranked, Symbol) or ranked.moved:
        raise unclear("What is ranked must be one variable.")
    orders = []
    for order in re.finditer(rf"({_DIRECTION})[^$]*({MATHS})", sentence["orders"], re.IGNORECASE):
        by = value_of(Piece(order[2], sentence.start("orders") + order.start(2), vocabulary=vocabulary))
        if is_condition(by):
            raise unclear("A ranking goes by a value, and not by a condition.")
        orders.append(Order(by, decreasing=order[1].lower().startswith("de")))
    groups = _letters(sentence["groups"] or "")
    [position] = _letters(sentence["position"])
    if position in ranked.letters or position in groups:
        raise unclear(f"The position, {position}, is already a subscript of what is ranked.")
    if ranked.letters <= set(groups):
        raise unclear(f"{ranked.name} has no subscript left to rank.")
    return Ranking(groups, ranked, tuple(orders), position)


def _letters(words: str) -> tuple[str, ...]:
    plain = "".join(map(plain_character, with_unicode_letters(words)))
    return tuple(re.findall(r"(?<![\w-])\w(?![\w-])", plain))
