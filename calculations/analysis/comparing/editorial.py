"""Whether a change of words is plainly editorial: numbering, references, spelling, or a term that is renamed.

"the paymnet under D.1.1"  to  "the payment under D.1.2"    is editorial
"each Generator Unit"      to  "each Supplier Unit"         gives '"Generator" becomes "Supplier"'
"""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import cached_property

from calculations.analysis.proposed import Proposed
from calculations.binding.rules import provisions_of
from calculations.code.entries import Provision, Term
from calculations.code.reading import statement_in
from calculations.code.text import CodeText
from calculations.drafting.letters import with_unicode_letters
from calculations.drafting.pieces import blanked, pieces
from calculations.drafting.references import references
from calculations.drafting.where import Listed

SHORTEST_MISSPELLING = 6
MOST_WORDS_QUOTED = 12
_REFERENCE = "§"
_REFERRING = re.compile(
    r"(?:(?:this )?(?:sub-?)?(?:paragraph|section|clause)s? )?"
    rf"(?:{_REFERENCE}(?:\(\w{{1,4}}\))*|Error!\W+Reference source not found"
    r"|a cross-reference whose wording we do not hold)",
    re.IGNORECASE,
)
_ITEM_LABEL = re.compile(r"^[ \t]*(?:[-*] +)?(?:\((?:[^\W\d]{1,4}|\d{1,2})\))?", re.MULTILINE)
_END_OF_AN_ITEM = re.compile(r";\s*and\s*$", re.MULTILINE)
_WORD = re.compile(
    r"""(?:(?<!\w)\.)?\d+(?:[.,]\d+)*       # a number, which may start with its point
    | [^\W\d_]+
    | (?<![^\W\d_])- | -(?=\d)              # a minus sign, but not a hyphen
    | [^\w\s.,;:$*{}"“”'’-]                 # any other sign, but not punctuation or emphasis
    """,
    re.VERBOSE,
)
_IN_MATHS = re.compile(r"\d+(?:\.\d+)?|[^\W\d_]+|[^\s_.,;]")
_BRACED_SCRIPT = re.compile(r"_\s*\{([^\W\d]*)\}")
_SPACING = re.compile(r"\\(?:left|right|q?quad)\b|\\[,;: !]")
_DOES_MORE_THAN_NAME = re.compile(
    r"\d|\b(?:zero|nil|if|unless|except\w*|exclud\w+|only|not|no|never|other than|provided|subject to|shall|must|"
    r"deemed|capped|rounded|limited|halved|doubled|set to|taken (?:as|to))\b",
    re.IGNORECASE,
)


class Editor:
    def __init__(self, proposed: Proposed) -> None:
        self.proposed = proposed

    def changed_words(self, old: Provision | None, new: Provision | None) -> str:
        """The first change that is not editorial, in words. Empty if there is none."""
        before = self._renamed(_unproved_words(old, new, self.proposed.before))
        after = self._renamed(_unproved_words(new, old, self.proposed.after))
        edits = SequenceMatcher(None, before, after, autojunk=False).get_opcodes()
        for action, start, end, new_start, new_end in edits:
            struck, put = before[start:end], after[new_start:new_end]
            if action == "equal" or self._is_respelt(struck, put):
                continue
            if struck and put:
                return f"{_quoted(struck)} becomes {_quoted(put)}"
            return f"{_quoted(struck)} is struck out" if struck else f"{_quoted(put)} is added"
        return ""

    def _renamed(self, words: Iterator[str]) -> list[str]:
        text = " ".join(words)
        for old_name, new_name in self._renamings:
            # The new name is matched too, in case it holds the old one.
            either = "|".join(map(re.escape, sorted((old_name, new_name), key=len, reverse=True)))
            text = re.sub(rf"\b(?:{either})\b", new_name.replace("\\", r"\\"), text)
        return text.split()

    @cached_property
    def _renamings(self) -> list[tuple[str, str]]:
        """To call a term by another term's name is no renaming: the two could then not be told apart."""
        names_before = {term.name for term in self.proposed.before.terms}
        names_after = {term.name for term in self.proposed.after.terms}
        renamings = []
        for old, new in self.proposed.versions():
            if not isinstance(old, Term) or not isinstance(new, Term):
                continue
            if old.name not in names_after and new.name not in names_before:
                renamings.append((" ".join(_WORD.findall(old.name)), " ".join(_WORD.findall(new.name))))
        return renamings

    def _is_respelt(self, struck: list[str], put: list[str]) -> bool:
        return len(struck) == len(put) and all(map(self._is_a_misspelling, struck, put))

    def _is_a_misspelling(self, old: str, new: str) -> bool:
        """One slip of the hand in a long word that the Code then no longer uses. "Maximum" is two from "minimum"."""
        if any(len(word) < 2 or not word[1:].islower() for word in (old, new)):
            return False  # A symbol or a unit, in which every letter counts.
        old, new = old.lower(), new.lower()
        if old == new:
            return True
        if not (old + new).isalpha() or max(len(old), len(new)) < SHORTEST_MISSPELLING or old[0] != new[0]:
            return False
        return _is_one_slip(old, new) and old not in self._words_still_used

    @cached_property
    def _words_still_used(self) -> set[str]:
        words: set[str] = set()
        for provision in provisions_of(self.proposed.after):
            words.update(_WORD.findall(provision.text.lower()))
        return words


def _unproved_words(entry: Provision | None, other: Provision | None, code: CodeText) -> Iterator[str]:
    """Those that do not run. Where a reading runs in its place, that is all of the printed text."""
    if not entry:
        return
    not_run = _not_run(entry.runnable_text, other.runnable_text if other else "", code)
    other_reading = other.reading if other else None
    if isinstance(entry, Term) or entry.reading or other_reading:
        yield from _words_in(entry.text, entry.label)
        if entry.reading and other_reading:
            yield from _words_in(not_run, entry.label)
    else:
        yield from _words_in(not_run, entry.label)


def _words_in(text: str, label: str) -> Iterator[str]:
    """With every cross-reference as one sign, and without the labels of items."""
    for reference in reversed(list(references(text, label))):
        text = text[: reference.start] + _REFERENCE + text[reference.end :]
    text = _END_OF_AN_ITEM.sub("", _ITEM_LABEL.sub("", _REFERRING.sub(_REFERENCE, text)))
    for piece in pieces(text):
        typed = with_unicode_letters(piece.text)
        if piece.maths:
            # What is punctuation in prose is meant in maths: √{A} + B is not √{A + B}, nor k' k.
            yield from _IN_MATHS.findall(_BRACED_SCRIPT.sub(r"_\1", _SPACING.sub(" ", typed)))
        else:
            yield from _WORD.findall(typed)


def _not_run(text: str, other_version: str, code: CodeText) -> str:
    """Without the formulas, or the items that only name a symbol which the other version has no use for."""
    statement = statement_in(text, code)
    if statement.faults:
        return text
    without_formulas = blanked(text, statement.running)
    if not other_version:
        return without_formulas
    items = [item for item in statement.listed if _only_names_a_step(item, without_formulas, other_version)]
    return blanked(without_formulas, [(item.position, item.end) for item in items])


def _only_names_a_step(item: Listed, text: str, other_version: str) -> bool:
    """ "$QY$ is the net quantity" comes and goes with QY. "$QY$ is zero on a Sunday" is a rule of its own."""
    names = [re.escape(symbol.name) for symbol in item.symbols]
    if not names or any(re.search(rf"\b{name}(?![^\W_])", other_version) for name in names):
        return False
    prose = "".join(piece.text for piece in pieces(text[item.position : item.end]) if not piece.maths)
    return not _DOES_MORE_THAN_NAME.search(" ".join(_words_in(prose, "")))


def _is_one_slip(old: str, new: str) -> bool:
    """A letter added, dropped or changed, or two swapped. An ending is no slip: "units" is not "unit"."""
    while old and new and old[0] == new[0]:
        old, new = old[1:], new[1:]
    if len(old) < 2 and len(new) < 2:
        return False
    dropped, added, changed = old[1:] == new, old == new[1:], old[1:] == new[1:]
    swapped = old == new[1::-1] + new[2:]
    return dropped or added or changed or swapped


def _quoted(words: list[str]) -> str:
    shown = " ".join(words[:MOST_WORDS_QUOTED])
    return f'"{shown}…"' if len(words) > MOST_WORDS_QUOTED else f'"{shown}"'
