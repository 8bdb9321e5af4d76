"""What one paragraph says in algebra.

Each reader takes its own parts out of the text: tables, rankings, the where-list, words that round or cap, and then
formulas with their conditions. What is left over after a formula stops the paragraph, and is quoted.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from calculations.drafting import amending, branches, leftovers, tables, where
from calculations.drafting.clauses import clauses
from calculations.drafting.errors import FormulaError, Problem
from calculations.drafting.leftovers import Span
from calculations.drafting.parts import Clause, Defines, Placed, Ranks
from calculations.drafting.pieces import blanked, maths_in, pieces
from calculations.drafting.qualifiers import qualifiers
from calculations.drafting.rankings import rankings_in
from calculations.drafting.settling import settled, variables_in
from calculations.drafting.tree import Equation, Ranking
from calculations.drafting.vocabulary import PLAIN, Vocabulary
from calculations.drafting.where import Listed
from calculations.drafting.worded import in_maths

__all__ = ["Listed", "Problem", "Statement", "read"]

_UNFENCED_TARGET = re.compile(r"\(([A-Za-z][A-Za-z0-9]+(?:_[^\s()$]+)?)\)(?= (?:is|shall be) set )")


@dataclass(frozen=True)
class Statement:
    equations: tuple[Equation, ...]
    """One for each variable, with the prose's conditions, provisos, caps, rounding and values folded in."""
    faults: tuple[Problem, ...]
    """While there are any, the equations may be incomplete and must not be run."""
    listed: tuple[Listed, ...]
    starts: tuple[Equation, ...] = ()
    """Starting values, whose target stands at a fixed position: `TRACK_{u(k=0)} = …`."""
    rankings: tuple[Ranking, ...] = ()
    not_run: tuple[str, ...] = ()
    """Sentences that may qualify the formulas ("unless …") and take no part in them."""
    notes: tuple[str, ...] = ()
    """How anything doubtful was read."""
    values: tuple[Equation, ...] = ()
    """What the where-list gives. They hold in this paragraph alone, and are already in its formulas."""
    qualifies: tuple[tuple[str, str], ...] = ()
    """Each variable that it rounds or caps but does not calculate, with the words that do so."""
    running: tuple[Span, ...] = ()
    left_out: tuple[Span, ...] = ()
    """Where the text has words that run, and words that may change a value and do not."""

    @property
    def algebra(self) -> tuple[Equation | Ranking, ...]:
        """All that runs. Two paragraphs calculate alike if these are equal."""
        return (*self.equations, *self.starts, *self.rankings)


@lru_cache(maxsize=8192)
def read(text: str, vocabulary: Vocabulary = PLAIN) -> Statement:
    text = _UNFENCED_TARGET.sub(r"$\1$", text)
    with_constants = replace(vocabulary, parameters=vocabulary.parameters | where.constants_in(text))
    parts, listed, values = _parts(text, with_constants)
    parts = amending.with_provisos(parts, text)
    amended = amending.folded(parts, text)
    drafted, problems = branches.equations(amended.clauses)
    given = [value.equation for value in values]
    rankings = tuple(part.ranking for part in parts if isinstance(part, Ranks))
    qualifies = tuple(
        (words.subject.name, _on_one_line(text, words.position, words.end)) for words in amended.loose if words.subject
    )
    if not drafted and not rankings:
        return Statement((), tuple(problems), listed, qualifies=qualifies)

    # Finish each formula: the words about its whole variable first, and then what only the whole equation shows.
    variables = variables_in([*drafted, *given], listed, vocabulary)
    equations: list[Equation] = []
    for equation in drafted:
        whole = amending.applied(equation, amended.whole)
        if isinstance(whole, Problem):
            problems.append(whole)
            continue
        try:
            equations.append(settled(whole, variables, vocabulary.keys, given))
        except FormulaError as error:
            problems.append(Problem(error.cause, error.mend, max(text.find(equation.target.name), 0)))

    # Account for the words that are left. After a problem most are left, and quoting them would bury it.
    placed = [part for part in parts if isinstance(part, Placed) and part not in amended.loose]
    placed = sorted([*placed, *values], key=lambda part: part.position)
    running = [(part.position, part.end) for part in placed]
    stopping = [] if problems else list(leftovers.after_formulas(text, placed, listed))
    loose = [*(part.position for part in amended.loose), *leftovers.after_conditions(text, placed)]
    doubtful = list(leftovers.qualifying(text, [*running, *stopping], loose))
    return Statement(
        equations=tuple(equation for equation in equations if not equation.target.moved),
        faults=(*problems, *(leftovers.refusal(text, span) for span in stopping)),
        listed=listed,
        starts=tuple(equation for equation in equations if equation.target.moved),
        rankings=rankings,
        not_run=tuple(_on_one_line(text, start, end) for start, end in doubtful),
        notes=tuple(_notes_on_products(text, vocabulary)),
        values=tuple(given),
        qualifies=qualifies,
        running=leftovers.joined(text, running),
        left_out=(*stopping, *doubtful),
    )


def _on_one_line(text: str, start: int, end: int) -> str:
    return " ".join(text[start:end].split())


def _parts(text: str, vocabulary: Vocabulary) -> tuple[list[Clause], tuple[Listed, ...], list[Defines]]:
    """The clauses in the order written, the where-list, and the values that it gives.

    What one reader takes is blanked, so that the next does not read it again and every position stays true.
    """
    parts: list[Clause] = []
    for table in tables.tables_in(text, vocabulary):
        if formula := tables.formula_of(table, text):
            parts.append(formula)
            text = blanked(text, [(table.position, table.end)])
    parts += rankings_in(text, vocabulary)
    text = _without(text, parts)

    listed = tuple(where.listed_in(text, vocabulary))
    stretches = [*((item.position, item.end) for item in listed), *where.where_clauses(text)]
    given: dict[int, Defines] = {}  # By position, since a value may be in two of the stretches.
    for start, end in stretches:
        given |= {value.position: value for value in where.values_in(text, start, end, vocabulary)}
    text = blanked(text, ((item.position, item.end) for item in listed if not item.calculates))
    text = _without(text, list(given.values()))

    text = in_maths(text)
    parts += qualifiers(text, vocabulary)
    parts += clauses(pieces(_without(text, parts), vocabulary))
    parts.sort(key=lambda part: part.position)
    parts, values = where.local_values(parts, list(given.values()), stretches, listed)
    return parts, listed, values


def _without(text: str, parts: Sequence[Clause]) -> str:
    return blanked(text, ((part.position, part.end) for part in parts if isinstance(part, Placed)))


def _notes_on_products(text: str, vocabulary: Vocabulary) -> Iterator[str]:
    maths = " ".join(piece.text for piece in maths_in(text))
    for name in sorted(vocabulary.parameters):
        if re.search(rf"(?<![A-Za-z\\]){re.escape(name)}[\s}}]*(?:\\left\s*)?\(", maths):
            yield f"{name}(…) is read as {name} × (…), because {name} is a parameter."
