"""The words that no clause has taken. No word that changes a value may be dropped, so each is refused or quoted.

$X = A$ less any rebate.               stops the paragraph: the words follow a formula, and may be part of it
$X = A$, where: … This applies only …  runs, with that sentence quoted beside every result
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from calculations.drafting.errors import Problem
from calculations.drafting.letters import GREEK
from calculations.drafting.parts import Amends, Defines, Else, If, Placed, Ranks
from calculations.drafting.pieces import blanked, maths_in
from calculations.drafting.values import BARE_SYMBOL
from calculations.drafting.where import Listed, where_clauses

Span = tuple[int, int]
MOST_QUOTED = 300

_LETTER = rf"(?:\$(?:\\[A-Za-z]+|\w)\$|[b-z{GREEK}]\b)"
_FILLER = re.compile(
    rf"(?:\((?:[a-z]{{1,2}}|[ivx]{{1,4}}|[\d.]{{1,4}})\)|\b(?:and|then|but|or)\b|for\s+(?:each|all|every)\s+{_LETTER}(?:\s+and\s+{_LETTER})*"
    r"|[(\[](?:in )?[€£]?/?(?:MWh?)?[)\]]|[\s.,;:*_$#>()-])*+",
    re.IGNORECASE,
)
_WHERE = re.compile(rf"\bwhere(?:[ *_]*(?::|$)|,?\s+(?:\$|{BARE_SYMBOL}))", re.IGNORECASE | re.MULTILINE)
_SENTENCE_ENDS = re.compile(r"[.;](?=\s|$)|\n[ \t]*(?=\n|[-*] |\(\w{1,4}\))")
_OPENS_A_CLAUSE = re.compile(r"[\s,:*_-]*(?:[A-Z(]|and\b|then\b|while\b|with\b)")
_CHANGES_A_VALUE = re.compile(
    r"\b(?:halved|doubled|(?:multiplied|divided|reduced|increased|scaled) by|adjusted (?:for|by))\b", re.IGNORECASE
)
"""Words that may as well describe a formula or a symbol, so they count only where they introduce neither."""
_MAY_QUALIFY = re.compile(
    r"\b(?:unless|except(?:ing)?|other than|excluding|save (?:for|that|where|as)|notwithstanding|only"
    r"|round(?:ed|ing)|truncated|capped|floored|subject to|provided that|not exceed|(?:does|shall) not apply"
    r"|not be (?:less|more|greater|negative)|(?:(?:equal|set) (?:to|at)|is|be|as) [-−€£]?(?:\d+|zero)"
    r"|(?:if|(?-i:When|Where(?= (?:the|an?) ))))\b",
    re.IGNORECASE,
)
_INTRODUCES = re.compile(r"\(\$[^$]+\$\)[^.;]*$|(?::|\b(?:as follows|below)\.)[\s$]*$")
_DEFINES = re.compile(r"\0\s+(?:is|are|means)\s+(?!then)")
_DESCRIBES = re.compile(r"[\s,]*(?:is|being|the|which|(?:and\s+)?\$)")
_NOT_ABOUT_THE_VALUE = re.compile(
    r"\s*[A-Z][^$\d]*\b(?:shall|will) (?:be )?(?:publish|notif|report|record|issue)[^$\d]*"
)


def is_filler(words: str) -> bool:
    return _FILLER.fullmatch(words) is not None


def quoted(words: str) -> str:
    plain = " ".join(words.split()).strip(" .,;:")
    return f'"{plain[:MOST_QUOTED]}{"…" * (len(plain) > MOST_QUOTED)}"'


def after_formulas(text: str, clauses: Sequence[Placed], listed: Sequence[Listed]) -> Iterator[Span]:
    """The words that follow a formula, and neither run nor lead to the next clause nor belong to its where-list."""
    where_lists = [*((item.position, item.end) for item in listed), *where_clauses(text)]
    for index, clause in enumerate(clauses):
        if not _ends_a_formula(clauses, index):
            continue
        following = clauses[index + 1] if index + 1 < len(clauses) else None
        later_items = [item.position for item in listed if item.position >= clause.end]
        end = min([following.position if following else len(text), *later_items])
        where = _WHERE.search(text, clause.end, end + 1)
        words = text[clause.end : where.start() if where else end]
        reaches_the_next = following is not None and not where and end == following.position

        if any(start <= clause.position < stop for start, stop in where_lists):
            if _DESCRIBES.match(words) and not _is_doubtful(words):
                continue
        elif reaches_the_next and _may_be_introduced(following):
            words = _without_lead_in(words)
        elif not where and _NOT_ABOUT_THE_VALUE.fullmatch(words.lstrip(".")) and not _is_doubtful(words):
            continue
        if not is_filler(words):
            yield clause.end, clause.end + len(words)


def _may_be_introduced(clause: Placed | None) -> bool:
    """A condition that trails its value belongs to the formula before it, and so has no lead-in of its own."""
    return not clause.may_trail if isinstance(clause, If) else isinstance(clause, Defines | Ranks)


def after_conditions(text: str, clauses: Sequence[Placed]) -> Iterator[int]:
    """Where a condition goes on in words, as in "If $A > 0$ in any period of the day, then"."""
    for clause, following in pairwise(clauses):
        if isinstance(clause, If) and not clause.may_trail:
            words = re.split(r"[,:;\n]|\bthen\b", text[clause.end : following.position])[0]
            if not is_filler(words):
                yield clause.end


def refusal(text: str, span: Span) -> Problem:
    start, end = span
    words = text[start:end]
    first_word = end - len(words.lstrip(" \n.,;"))
    cause = f"These words may change the value, and cannot be run: {quoted(words)}."
    return Problem(cause, "Write them into the formula, or add an interpretation.", first_word)


def qualifying(text: str, taken: Sequence[Span], loose: Sequence[int]) -> Iterator[Span]:
    """The sentences that have a word such as "unless" outside what is `taken`, or in which a `loose` phrase starts."""
    formulas: list[Span] = []
    displayed: list[Span] = []
    for maths in maths_in(text):
        formulas.append((maths.start - len(maths.fence), maths.end))
        if maths.display:
            displayed.append(formulas[-1])
    prose = blanked(text, [*formulas, *taken], "\0")
    # A displayed formula ends a sentence, as a full stop does.
    stops = [stop.span() for stop in _SENTENCE_ENDS.finditer(prose)]
    stops = sorted([*stops, *displayed, (len(text), len(text))])
    first_formula = min((start for start, _ in taken), default=0)

    start = 0
    for end, next_start in stops:
        has_a_loose_phrase = any(start <= position < end for position in loose)
        if has_a_loose_phrase or _may_qualify(prose, start, end, first_formula):
            marker = re.match(r"[\s*-]*(?:\(\w{1,4}\)\s*)?", text[start:end])
            yield start + (marker.end() if marker else 0), start + len(text[start:end].rstrip())
        start = next_start


def _may_qualify(prose: str, start: int, end: int, first_formula: int) -> bool:
    if _MAY_QUALIFY.search(prose, start, end):
        return True
    introduces = start <= first_formula or prose[start:end].rstrip().endswith(":")
    describes = introduces or _DEFINES.search(prose, start, end)
    return not describes and bool(_CHANGES_A_VALUE.search(prose, start, end))


def joined(text: str, spans: Sequence[Span]) -> tuple[Span, ...]:
    """The spans, with any two made one where only a "then" or an "and" stands between them on a line."""
    whole: list[Span] = []
    for start, end in spans:
        between = text[whole[-1][1] : start] if whole else "\n"
        if "\n" not in between and is_filler(between):
            start = whole.pop()[0]
        whole.append((start, end))
    return tuple(whole)


def _ends_a_formula(clauses: Sequence[Placed], index: int) -> bool:
    clause = clauses[index]
    formula_before = any(isinstance(earlier, Defines) for earlier in clauses[:index])
    if isinstance(clause, Else):
        return formula_before and not any(isinstance(later, Defines) for later in clauses[index:])
    if isinstance(clause, If):
        return clause.may_trail and formula_before and isinstance(clauses[index - 1], Defines)
    return isinstance(clause, Defines | Ranks) or (isinstance(clause, Amends) and formula_before)


def _without_lead_in(words: str) -> str:
    """Leaves off the "and the second charge is:" that introduces the next formula, with any "(a)" beneath it."""
    starts = [0, *(stop.end() for stop in _SENTENCE_ENDS.finditer(words))]
    is_last = True
    for start in reversed(starts):
        sentence = words[start:]
        introduces = _INTRODUCES.search(sentence)
        opens = _OPENS_A_CLAUSE.match(sentence) or (introduces and re.search("[.;]", words[:start]))
        is_harmless = introduces or (is_last and not _is_doubtful(sentence))
        leads_in = opens and is_harmless
        if not leads_in and not is_filler(sentence):
            break
        words, is_last = words[:start], False
    return words


def _is_doubtful(words: str) -> bool:
    return bool(_CHANGES_A_VALUE.search(words) or _MAY_QUALIFY.search(words))
