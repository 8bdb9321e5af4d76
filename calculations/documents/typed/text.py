"""A paragraph as it was typed, to the drafting that is stored, with a list of all that was rewritten; and back."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from calculations.documents.typed.finding import unfenced
from calculations.documents.typed.linear import to_latex
from calculations.documents.typed.spelling import is_same_formula, spelt_as, to_linear
from calculations.documents.typed.tokens import is_letter_for_times, tokens_of
from calculations.drafting.errors import FormulaError
from calculations.drafting.grids import paired_places
from calculations.drafting.parser import parse
from calculations.drafting.pieces import Piece, pieces
from calculations.drafting.tokens import MAX_LENGTH


@dataclass(frozen=True)
class Rewritten:
    typed: str
    latex: str

    @property
    def displayed(self) -> str:
        return f"$${self.latex}$$"


@dataclass(frozen=True)
class Stored:
    text: str
    rewritten: tuple[Rewritten, ...] = ()
    """Each formula or condition, for the typist to check. Lone symbols are not listed."""
    faults: tuple[str, ...] = ()
    """What has two meanings, or none. It is still in `text` as it was typed, which must not be saved."""


@dataclass(frozen=True)
class _Formula:
    start: int
    end: int
    typed: str
    fence: str = ""
    """The dollar signs that it lacks on each side."""


@dataclass(frozen=True)
class _Reopened:
    text: str
    formulas: tuple[Rewritten, ...] = ()
    """Those of the text that are in linear form, in order, each with the LaTeX that is stored."""


def as_typed(stored: str) -> str:
    """For the editor: each formula in linear form. Saved as it is, the text goes back to `stored` letter for letter."""
    return _reopened(stored).text


def as_stored(typed: str, earlier: str = "") -> Stored:
    """What `earlier`, the text being edited, already has is left as it is: nobody asked to change the Code there."""
    return _stored(typed, earlier, _reopened(earlier).formulas)


def _stored(typed: str, earlier: str, shown: Sequence[Rewritten]) -> Stored:
    untouched = {(formula.typed, formula.fence) for formula in _formulas(earlier)}
    formulas = list(_formulas(typed))
    parts, rewritten, faults, position = [], [], [], 0
    for formula, original in zip(formulas, _originals(formulas, shown), strict=True):
        if original and original.typed == formula.typed:
            latex = original.latex
        elif (formula.typed, formula.fence) in untouched:
            continue
        else:
            try:
                if (changed := _as_latex(formula, original)) is None:
                    continue
            except FormulaError as error:
                faults.append(f"{formula.typed.strip()}: {error}")
                continue
            latex = changed
            if len(tokens_of(formula.typed)) > 2:
                rewritten.append(Rewritten(formula.typed.strip(), latex))
        parts += [typed[position : formula.start], f"{formula.fence}{latex}{formula.fence}"]
        position = formula.end
    return Stored("".join([*parts, typed[position:]]), tuple(rewritten), tuple(faults))


def _originals(formulas: Sequence[_Formula], shown: Sequence[Rewritten]) -> list[Rewritten | None]:
    """For each formula, the one that was shown with the same words, or else in the same place."""
    by_words = {original.typed: original for original in shown}
    originals = [by_words.get(formula.typed) for formula in formulas]
    for was, now in paired_places([original.typed for original in shown], [formula.typed for formula in formulas]):
        if was is not None and now is not None and (originals[now] is None or shown[was].typed == formulas[now].typed):
            originals[now] = shown[was]
    return originals


def _as_latex(formula: _Formula, original: Rewritten | None) -> str | None:
    """None for what is best left as it was typed."""
    is_fenced = not formula.fence
    if is_fenced and _is_notation(formula.typed) and (original is None or "\\" in formula.typed):
        return None
    latex = to_latex(formula.typed)
    # A slip that rewriting does not touch is best explained in the typist's own spelling.
    if is_fenced and (slip := _slip_in(latex)) and slip == _slip_in(formula.typed):
        return None
    if is_fenced and _is_notation(formula.typed) and not is_same_formula(latex, formula.typed):
        return None
    return spelt_as(original.latex, original.typed, latex) if original else latex


@lru_cache(maxsize=64)
def _reopened(stored: str) -> _Reopened:
    """A formula keeps its dollar signs only if the prose round it would hide where it starts and ends."""
    parts = pieces(stored)
    linear = {
        part: form for part in parts if part.maths and len(part.text) <= MAX_LENGTH and (form := to_linear(part.text))
    }
    bare = set(linear)
    while True:
        text, expected = _written_out(parts, linear, bare)
        recognised = set(_formulas(text))
        if not (hidden := {part for part in bare if expected[part] not in recognised}):
            break
        bare -= hidden
    shown = tuple(Rewritten(form, part.text) for part, form in linear.items())
    return _Reopened(text, shown) if _stored(text, stored, shown).text == stored else _Reopened(stored)


def _written_out(
    parts: Sequence[Piece], linear: Mapping[Piece, str], bare: Collection[Piece]
) -> tuple[str, dict[Piece, _Formula]]:
    """The text, and where each formula that has no dollar signs stands in it."""
    text, places = "", {}
    for part in parts:
        form = linear.get(part, part.text)
        if part in bare:
            places[part] = _Formula(len(text), len(text) + len(form), form, part.fence)
        text += form if part in bare else f"{part.fence}{form}{part.fence}"
    return text, places


def _formulas(text: str) -> Iterator[_Formula]:
    """In order. One with no dollar signs of its own takes in any fenced symbols that are part of it."""
    bare = [
        _Formula(place.start, place.end, text[place.start : place.end], "$$" if place.stands_alone else "$")
        for place in unfenced(text)
    ]
    fenced = [_Formula(piece.start, piece.start + len(piece.text), piece.text) for piece in pieces(text) if piece.maths]
    reached = 0
    for formula in sorted([*bare, *fenced], key=lambda formula: formula.start):
        if formula.start >= reached and len(formula.typed) <= MAX_LENGTH:
            yield formula
        reached = max(reached, formula.end)


def _is_notation(latex: str) -> bool:
    """The parser takes `2 x -3` too, but as twice a symbol x, less 3."""
    return not _slip_in(latex) and not is_letter_for_times(tokens_of(latex))


def _slip_in(latex: str) -> str:
    try:
        parse(latex)
    except FormulaError as error:
        return error.cause
    return ""
