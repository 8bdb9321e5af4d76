"""Which of the Code's symbols a name stands for: `qm`, `QM_uγ` and `Metered Quantity` are all QM."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import lru_cache

from calculations.cases.interface import ColumnVocabulary

GREEK = {"gamma": "γ", "phi": "φ", "omega": "Ω", "theta": "Θ"}
_ANY = "QZQZQ"
"""No paragraph names this, so only one about any variable accepts it."""
_SUBSCRIPTED = re.compile(r"(?P<stem>.+?)(?:[_ ]?[{(\[]|[_ ])(?P<letters>[^\W\d_](?:[,_ ]{0,2}[^\W\d_]){0,5})[})\]]?")


@lru_cache(4096)
def folded(name: str) -> str:
    """Without letter case, spaces or the marks that stand in for them."""
    return re.sub(r"[\s_\-–.]+", "", name).casefold()


@lru_cache(4096)
def normalised(header: str) -> str:
    """With subscripts and full-width letters made plain, and without LaTeX's marks."""
    text = unicodedata.normalize("NFKC", header).replace("\u200b", "").replace("\ufeff", "")
    text = re.sub(r"()\\(gamma|phi|omega|theta)", _greek, text, flags=re.IGNORECASE | re.ASCII)
    text = re.sub(r"(_\{?\w?,? ?_?)(gamma|phi|omega|theta)\b", _greek, text, flags=re.IGNORECASE | re.ASCII)
    text = re.sub(r"\$([^$]+)\$", r"\1", text)
    return " ".join(text.split()).strip("*: ").removeprefix("#").strip()


def _greek(match: re.Match[str]) -> str:
    return match[1] + GREEK[match[2].lower()]


class Symbols:
    def __init__(self, vocabulary: ColumnVocabulary, results: Collection[str]) -> None:
        """`results` are the variables that the files give expected or system values for."""
        self._vocabulary = vocabulary
        self._stems = {self._stem(result) for result in results} - {""}
        self._letters = set(vocabulary.letters)
        if "γ" in self._letters:
            self._letters.add("y")  # As it is typed by those who have no Greek keyboard.
        self._known = {*vocabulary.symbols, *vocabulary.glossary}
        self._spelt = _index((folded(symbol), symbol) for symbol in self._known)
        other_names: list[tuple[str, str]] = []
        self._aliases: set[str] = set()
        for symbol, term in vocabulary.glossary.items():
            other_names += [(folded(name), symbol) for name in (term.name, *term.aliases)]
            self._aliases.update(map(folded, term.aliases))
        self._named = _index(other_names)

    def fitting(self, name: str) -> tuple[list[str], bool]:
        """The known symbols that the name could be, and whether it is another name rather than a spelling."""
        if name in self._known:
            return [name], False
        if spelt := self._spelt.get(folded(name)):
            exact = [symbol for symbol in spelt if symbol == re.sub(r"[\s_]", "", name)]
            return exact or spelt, False
        if named := self._named.get(folded(name)):
            return [symbol for symbol in named if self.is_input(symbol) or self.is_result(symbol)] or named, True
        if (stem := self.without_subscripts(name)) != name:
            return self.fitting(stem)[0], True
        return [], False

    def without_subscripts(self, name: str) -> str:
        if (match := _SUBSCRIPTED.fullmatch(name)) and self._are_subscripts(re.sub("[,_ ]", "", match["letters"])):
            return match["stem"]
        # Pasted from Word, subscripts lose their position: QMLFlγ.
        match = re.fullmatch(r"(.*[A-Z0-9])([a-zΑ-ω]+)", name)
        return match[1] if match and not match[2].isascii() and self._are_subscripts(match[2]) else name

    def letters(self, name: str, symbol: str) -> str:
        """The subscripts in a header. Empty if the check has one variable of the symbol, and they fit it."""
        stem = self.without_subscripts(name)
        if stem == name or folded(name) == folded(symbol):
            return ""
        letters = "".join(filter(str.isalpha, name[len(stem) :]))
        variables = self._vocabulary.variables.get(symbol, set())
        if "y" not in self._vocabulary.letters or not any("capacity_year" in keys for keys in variables):
            letters = letters.replace("y", "γ")
        headed = set(map(self._vocabulary.keys.of, letters))
        tells_nothing = len(variables) < 2 and all(headed <= keys or headed >= keys for keys in variables)
        return "" if tells_nothing else letters

    def derived_result(self, name: str) -> str | None:
        """A result that has no entry of its own, such as QXLF, spelt as the symbol that it is made from is."""
        name = self.without_subscripts(name)
        if stem := self._stem(name.upper()):
            typed_stem, suffix = name[: len(stem)], name[len(stem) :]
            # Whoever typed the suffix in capitals meant any small letters before it, as in qXLF.
            as_meant = typed_stem if suffix.isupper() else stem
            name = (self._only(typed_stem) or as_meant) + suffix.upper()
        return name if self.is_result(name) else None

    def derived_input(self, name: str) -> str | None:
        """An input that has no entry of its own, but that one of the files' results is made from."""
        name = self.without_subscripts(name)
        stems = (stem for stem in sorted(self._stems) if stem.lower() == name.lower())
        return next((symbol for symbol in (name, *stems) if self.is_input(symbol)), None)

    def is_input(self, symbol: str) -> bool:
        """A paragraph about any variable reads any symbol at all, so there it has to be asked for."""
        asked = symbol in self._vocabulary.symbols or symbol in self._stems
        return self._vocabulary.is_input(symbol) and (asked or not self._vocabulary.is_input(_ANY))

    def is_result(self, symbol: str) -> bool:
        return self._vocabulary.is_result(symbol)

    def is_alias(self, name: str) -> bool:
        return folded(name) in self._aliases

    def unit_of(self, symbol: str) -> str:
        """A symbol with no entry has the unit of the one that it is made from."""
        glossary = self._vocabulary.glossary
        term = glossary.get(symbol) or glossary.get(self._stem(symbol))
        return term.unit if term else ""

    def _stem(self, result: str) -> str:
        """QM for QMLF, where the check can make a result of any symbol in that way."""
        sizes = range(len(result) - 1, 0, -1)
        return next((result[:size] for size in sizes if self.is_result(_ANY + result[size:])), "")

    def _only(self, name: str) -> str | None:
        """The known symbol that is spelt so, if there is just one."""
        fits = [name] if name in self._known else self._spelt.get(folded(name), [])
        return fits[0] if len(fits) == 1 else None

    def _are_subscripts(self, letters: str) -> bool:
        """QM_old is spelt with three of the Code's letters, so several Latin ones must be this check's own."""
        usual = all(letter in self._vocabulary.keys.letters or letter in self._letters for letter in letters)
        return usual and (len(letters) == 1 or not letters.isascii() or set(letters) <= self._letters)


def _index(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    symbols_of = defaultdict(set)
    for name, symbol in pairs:
        symbols_of[name].add(symbol)
    return {name: sorted(symbols) for name, symbols in symbols_of.items()}
