"""One text of the Code: a single version of every entry."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from calculations.code.defined import DefinedTerms
from calculations.code.entries import Entry, Paragraph, Parameter, Provision, Term, by_identity
from calculations.code.subscripts import STANDARD, Subscript
from calculations.drafting import numbers
from calculations.faults import Fault, Refusal, likely


def number_order(number: str) -> tuple[tuple[int, str], ...]:
    """Sorts F.4.3.2 before F.18.7.1, F.4.3.2A after F.4.3.2, and an Appendix after the chapters."""
    return numbers.order(number)


def part_of(entry: Provision) -> str:
    """A, B or C."""
    return entry.part if isinstance(entry, Term) else (numbers.parse(entry.number) or numbers.Number()).part


def glossary_of(part: str) -> str:
    """The number of its Glossary: "Glossary", or "Part A Glossary"."""
    return str(numbers.Number(part=part, glossary=True))


@dataclass(frozen=True, eq=False)
class CodeText:
    label: str
    """Completes "judged by …": `the text after Mod_21_19`."""
    entries: Mapping[str, Entry]
    """By identity."""
    applied: tuple[str, ...] = ()
    """The modifications that it contains."""
    unit_types: Mapping[str, str] = field(default_factory=dict)
    """Each short name with the Code's long one."""
    baseline: str = ""
    overriding: tuple[Paragraph, ...] = ()
    """Paragraphs whose formulas take the place of any other for the same variable."""
    subscripts: tuple[Subscript, ...] = STANDARD

    @cached_property
    def paragraphs(self) -> tuple[Paragraph, ...]:
        return tuple(paragraph for paragraph in self.outline if not paragraph.is_heading)

    @cached_property
    def outline(self) -> tuple[Paragraph, ...]:
        """The paragraphs with the headings among them, as the Code is printed."""
        paragraphs = (entry for entry in self.entries.values() if isinstance(entry, Paragraph))
        return tuple(sorted(paragraphs, key=lambda paragraph: number_order(paragraph.number)))

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        return tuple(entry for entry in self.entries.values() if isinstance(entry, Term) and not entry.blank)

    def terms_of(self, part: str) -> tuple[Term, ...]:
        """Those in the Glossary of this Part."""
        return tuple(term for term in self.terms if term.part == part)

    @cached_property
    def defined_terms(self) -> dict[str, DefinedTerms]:
        """By the Part whose text uses them. Each has its own, and Part C, which brings in Part B, has Part B's too."""
        part_a, part_b, part_c = (self.terms_of(part) for part in "ABC")
        return {"A": DefinedTerms(part_a), "B": DefinedTerms(part_b), "C": DefinedTerms([*part_c, *part_b])}

    @cached_property
    def glossary(self) -> dict[str, Term]:
        """By symbol. A case file's column cannot say which Part it means, so where two list a symbol it is Part B's."""
        of_any_part = {term.symbol: term for term in self.terms if term.symbol}
        return of_any_part | {term.symbol: term for term in self.terms_of("B") if term.symbol}

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """By symbol."""
        by_symbol: dict[str, Parameter] = {}
        for entry in self.entries.values():
            if isinstance(entry, Parameter) and not entry.blank:
                by_symbol |= dict.fromkeys(entry.symbols, entry)
        return by_symbol

    def numbered(self, typed: str, or_heading: bool = False) -> Paragraph | None:
        """The paragraph with just this number, however that is written."""
        entry = self._by_number.get(numbers.standard(typed))
        return entry if entry and (or_heading or not entry.is_heading) else None

    @cached_property
    def _by_number(self) -> dict[str, Paragraph]:
        """If two have one number, the first has it."""
        return {numbers.standard(paragraph.number): paragraph for paragraph in reversed(self.outline)}

    def find(self, reference: str) -> tuple[Paragraph, ...]:
        """The paragraph with this number, or those in this section or document, leaving out blank ones."""
        wanted = numbers.standard(reference)
        within = [paragraph for paragraph in self.paragraphs if numbers.is_within(paragraph.number, wanted)]
        if not within:
            nearest = likely(wanted, (paragraph.number for paragraph in self.paragraphs))
            mend = f"Check the number{f' (the nearest is {nearest})' if nearest else ''}, or choose another text."
            raise Refusal(Fault(f'There is no paragraph or section "{reference}" in {self.label}.', mend))
        if all(paragraph.blank for paragraph in within):
            mend = "Paragraphs may have been renumbered: give the number in this text, or choose an earlier text."
            raise Refusal(Fault(f"{wanted} is intentionally blank in {self.label}.", mend))
        return tuple(paragraph for paragraph in within if not paragraph.blank)

    def with_entries(self, entries: Iterable[Entry], label: str) -> "CodeText":
        return replace(self, label=label, entries={**self.entries, **by_identity(entries)})
