"""What one header means.

Expected_QMLF (MWh)  →  the expected values of QMLF, in MWh
Resource Name        →  the key `unit`, unless another column has that very name
QMFL expected        →  nothing, but it is near `expected QMLF`, so the check is refused and does not pass it over
"""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

from calculations.cases.formats.sheet import Row, text_of
from calculations.cases.headers import units
from calculations.cases.headers.meaning import LONG_VALUES, TOLERANCE, VARIABLE, Meaning, Role, Sense
from calculations.cases.headers.spelling import slips_of
from calculations.cases.headers.symbols import GREEK, Symbols, folded, normalised
from calculations.cases.interface import ColumnVocabulary, ReadOptions
from calculations.code.keys import CASE, INSTANT, SPAN, UNIT_TYPE, keys_of

ROLES = {role.value: role for role in (Role.EXPECTED, Role.SYSTEM, Role.OPENING, Role.TOLERANCE)}
_MISTAKEN_ROLES = {
    **dict.fromkeys(("exp", "expect", "oracle"), Role.EXPECTED),
    **dict.fromkeys(("sys", "actual"), Role.SYSTEM),
    **dict.fromkeys(("open", "initial"), Role.OPENING),
    "tol": Role.TOLERANCE,
}
_PROPER = {
    folded(str(meaning)): meaning
    for meaning in (
        *(Meaning(Role.KEY, key) for key in (CASE, *SPAN, *keys_of().columns)),
        *(Meaning(Role.INPUT, UNIT_TYPE), TOLERANCE, VARIABLE, *LONG_VALUES),
    )
}
_ALSO_CALLED = {
    "case": "case id, case name, test case, scenario",
    "period": "start time, period start, period number, period no, settlement period, imbalance settlement period, "
    "isp, date time, timestamp, time, period start time, start date time, interval start",
    "pricing_period": "imbalance pricing period",
    "day": "settlement day, settlement date, date",
    "unit": "resource name, unit id, unit name, generator unit, supplier unit",
    "cmu": "capacity market unit, cmu id",
    "site": "trading site",
    "participant": "participant name, participant id",
    "variable": "variable name, symbol, parameter",
    "expected": "expected value",
    "system": "system value",
}
_OTHER_NAMES: dict[str, Meaning] = {}
for _proper, _others in _ALSO_CALLED.items():
    _OTHER_NAMES |= dict.fromkeys(map(folded, _others.split(", ")), _PROPER[folded(_proper)])
_BRACKETED = re.compile(r"(.+?) ?[(\[]([^()\[\]]*)[)\]]")
_BREAK = r"[\s_:.\-–]+"
_LONGEST = 200


class Names:
    def __init__(self, vocabulary: ColumnVocabulary, options: ReadOptions, results: Collection[str] = ()) -> None:
        self.vocabulary = vocabulary
        self.symbols = Symbols(vocabulary, results)
        self._map = options.header_map
        self._senses: dict[str, Sense] = {}
        self._proper = {folded(key): Meaning(Role.KEY, key) for key in vocabulary.keys.columns} | _PROPER

    def count(self, row: Row) -> int:
        """How many different things the row names."""
        named: set[Meaning | tuple[Meaning, ...]] = set()
        for cell in row:
            if isinstance(cell, str) and cell and self._may_be_a_header(text := text_of(cell)):
                sense = self.sense(text)
                if meaning := sense.recognised or sense.near:
                    named.add(meaning)
        return len(named)

    def _may_be_a_header(self, text: str) -> bool:
        """A lone letter is more likely a label, unless the formulas have it."""
        return len(text) > 1 or text in self.vocabulary.letters or text in self.vocabulary.symbols or text in self._map

    def mapping_of(self, header: str) -> str | None:
        """The `--map` entry for this header."""
        if header in self._map:
            return header
        if not self._map or header in self.vocabulary.glossary:
            return None
        return next((entry for entry in self._map if folded(normalised(entry)) == folded(normalised(header))), None)

    def sense(self, header: str) -> Sense:
        if header not in self._senses:
            sense = self.unmapped(header)
            if (entry := self.mapping_of(header)) is not None:
                meant = self.unmapped(self._map[entry])
                sense = replace(meant, loose=False, unit=meant.unit or sense.unit)
            self._senses[header] = sense
        return self._senses[header]

    def for_variable(self, name: str, role: Role) -> Sense:
        """What the value, expected or system column of a long table means in one variable's rows."""
        own = self.sense(name)
        if role is Role.VALUE:
            unfit = own.meaning in (VARIABLE, *LONG_VALUES) or (own.meaning and own.meaning.role is Role.KEY)
            return Sense(near=(own.meaning,)) if own.meaning and unfit else own
        entry = self.mapping_of(name)
        meant = name if entry is None else self._map[entry]
        if not meant:
            return Sense()
        symbol = own.meaning and own.meaning.name and str(replace(own.meaning, role=Role.INPUT))
        sense = self.unmapped(f"{role} {symbol or meant}")
        return replace(sense, unit=own.unit or sense.unit)

    def unmapped(self, header: str) -> Sense:
        text = normalised(header)
        if len(text) > _LONGEST or not any(map(str.isalpha, text)):
            return Sense()
        sense = self._whole(text)
        if sense.recognised:
            return sense
        text, unit = _without_unit(text)
        sense = self._whole(text)
        if not sense.recognised and (bracketed := _BRACKETED.fullmatch(text)):
            sense = self._bracketed(bracketed[1], bracketed[2]) or sense
        return replace(sense, unit=unit)

    def _bracketed(self, outside: str, inside: str) -> Sense | None:
        """`Metered Quantity (QM)` and `QM (as read)` are QM. `QM (γ−1)` is not."""
        outer, inner = self._whole(outside), self._whole(inside)
        if outer.recognised and re.search(r"[-−+] ?\d|prev|prior", inside):
            return None
        if outer.recognised and not inner.recognised and (role := _mistaken_role(folded(inside))):
            return Sense(near=(Meaning(role, outer.recognised.name),))
        if inner.meaning and inner.meaning.role is Role.INPUT and not outer.recognised:
            role = next((role for word, role in ROLES.items() if word in outside.lower()), None)
            return self._for_role(role, inside) if role else replace(inner, loose=True)
        return replace(outer, loose=True) if outer.recognised or outer.near else None

    def _whole(self, text: str) -> Sense:
        """Tried as a key, a symbol, another name for a key, a set and a result, and last as a misspelling."""
        word = folded(text)
        if text not in self.vocabulary.symbols and (meaning := self._proper.get(word) or self._letter(text)):
            return Sense(meaning)
        plain = self._plain(text)
        if plain.recognised:
            return plain
        if word in _OTHER_NAMES:
            return Sense(_OTHER_NAMES[word], loose=True)
        if letter := re.fullmatch(rf"in{_BREAK}(\w)|(?-i:[iI]n([A-Z]))", text, re.IGNORECASE):
            return self._set(letter[1] or letter[2])
        senses = [self._for_role(role, name) for role, name in _roles_in(text)]
        if senses:
            return next((sense for sense in senses if sense.meaning), senses[0])
        return plain if plain.near else Sense(near=self._near(text))

    def _letter(self, text: str) -> Meaning | None:
        """A key that is headed by its subscript: `u`, `γ` or `gamma`."""
        letters = {*self.vocabulary.keys.letters, *(self.vocabulary.letters - self.vocabulary.sets)}
        if self.vocabulary.profiles:
            letters.add(INSTANT)
        text = GREEK.get(text.lower(), text)
        if text in self.vocabulary.sets and text not in letters:
            return None
        letter = _in_either_case(text, letters)
        return Meaning(Role.KEY, self.vocabulary.keys.of(letter)) if letter else None

    def _set(self, typed: str) -> Sense:
        letter = _in_either_case(typed, self.vocabulary.sets)
        return Sense(Meaning(Role.SET, letter)) if letter else Sense(known=Meaning(Role.SET, typed))

    def _plain(self, name: str) -> Sense:
        fits, loose = self.symbols.fitting(name)
        if len(fits) > 1:
            return _ambiguous(Role.INPUT, fits, self.symbols.is_input)
        symbol = fits[0] if fits else self.symbols.derived_input(name)
        if symbol and self.symbols.is_input(symbol):
            return Sense(Meaning(Role.INPUT, symbol, self.symbols.letters(name, symbol)), loose)
        if symbol and self.symbols.is_result(symbol) and self.symbols.is_alias(name):
            # The names in SEMO's reports are the names of what its system produced.
            return Sense(Meaning(Role.SYSTEM, symbol), loose=True)
        return Sense(known=Meaning(Role.INPUT, symbol) if symbol else None)

    def _for_role(self, role: Role, name: str) -> Sense:
        usable = self.symbols.is_input if role is Role.OPENING else self.symbols.is_result
        fits, loose = self.symbols.fitting(name)
        if len(fits) > 1:
            return _ambiguous(role, fits, usable)
        symbol = fits[0] if fits else self.symbols.derived_result(name)
        if symbol:
            wanted = usable(symbol) or (role is Role.OPENING and self.symbols.is_result(symbol))
            meaning = Meaning(role, symbol, self.symbols.letters(name, symbol))
            return Sense(meaning, loose) if wanted else Sense(known=Meaning(role, symbol))
        near = self._misspelt_results(name) or self._mended_suffix(name) or self._first_word(name)
        return Sense(near=tuple(Meaning(role, result) for result in near))

    def _misspelt_results(self, name: str) -> list[str]:
        results = {folded(symbol): symbol for symbol in self.vocabulary.symbols if self.symbols.is_result(symbol)}
        return [results[spelling] for spelling in slips_of(folded(name), results, shortest=2)]

    def _first_word(self, name: str) -> list[str]:
        """QMLF for `QMLF run 2`, which would otherwise go unchecked."""
        word, *more = re.split(_BREAK, name)
        if not more:
            return []
        fits, _ = self.symbols.fitting(word)
        if not fits and (derived := self.symbols.derived_result(word)):
            fits = [derived]
        return [symbol for symbol in fits if self.symbols.is_result(symbol)]

    def _mended_suffix(self, name: str) -> list[str]:
        """QMLF for QMFL, where the check has no list of its results."""
        last_two = name[-2:]
        mended = self.symbols.derived_result(name[:-2] + last_two[::-1])
        return [mended] if mended else []

    def _near(self, text: str) -> tuple[Meaning, ...]:
        words = re.split(_BREAK, text)
        for word, name in ((words[0], words[1:]), (words[-1], words[:-1])):
            role = _mistaken_role(word.lower())
            if role and name and (meaning := self._for_role(role, " ".join(name)).meaning):
                return (meaning,)
        if text in self.vocabulary.sets:
            return (Meaning(Role.SET, text),)
        if role := _MISTAKEN_ROLES.get(folded(text)):
            return (Meaning(role),) if role is not Role.OPENING else ()
        # An input with subscripts that are not the Code's, such as QM_z.
        stem = re.fullmatch(r"(.+)_[^\W\d_]{1,2}", text)
        if stem and (meaning := self._plain(stem[1]).meaning):
            return (meaning,)
        inputs = filter(self.symbols.is_input, self.vocabulary.symbols)
        known = _PROPER | {folded(symbol): Meaning(Role.INPUT, symbol) for symbol in inputs}
        return tuple(known[spelling] for spelling in slips_of(folded(text), known))


def _in_either_case(typed: str, letters: Collection[str]) -> str | None:
    if typed in letters:
        return typed
    fits = [letter for letter in letters if letter.lower() == typed.lower()]
    return fits[0] if len(fits) == 1 else None


def _ambiguous(role: Role, symbols: list[str], usable: Callable[[str], bool]) -> Sense:
    """A header that could be any of several symbols matters only if the check could use one of them."""
    if not any(map(usable, symbols)):
        return Sense()
    return Sense(near=tuple(Meaning(role, symbol) for symbol in symbols))


def _mistaken_role(word: str) -> Role | None:
    return _MISTAKEN_ROLES.get(word) or next((ROLES[spelling] for spelling in slips_of(word, ROLES)), None)


def _roles_in(text: str) -> Iterator[tuple[Role, str]]:
    """`expected PRS`, `Expected_PRS`, `ExpectedPRS`, `PRS expected` and `PRS (expected)`."""
    words = "|".join(ROLES)
    if before := re.fullmatch(rf"({words})(?: value(?: of| for)?)?(?:{_BREAK})?\(?(.+?)", text, re.I | re.ASCII):
        name = before[2]
        yield ROLES[before[1].lower()], name.removesuffix(")") if "(" not in name else name
    if after := re.fullmatch(rf"(.+?)(?:{_BREAK})?[(\[]?({words})(?: value)?[)\]]?", text, re.I | re.ASCII):
        yield ROLES[after[2].lower()], after[1]


def _without_unit(text: str) -> tuple[str, str]:
    """`QM (MWh)`, `QM [MWh]`, `QM, MWh`, `QM_MWh` and `period (UTC)`."""
    bracketed = _BRACKETED.fullmatch(text)
    splits = [(bracketed[1], bracketed[2])] if bracketed else []
    splits += [(text[: gap.start()], text[gap.end() :]) for gap in re.finditer(r"[ _,/]+", text) if gap.start()]
    for name, unit in splits:
        # A bare h or day is more likely a subscript, or part of a name, than a unit.
        is_clear = bracketed or re.search(r"[wW€£$%]|EUR", unit)
        if unit.upper() in ("UTC", "GMT") or (is_clear and units.unit_in(unit)):
            return name, unit
    return text, ""
