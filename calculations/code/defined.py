"""Where a text uses the Glossary's defined terms."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from calculations.code.entries import Term

_CAPITALISED_WORD = re.compile(r"(?<![\w-])[A-Z]\w*")


@dataclass(frozen=True)
class TermUse:
    term: Term
    start: int
    end: int


class DefinedTerms:
    """The Code capitalises a defined term, so "working day" is no use of Working Day."""

    def __init__(self, terms: Iterable[Term]) -> None:
        spellings: list[tuple[str, Term]] = []
        for term in terms:
            spellings += [(spelling, term) for spelling in _spellings(term.name)]
        # A Glossary has a thousand terms. Going by the first word is far quicker than one pattern for them all.
        self._by_first_word: dict[str, list[tuple[str, Term]]] = defaultdict(list)
        for spelling, term in sorted(spellings, key=_precedence):
            if first := _CAPITALISED_WORD.match(spelling):
                self._by_first_word[first[0]].append((spelling, term))

    def used_in(self, text: str) -> Iterator[TermUse]:
        """In "Imbalance Settlement Price" the Settlement Price is not used, if both are defined."""
        flowing = text.replace("\n", " ")
        taken_to = 0
        for word in _CAPITALISED_WORD.finditer(flowing):
            if word.start() < taken_to:
                continue
            for spelling, term in self._by_first_word.get(word[0], ()):
                end = word.start() + len(spelling)
                if flowing.startswith(spelling, word.start()) and not flowing[end : end + 1].isalnum():
                    yield TermUse(term, word.start(), end)
                    taken_to = end
                    break


def _precedence(spelt: tuple[str, Term]) -> tuple[int, bool]:
    """The longest wins, and of two that are spelt alike, the one whose name it is."""
    spelling, term = spelt
    return -len(spelling), spelling != term.name


def _spellings(name: str) -> set[str]:
    """In the singular and the plural. "Single Electricity Market (SEM)" is also used without its brackets."""
    bare = re.sub(r" ?\([^()]*\)$", "", name)
    return {name, bare, _plural(bare)}


def _plural(name: str) -> str:
    if re.search("[^aeiou]y$", name):
        return f"{name[:-1]}ies"
    return f"{name}es" if name.endswith("s") else f"{name}s"
