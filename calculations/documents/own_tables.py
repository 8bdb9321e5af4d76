"""The two tables in which a form that we wrote shows changes to headings and to parameters.

They are known by their header rows, which last through any editor. The rest of the drafting is read without them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from calculations.documents import parameters
from calculations.documents.drafting import DraftingSection, Passage
from calculations.documents.marks import sides, swapped
from calculations.documents.model import BREAK, Row
from calculations.drafting import numbers

HEADINGS = ("Number in the Code", "Heading")


@dataclass
class DividedRows:
    drafting: list[Row] = field(default_factory=list)
    headings: list[Row] = field(default_factory=list)
    parameters: list[Row] = field(default_factory=list)


def divided(rows: Sequence[Row]) -> DividedRows:
    """A table ends at the first row of another width."""
    result = DividedRows()
    by_header = {HEADINGS: result.headings, parameters.HEADER: result.parameters}
    header: Row = ()
    for row in rows:
        if (as_header := tuple(sides(cell)[1] for cell in row)) in by_header:
            header = as_header
        elif len(row) == len(header):
            by_header[header].append(row)
        else:
            header = ()
            result.drafting.append(row)
    return result


def with_own_tables(drafting: DraftingSection, rows: DividedRows) -> DraftingSection:
    """A heading goes to the paragraph of the same number, or stands alone if the drafting does not show one."""
    passages = list(drafting.passages)
    for number, heading in rows.headings:
        old_number, new_number = (numbers.standard(side) for side in sides(number))
        before, after = (_lines(side) for side in sides(heading.replace(BREAK, "\n")))
        shown = [(passage.old_number, passage.new_number) for passage in passages]
        if (old_number, new_number) not in shown:
            shown.append((old_number, new_number))
            passages.append(Passage(old_number, new_number, ""))
        place = shown.index((old_number, new_number))
        passages[place] = replace(passages[place], heading=swapped(before, after), heading_is_sure=True)
    return replace(drafting, passages=tuple(passages), parameters=tuple(parameters.parameters_in(rows.parameters)))


def _lines(text: str) -> str:
    return "\n".join(filter(None, text.replace(r"\$", "$").split("\n")))
