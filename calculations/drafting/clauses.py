"""The parts of a paragraph's prose that bear on its algebra: "If …", "else", "the value of Θ that satisfies …".

    If $A > 0$, then $X = 1$, else $X = 2$  →  If(A > 0), Defines(X = 1), Else, Defines(X = 2)

A piece of maths is a condition, a formula or a mere mention, according to the words just before and after it.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from calculations.drafting.errors import Problem, Unreadable
from calculations.drafting.letters import GREEK, plain_character
from calculations.drafting.parts import Clause, Defines, Else, If, IfInWords, Satisfying, as_equation
from calculations.drafting.pieces import Piece, without_scripts
from calculations.drafting.tree import Equation, Node, Symbol, all_of, is_condition, joined
from calculations.drafting.values import VALUE, parsed, value_of

__all__ = ["as_equation", "clauses"]

_ITEM = r"(?:[-*]\s+)?(?:\(\w{1,4}\)\s*)?"
_IF = re.compile(rf"\b(?:(?P<sure>if)|when|where|for|(?P<unless>unless))\b[\s:*_(]*{_ITEM}$", re.IGNORECASE)
_IF_IN_WORDS = re.compile(rf"(?:^[ \t]*{_ITEM}|[.:;]\s+|\belse,?\s+)[*_]*(?:If|Unless)\b", re.MULTILINE)
_ELSE = re.compile(r"(?<!unless )(?<!or )(?<!as )\b(?:else|otherwise|in (?:all|any) other cases?)\b", re.IGNORECASE)
_SATISFIES = re.compile(r"\b(?:that|which) satisfies[\s:]*$")
_VALUE_OF = re.compile(rf"\bvalue of\s+([A-Za-z{GREEK}])[\s,]+(?:that|which)")
_JOINER = re.compile(rf"[\s,;*_]*(?P<word>and|or|where|for|with)(?:\s+if)?[\s*_]*{_ITEM}", re.IGNORECASE)
_IN_WHICH_CASE = re.compile(r"[\s,]*in\s+which\s+case\b")
_THEN = re.compile(r"[\s,]*then\b")
_MORE_IN_WORDS = re.compile(r"[\s,;]*(?:and|or|but|unless)\b(?!\s+(?:then|otherwise))", re.IGNORECASE)
_SET_TO = re.compile(
    r"[\s),]*(?:(?:is|shall be|to be|will be)\s+(?:set\s+(?:equal\s+)?to|equal\s+to|(?=zero|nil))"
    r"|shall\s+(?:be|equal)(?=\s+[-−\d])|shall\s+equal|equals)\s*"
    rf"(?:$|(?P<value>{VALUE})(?=\s*(?:[.;,](?!\d)|$|\n|else|otherwise|(?:if|when)\s*$)))"
)
_PROVISO = re.compile(
    rf"\b(?:(?:provided|except|save)(?:\s+(?:always|further|however))?(?:\s+that)?|but|however)[\s,:]*{_ITEM}$",
    re.IGNORECASE,
)
_STRAY_DOLLAR = re.compile(r"\$\$|(?<!\\)\$(?![\d\s])")
_RELATION = re.compile(r"[=<>≤≥≠]|\\[lgn]eq?\b|last in")
_IF_AFTER_A_VALUE = re.compile(r"(?:^|\b(?:zero|nil|\d))[\s,]*(?:if|when|for)\s*$")
_ADD_A_READING = "Write it as a formula between dollar signs, or add an interpretation."


def clauses(pieces: list[Piece]) -> Iterator[Clause]:
    """`pieces` is prose and maths in turn, so the maths is at the odd indexes."""
    index = 1
    yield from _in_prose(pieces[0], leads_to_maths=len(pieces) > 1)
    while index < len(pieces):
        try:
            clause, index = _at(pieces, index)
        except Unreadable as unreadable:
            clause = unreadable.problem
        if clause:
            yield clause
        yield from _in_prose(pieces[index + 1], leads_to_maths=index + 2 < len(pieces))
        index += 2


def _unreadable(piece: Piece, cause: str, mend: str, in_prose: bool = False) -> Unreadable:
    return Unreadable(Problem(cause, mend, piece.start, piece.text.strip(), in_prose))


def _in_prose(prose: Piece, leads_to_maths: bool) -> Iterator[Clause]:
    # An "if" just before maths is left for `_at`, which reads it with its condition.
    opening = _IF.search(prose.text[-40:]) if leads_to_maths else None
    words = prose.text.removesuffix(opening[0]) if opening else prose.text
    in_words: list[Else | IfInWords | Problem] = []
    in_words += [Else(prose.start + match.start(), prose.start + match.end()) for match in _ELSE.finditer(words)]
    in_words += [IfInWords(prose.start + match.end()) for match in _IF_IN_WORDS.finditer(words)]
    if stray := _STRAY_DOLLAR.search(prose.text):
        cause = "A formula's dollar sign is never closed."
        in_words.append(Problem(cause, "Add the other.", prose.start + stray.start()))
    yield from sorted(in_words, key=lambda clause: clause.position)


def _at(pieces: list[Piece], index: int) -> tuple[Clause | None, int]:
    """The clause that starts at a piece of maths, and the last piece of maths that it takes."""
    maths = pieces[index]
    if _SATISFIES.search(_words_before(pieces, index)):
        condition, last = _conditions(pieces, index)
        return Satisfying(_solved_letter(pieces, index), condition, maths.start, pieces[last].end), last

    opening = _opening_word(pieces, index)
    says_if = bool(opening and opening["sure"])
    only_mentions = not maths.display and not _RELATION.search(without_scripts(maths.text))
    if only_mentions and not says_if:
        return _set_to(pieces, index)

    node = parsed(maths)
    equation = as_equation(node)
    if opening and (says_if or not equation or _is_a_test(pieces, index, opening[0].lower())):
        return _if(pieces, index, opening) if is_condition(node) else (IfInWords(maths.start), index)
    if equation:
        return Defines(equation, maths.start, maths.end), index
    if is_condition(node):
        mend = 'Write an equation as one symbol, "=" and its value, or a condition as "If …, then …".'
        raise _unreadable(maths, "It is not clear what this comparison governs.", mend, in_prose=not maths.display)
    raise _unreadable(maths, "This formula does not say what it calculates.", 'Start it with a symbol and "=".')


def _words_before(pieces: list[Piece], index: int) -> str:
    """Just the last few, since a pattern that is anchored at its end is slow on a long text."""
    return pieces[index - 1].text[-200:]


def _opening_word(pieces: list[Piece], index: int) -> re.Match[str] | None:
    """The "if", "when", "where", "for" or "unless" that may make this maths a condition."""
    opening = _IF.search(pieces[index - 1].text[-40:])
    if not opening:
        return None
    if pieces[index].display and opening[0].lower().startswith("for"):
        return None  # "…is provided for:" introduces a formula.
    if opening["unless"] and not _IN_WHICH_CASE.match(pieces[index + 1].text):
        return None  # Nothing says what the value is instead.
    return opening


def _if(pieces: list[Piece], index: int, opening: re.Match[str]) -> tuple[If, int]:
    condition, last = _conditions(pieces, index)
    before = _words_before(pieces, index)
    may_trail = bool(_IF_AFTER_A_VALUE.search(before)) and not _THEN.match(pieces[last + 1].text)
    proviso = _PROVISO.search(before.removesuffix(opening[0]))
    lead_in = (proviso[0] if proviso else "") + opening[0]
    start = pieces[index - 1].end - len(lead_in)
    return If(condition, start, pieces[last].end, may_trail, proviso=bool(proviso or opening["unless"])), last


def _is_a_test(pieces: list[Piece], index: int, opening: str) -> bool:
    """Whether "where $F = 1$" is a condition, as it is before a formula, or gives a value, as it does after one."""
    if not opening.startswith("where") or re.match(r"[\s,]*(?:then|in which case)\b|\s*:", pieces[index + 1].text):
        return True
    follows_a_formula = any("=" in maths.text for maths in pieces[1:index:2])
    more_maths_follows = index + 2 < len(pieces)
    return more_maths_follows and not follows_a_formula


def _conditions(pieces: list[Piece], index: int) -> tuple[Node, int]:
    """Conditions joined in the prose, where "and" binds before "or". With them, the last piece that they take."""
    alternatives = [[parsed(pieces[index])]]
    while index + 2 < len(pieces) and (joiner := _JOINER.fullmatch(pieces[index + 1].text)):
        if _is_next_case(pieces, index + 2):
            return _any_of(alternatives), index
        index += 2
        if joiner["word"].lower() == "or":
            alternatives.append([])
        alternatives[-1].append(parsed(pieces[index]))
    all_are_conditions = all(map(is_condition, chain.from_iterable(alternatives)))
    if _MORE_IN_WORDS.match(pieces[index + 1].text) or not all_are_conditions:
        raise _unreadable(pieces[index], "Part of this condition is in words.", _ADD_A_READING, in_prose=True)
    return _any_of(alternatives), index


def _any_of(alternatives: list[list[Node]]) -> Node:
    return joined("or", [all_of(*conditions) for conditions in alternatives])


def _is_next_case(pieces: list[Piece], index: int) -> bool:
    """The `$X = 2$` of `$X = 1$ if $A > 0$, and $X = 2$ otherwise`, which would pass for part of the condition."""
    follows = re.match(r"[\s,]*(?:otherwise\b|(?:if|when)\s*$)", pieces[index + 1].text)
    return bool(follows and as_equation(parsed(pieces[index])))


def _solved_letter(pieces: list[Piece], index: int) -> str:
    """The Θ of "the value of Θ that satisfies", which may stand in the prose or between dollar signs."""
    before = "".join(map(plain_character, pieces[index - 1].text[-60:]))
    if named := _VALUE_OF.search(before):
        return named[1]
    if index > 2 and isinstance(letter := parsed(pieces[index - 2]), Symbol) and len(letter.name) == 1:
        return letter.name
    mend = 'Write "the value of Θ that satisfies …", with one letter.'
    raise _unreadable(pieces[index], "It is not clear which subscript is to satisfy this.", mend)


def _set_to(pieces: list[Piece], index: int) -> tuple[Clause | None, int]:
    """`($PRS$) is set equal to PFLOOR`."""
    following = pieces[index + 1]
    phrase = _SET_TO.match(following.text)
    if not phrase or not (phrase["value"] or index + 2 < len(pieces)):
        return None, index
    target = parsed(pieces[index])
    if not isinstance(target, Symbol):
        return None, index
    if phrase["value"]:
        value = value_of(replace(following, text=phrase["value"]))
        return Defines(Equation(target, value), pieces[index].start, following.start + phrase.end()), index
    return Defines(Equation(target, parsed(pieces[index + 2])), pieces[index].start, pieces[index + 2].end), index + 2
