"""The Code itself as a PDF."""

from typing import Any

from django.utils.safestring import SafeString, mark_safe

from calculations.code.reading import vocabulary_of
from calculations.documents.edition import Block, Clause, Edition, GlossaryList, PrintedHeading
from calculations.drafting.html import to_html
from semcompliance.codebook.editions import file_name
from semcompliance.reports.pdf import Document

_DEEPEST_HEADING = 4


def printed_code(edition: Edition) -> Document:
    context = {"edition": edition, "parts": [_for_template(part, edition) for part in edition.parts]}
    kind = "Redline of the Code" if edition.earlier else "Text of the Code"
    return Document("code.html", kind, edition.title, file_name(edition, "pdf"), context, tuple(edition.left_to_do))


def _for_template(part: Block, edition: Edition) -> dict[str, Any]:
    def typeset(before: str, after: str) -> SafeString:
        return mark_safe(to_html(after, before, vocabulary=vocabulary_of(f"{before} {after}", edition.text)))

    match part:
        case PrintedHeading():
            return {"heading": part, "tag": f"h{min(part.level + 1, _DEEPEST_HEADING)}"}
        case Clause():
            return {"clause": part, "html": typeset(part.before, part.after)}
        case GlossaryList():
            blank = [""] * len(part.header)
            rows = [list(map(typeset, before or blank, after or blank)) for before, after in part.rows]
            return {"header": part.header, "rows": rows}
