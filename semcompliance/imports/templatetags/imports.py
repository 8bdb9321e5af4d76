from django import template
from django.utils.safestring import SafeString, mark_safe

from calculations.documents.marks import sides
from calculations.documents.model import BREAK
from calculations.documents.tables import with_tables_unfolded
from calculations.documents.word.pictures import numbers_in
from calculations.drafting.html import to_html

register = template.Library()
register.filter("pictures", numbers_in)


@register.filter
def as_source(cell: str) -> SafeString:
    """A cell of the document, with its changes marked and its formulas typeset."""
    before, after = sides(with_tables_unfolded(cell.replace(BREAK, "\n\n")))
    return mark_safe(to_html(after, before))
