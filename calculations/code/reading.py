"""A provision's algebra, read with what the rest of its text says about words, variables and parameters."""

import re
from dataclasses import replace
from functools import lru_cache
from weakref import WeakKeyDictionary

from calculations.code.entries import Provision
from calculations.code.text import CodeText
from calculations.drafting import statements
from calculations.drafting.statements import Statement
from calculations.drafting.vocabulary import Vocabulary

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*")
_RAISED_LETTERS = re.compile(r"\^\s*\{?\s*(?:\\[a-z]+\s*\{\s*)?([A-Za-z][A-Za-z0-9]*)")
_BEFORE_A_BRACKET = re.compile(r"([A-Za-z][A-Za-z0-9]*)[\s}]*(?:\\left\s*)?\(")
_QUALIFIES = re.compile(r"\$\)?\s+(?:(?:shall|must|may)\s+not|[a-z ]{2,20}(?:rounded|truncated|subject|capped|than))")
# Worked out once for each text of the Code, and dropped with it.
_qualifying: WeakKeyDictionary[CodeText, list[Provision]] = WeakKeyDictionary()
_vocabularies: WeakKeyDictionary[CodeText, dict[str, Vocabulary]] = WeakKeyDictionary()


def statement_of(provision: Provision, text: CodeText) -> Statement:
    """Words in another paragraph that round or cap its result do not run, and are among those that it quotes."""
    statement = statement_in(provision.runnable_text, text)
    names = {equation.target.name for equation in statement.equations}
    elsewhere: list[str] = []
    for other in _may_qualify(text):
        if other.identity != provision.identity and not names.isdisjoint(_names_in(other.runnable_text)):
            qualified = statement_in(other.runnable_text, text).qualifies
            elsewhere += [f"{words} (in {other.label})" for name, words in qualified if name in names]
    if not elsewhere:
        return statement
    return replace(statement, not_run=(*statement.not_run, *dict.fromkeys(elsewhere)))


def statement_in(drafting: str, text: CodeText) -> Statement:
    """For drafting that is not yet a provision, or is not the one that runs."""
    return statements.read(drafting, vocabulary_of(drafting, text))


def sketch_of(drafting: str) -> Statement:
    """Where no text of the Code is to hand. It shows what drafting gives and reads, but not that it can run."""
    return statements.read(drafting, loose_vocabulary(drafting))


def loose_vocabulary(drafting: str) -> Vocabulary:
    """Takes `AnPP(X)` as a product without asking whether AnPP is a parameter."""
    return Vocabulary(parameters=frozenset(_BEFORE_A_BRACKET.findall(drafting)))


def vocabulary_of(drafting: str, text: CodeText) -> Vocabulary:
    known = _vocabularies.setdefault(text, {})
    if drafting not in known:
        known[drafting] = _vocabulary(drafting, text)
    return known[drafting]


def _may_qualify(text: CodeText) -> list[Provision]:
    if text not in _qualifying:
        _qualifying[text] = [provision for provision in _provisions(text) if _QUALIFIES.search(provision.runnable_text)]
    return _qualifying[text]


def _provisions(text: CodeText) -> list[Provision]:
    return [*text.overriding, *text.paragraphs, *text.terms]


def _vocabulary(drafting: str, text: CodeText) -> Vocabulary:
    """Only as much as bears on this drafting, so that one reading serves every text of the Code that agrees on it."""
    raised = set(_RAISED_LETTERS.findall(drafting))
    variables: set[str] = set()
    if raised:
        names = {*text.glossary, *text.parameters, *_defined(text, raised)}
        variables = {name for name in names if name.rpartition("^")[2] in raised}
    return Vocabulary(
        words=frozenset(subscript.letter for subscript in text.subscripts if subscript.kind == "word"),
        keys=frozenset(subscript.letter for subscript in text.subscripts if subscript.kind != "word"),
        variables=frozenset(variables),
        parameters=frozenset(name for name in _BEFORE_A_BRACKET.findall(drafting) if name in text.parameters),
    )


def _defined(text: CodeText, names: set[str]) -> set[str]:
    """What is defined by the provisions that mention one of `names`. A whole Code is too long to read for this."""
    defined: set[str] = set()
    for provision in _provisions(text):
        if not names.isdisjoint(_names_in(provision.runnable_text)):
            defined |= {equation.target.name for equation in sketch_of(provision.runnable_text).equations}
    return defined


@lru_cache(maxsize=16384)
def _names_in(drafting: str) -> frozenset[str]:
    return frozenset(_NAME.findall(drafting))
