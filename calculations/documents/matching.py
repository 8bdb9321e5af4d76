"""Sets what a document drafts beside what the register holds."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from calculations.code.entries import Paragraph, Provision, Term
from calculations.code.text import CodeText
from calculations.documents.drafting import DraftingSection, Passage, is_blank
from calculations.documents.flattened import split_against, split_as_known, split_renamings, split_words, with_formulas
from calculations.documents.glossary import DraftedTerm, bare_symbol
from calculations.documents.lines import ends_unfinished
from calculations.documents.marks import has_changes, sides
from calculations.documents.model import UNREAD
from calculations.documents.wording import same_formulas, same_wording
from calculations.drafting.pieces import pieces
from calculations.drafting.redline import redline


@dataclass(frozen=True)
class Item:
    """A paragraph or a glossary entry, before and after. Its label is its number or its name."""

    is_term: bool
    old_label: str
    new_label: str
    before: str
    after: str
    symbol: str = ""
    unit: str = ""
    heading: str = ""
    part: str = "B"
    """Of a term: whose Glossary has it."""
    old_heading: str = ""
    old_symbol: str | None = None
    old_unit: str | None = None
    """These two are None where they do not change."""

    @property
    def label(self) -> str:
        return self.new_label or self.old_label

    @property
    def shows_a_heading(self) -> bool:
        return bool(self.heading or self.old_heading)

    @property
    def is_only_a_heading(self) -> bool:
        """The document shows no text under it, though the register may have some."""
        return self.shows_a_heading and not self.before and not self.after


@dataclass(frozen=True)
class Match:
    item: Item
    beneath: Provision | None
    """In the text that the modification was drafted on."""
    drafted: Provision | None
    """What the modification already makes of it."""

    @property
    def replaces_drafting(self) -> bool:
        """The modification already has other wording for it, which is no mere summary."""
        drafted = self.drafted
        if drafted is None or drafted.summary or drafted.blank:
            return False
        if isinstance(drafted, Paragraph) and self.item.shows_a_heading:
            has_own_heading = drafted.heading != getattr(self.beneath, "heading", "")
            if has_own_heading and drafted.heading != with_heading(drafted, self.item).heading:
                return True
        return not self.item.is_only_a_heading and not _says(drafted, self.item.after)

    @property
    def before_breaks_off(self) -> bool:
        return ends_unfinished(self.item.before) and not ends_unfinished(self.item.after)

    @property
    def warnings(self) -> list[str]:
        item, beneath = self.item, self.beneath
        warnings = []
        if beneath and item.before and not beneath.summary and not _says(beneath, item.before):
            warnings.append(f'Its "before" is not the text that the register holds, which comes from {beneath.source}.')
        elif beneath and item.before and _formulas_differ(beneath.text, item.before):
            warnings.append('The formula in its "before" is not the one that the register holds.')
        if self.before_breaks_off:
            warnings.append('Its "before" stops in mid-sentence, so deleted words may have been read as inserted.')
        if self.replaces_drafting:
            warnings.append("The modification already has other wording for it, which this would replace.")
        elif self.drafted and _formulas_differ(self.drafted.text, item.after):
            warnings.append('The formula in its "after" is not the one that the register has for this modification.')
        return warnings


@dataclass(frozen=True)
class Matcher:
    before: CodeText
    after: CodeText
    """The same as `before`, for a modification that is not yet in the register."""

    def match(self, item: Item) -> Match:
        beneath = _find(self.before, item, item.old_label) if item.old_label else None
        drafted = self.after.entries.get(beneath.identity) if beneath else _find(self.after, item, item.new_label)
        if not beneath and drafted and drafted.identity in self.before.entries:
            # A new paragraph takes the number of one that it pushes down.
            drafted = None
        return Match(item, beneath, drafted if isinstance(drafted, Paragraph | Term) and drafted != beneath else None)

    def items(self, drafting: DraftingSection) -> list[Item]:
        marked = has_changes(drafting.markdown)
        paragraphs = [_paragraph_item(passage) for passage in drafting.without_context]
        paragraphs = [item for item in paragraphs if not self._repeats_a_heading(item)]
        items = [*paragraphs, *map(_term_item, _merged(drafting.terms))]
        # With no change marked, a document shows only what the text is to become.
        return [item if marked and not self._hides_its_change(item) else replace(item, before="") for item in items]

    def _repeats_a_heading(self, item: Item) -> bool:
        """A heading that is pasted in for context, with changes tracked, shows as an insertion."""
        stored = self.before.numbered(item.new_label, or_heading=True)
        is_inserted = item.is_only_a_heading and not item.old_label
        return is_inserted and stored is not None and stored.heading.casefold().endswith(item.heading.casefold())

    def _hides_its_change(self, item: Item) -> bool:
        """The register knows that the wording changes, but the document shows one text."""
        match = self.match(item)
        changes = match.beneath and match.drafted and not same_wording(match.beneath.text, match.drafted.text)
        return bool(changes) and item.before == item.after

    def unflattened(self, drafting: DraftingSection) -> DraftingSection:
        """With each change that was run together split, as far as the register's text shows where."""
        passages = tuple(self._unflattened(passage) for passage in drafting.passages)
        terms = []
        for term in drafting.terms:
            match = self.match(_term_item(term))
            terms.append(replace(term, text=self._split(term.text, match)))
        renamings = []
        for old_term in self.before.terms:
            new_term = self.after.entries.get(old_term.identity)
            if isinstance(new_term, Term) and new_term.name != old_term.name:
                renamings.append((old_term.name, new_term.name))
        split = replace(drafting, passages=passages, terms=tuple(terms))
        return split.with_text(lambda text: split_renamings(text, renamings))

    def _unflattened(self, passage: Passage) -> Passage:
        match = self.match(_paragraph_item(passage))
        return replace(passage, text=self._split(passage.text, match))

    def _split(self, text: str, match: Match) -> str:
        if not match.beneath:
            return text
        beneath, unmarked = match.beneath, not has_changes(text)
        text = split_against(text, beneath.text)
        if unmarked and not beneath.summary:
            text = split_words(text, beneath.text)
        return split_as_known(text, beneath.text, match.drafted.text, beneath.summary) if match.drafted else text

    def completed(self, drafting: DraftingSection) -> DraftingSection:
        """A form may give just the formula that changes. The rest of its paragraph is the register's."""
        return replace(drafting, passages=tuple(map(self._completed, drafting.passages)))

    def _completed(self, passage: Passage) -> Passage:
        beneath = self.match(_paragraph_item(passage)).beneath
        has_prose = any(piece.text.strip() for piece in pieces(passage.after) if not piece.maths)
        if not beneath or not passage.after or has_prose:
            return passage
        before, after = (with_formulas(beneath.text, side) for side in (passage.before, passage.after))
        if passage.after.strip("$") not in after:
            return passage
        return replace(passage, text=redline(before if has_changes(passage.text) else beneath.text, after))


def with_heading(paragraph: Paragraph, item: Item) -> Paragraph:
    """A document may show only the nearest of the headings above a paragraph. Any others stay."""
    if not item.shows_a_heading:
        return paragraph
    for nearest in filter(None, (item.old_heading, item.heading)):
        if paragraph.heading.endswith(f"\n{nearest}") and paragraph.heading != item.heading:
            return replace(paragraph, heading=(paragraph.heading.removesuffix(nearest) + item.heading).strip())
    return replace(paragraph, heading=item.heading)


def _says(entry: Provision | None, text: str) -> bool:
    return entry is not None and (is_blank(text) if entry.blank else same_wording(entry.text, text))


def _formulas_differ(stored: str, text: str) -> bool:
    return "$$" in stored and "$$" in text and not UNREAD.search(text) and not same_formulas(stored, text)


def _find(text: CodeText, item: Item, label: str) -> Provision | None:
    if not item.is_term:
        return text.numbered(label, or_heading=True)
    terms = text.terms_of(item.part)
    symbol = item.old_symbol if item.old_symbol is not None and label == item.old_label else item.symbol
    with_its_symbol = (term for term in terms if symbol and term.symbol == symbol)
    with_its_name = (term for term in terms if term.name.casefold() == label.casefold())
    return next(with_its_symbol, None) or next(with_its_name, None)


def _paragraph_item(passage: Passage) -> Item:
    # Part B's headings are numbered as its paragraphs are, so one may have been read as a passage's text.
    heading, text = (passage.heading or passage.text, "") if passage.is_heading else (passage.heading, passage.text)
    old_heading, new_heading = sides(heading)
    return Item(
        False, passage.old_number, passage.new_number, *sides(text), heading=new_heading, old_heading=old_heading
    )


def _term_item(term: DraftedTerm) -> Item:
    item = Item(True, *sides(term.name), *sides(term.text), part=term.part)
    old_symbol, symbol = map(bare_symbol, sides(term.symbol))
    old_unit, unit = sides(term.unit)
    if not item.old_label or not item.new_label:
        return replace(item, symbol=symbol or old_symbol, unit=unit or old_unit)
    return replace(
        item,
        symbol=symbol,
        unit=unit,
        old_symbol=None if old_symbol == symbol else old_symbol,
        old_unit=None if old_unit == unit else old_unit,
    )


def _merged(terms: tuple[DraftedTerm, ...]) -> Iterator[DraftedTerm]:
    """The Code defines a quantity and lists its variable apart. The register has one entry for both."""
    by_name: dict[tuple[str, ...], list[DraftedTerm]] = {}
    for term in terms:
        by_name.setdefault((term.part, *sides(term.name)), []).append(term)
    for first, *rest in by_name.values():
        if len(rest) == 1 and not (first.symbol and rest[0].symbol):
            variable = first if first.symbol else rest[0]
            yield replace(variable, text=f"{first.text}\n\n{rest[0].text}")
        else:
            yield from (first, *rest)
