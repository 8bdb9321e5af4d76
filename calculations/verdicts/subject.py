"""What a check is about: paragraphs of the register, or a file of drafting laid over it."""

from collections import Counter
from dataclasses import dataclass, replace

from calculations.binding.rules import equations_of
from calculations.code.entries import Paragraph, Provision
from calculations.code.reading import statement_in, statement_of
from calculations.code.register import Register
from calculations.code.text import CodeText
from calculations.drafting import changes, paragraphs, statements
from calculations.drafting.paragraphs import DraftedParagraph
from calculations.drafting.tree import Subscript, Symbol
from calculations.faults import Fault, Place, Refusal, refuse_any
from calculations.verdicts.request import Drafting, Request

_PLACEHOLDER = "XXX"


@dataclass(frozen=True)
class Subject:
    name: str
    text: CodeText
    """The selected text, with any drafting in it."""
    provisions: tuple[Provision, ...]
    drafting: Drafting | None = None

    @classmethod
    def of(cls, register: Register, request: Request) -> "Subject":
        text = request.selector.text(register, request.today)
        if isinstance(request.subject, Drafting):
            drafted = _drafted(request.subject, text, accepted=True)
            return cls(request.subject.name, _overlaid(text, drafted, request.subject), drafted, request.subject)
        provisions = provisions_at(text, request.subject)
        return cls(request.subject.strip().rstrip("."), text, provisions)

    def within(self, text: CodeText, *, accepted: bool = True) -> CodeText:
        """Another text of the Code, with the same drafting in it."""
        return _overlaid(text, _drafted(self.drafting, text, accepted), self.drafting) if self.drafting else text

    @property
    def has_tracked_changes(self) -> bool:
        return bool(self.drafting and changes.accept(self.drafting.text) != changes.reject(self.drafting.text))


def provisions_at(text: CodeText, reference: str) -> tuple[Provision, ...]:
    """A paragraph or section by its number, or a definition by its symbol."""
    term = text.glossary.get(reference.strip())
    provisions: tuple[Provision, ...] = (term,) if term and term.runnable_text else text.find(reference)
    if not any(statement_of(provision, text).equations for provision in provisions):
        # A paragraph that has a formula which cannot be read is refused for that reason.
        for provision in provisions:
            equations_of(provision, text)
        mend = "Choose a paragraph that calculates something, or add an interpretation of this one in algebra."
        raise Refusal(Fault(f"{reference} has no formula to run in {text.label}.", mend))
    return provisions


def _read(drafting: Drafting, text: CodeText, accepted: bool) -> list[tuple[DraftedParagraph, statements.Statement]]:
    """The paragraphs that bear on the algebra, with what each says. Refuses drafting that cannot run."""
    if mark := changes.unmatched_mark(drafting.text):
        line = drafting.text.count("\n", 0, mark.start()) + 1
        cause = f'The tracked change mark "{mark[0]}" has no partner.'
        raise Refusal(Fault(cause, "Write {--old--}{++new++}.", Place(drafting.name, paragraph=f"line {line}")))
    settled = changes.accept(drafting.text) if accepted else changes.reject(drafting.text)
    read = [(part, statement_in(part.text, text)) for part in paragraphs.split(settled)]
    faults = []
    for part, statement in read:
        faults += _faults(drafting, part, statement)
    refuse_any(faults)
    if not any(statement.equations for _, statement in read):
        mend = "Start a paragraph with its number, and put each formula between dollar signs: $$X = A + B$$."
        raise Refusal(Fault("There is no formula to run.", mend, Place(drafting.name)))
    return [(part, statement) for part, statement in read if statement.algebra or statement.qualifies]


def _drafted(drafting: Drafting, text: CodeText, accepted: bool) -> tuple[Paragraph, ...]:
    read = _read(drafting, text, accepted)
    formulas_for: Counter[tuple[str, frozenset[Subscript]]] = Counter()
    paragraphs_for: Counter[str] = Counter()
    for _, statement in read:
        formulas_for.update(_variable(equation.target) for equation in (*statement.equations, *statement.starts))
        paragraphs_for.update({equation.target.name for equation in statement.equations})
    registered = {paragraph.number: paragraph for paragraph in text.paragraphs}
    drafted = []
    for position, (part, statement) in enumerate(read):
        targets = [equation.target for equation in (*statement.equations, *statement.starts)]
        general = any(_PLACEHOLDER in target.name for target in targets)
        # Drafting has no way to say which units it is for, so rival paragraphs take that from the register.
        has_rivals = any(paragraphs_for[target.name] > 1 for target in targets)
        twin = registered.get(part.number) if general or has_rivals else None
        applies_to = twin.applies_to if twin else ()
        twice = next((target.name for target in targets if formulas_for[_variable(target)] > 1), None)
        if twice and not applies_to:
            mend = "Check one of them at a time, or save them in the register, each with the unit types it applies to."
            place = Place(drafting.name, paragraph=part.number)
            raise Refusal(Fault(f"More than one paragraph gives {twice}.", mend, place))
        paragraph = Paragraph(f"drafted-{position}", part.number or drafting.name, part.text, source=drafting.name)
        drafted.append(replace(paragraph, applies_to=applies_to, placeholder=_PLACEHOLDER if general else ""))
    return tuple(drafted)


def _variable(target: Symbol) -> tuple[str, frozenset[Subscript]]:
    return target.name, frozenset(target.subscripts)


def _faults(drafting: Drafting, part: DraftedParagraph, statement: statements.Statement) -> list[Fault]:
    def fault(problem: statements.Problem) -> Fault:
        line = f"line {part.line + part.text.count(chr(10), 0, problem.position)}"
        place = Place(drafting.name, paragraph=f"{part.number}, {line}" if part.number else line)
        return Fault(problem.quoted, problem.mend, place)

    return [fault(problem) for problem in statement.faults]


def _overlaid(text: CodeText, drafted: tuple[Paragraph, ...], drafting: Drafting) -> CodeText:
    """The drafting stands in for the paragraphs with its numbers, and for whatever else defines its variables."""
    numbers = {paragraph.number for paragraph in drafted}
    unscoped = tuple(paragraph for paragraph in drafted if not paragraph.applies_to)
    displaced = [replace(paragraph, blank=True) for paragraph in text.paragraphs if paragraph.number in numbers]
    overlaid = text.with_entries([*displaced, *drafted], f"the drafting in {drafting.name}")
    return replace(overlaid, overriding=unscoped)
