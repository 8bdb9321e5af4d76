"""The parts of a run that its page and its PDFs share."""

from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from calculations.code.entries import Entry, Paragraph, Term
from calculations.code.reading import loose_vocabulary
from calculations.drafting.html import to_html
from calculations.drafting.svg import formula_html
from calculations.verdicts.cautions import borrowed_headers
from calculations.verdicts.headline import traced
from calculations.verdicts.summary import FOLLOWS, Explanation, Summary, VariableSummary, Verdict
from semcompliance.oracles import selections
from semcompliance.oracles.results import chain as chain_picture
from semcompliance.oracles.results import figures
from semcompliance.oracles.results.chart import ON_A_PAGE, ON_PAPER, lay_out
from semcompliance.oracles.results.series import Series

register = template.Library()
register.filter("key_heading", figures.key_heading)
register.filter("traced", traced)
register.filter("judged_by", selections.in_words)

TONES = {
    Verdict.INCOMPLETE: "warn",
    Verdict.CONFORMS: "good",
    Verdict.CODE_UNDEFINED: "odd",
    Verdict.SYSTEM_DIVERGES: "bad",
    Verdict.ORACLE_DIVERGES: "warn",
    Verdict.CODE_SUSPECT: "odd",
    Verdict.ALL_DIFFER: "bad",
}


@register.filter
def verdict(value: str) -> SafeString:
    return format_html('<span class="tag {}">{}</span>', TONES[Verdict(value)], Verdict(value).label)


@register.filter
def tone(summary: Summary) -> str:
    found = {TONES[Verdict(each)] for each in summary.verdicts}
    if summary.clean:
        if borrowed_headers(summary) or any(concession.passing != 0 for concession in summary.concessions):
            return "warn"
        return "good" if any(each.has_system for each in summary.variables) else "info"
    return next((each for each in ("bad", "odd") if each in found), "warn")


@register.filter
def conforming(summary: Summary | VariableSummary) -> int:
    return summary.verdicts.get(Verdict.CONFORMS, 0)


@register.filter
def failing(summary: Summary | VariableSummary) -> int:
    return sum(summary.verdicts.values()) - conforming(summary)


@register.filter
def formula(latex: str) -> SafeString:
    return mark_safe(formula_html(latex))


@register.filter
def has_links(summary: Summary) -> bool:
    """Paragraphs that do not read one another make no chain to draw."""
    return len(summary.chain) > 1 and any(link.reads for link in summary.chain)


@register.filter
def drafting(text: str, before: str | None = None) -> SafeString:
    return mark_safe(to_html(text, before, vocabulary=loose_vocabulary(f"{before or ''} {text}")))


@register.filter
def heading(entry: Entry) -> str:
    if isinstance(entry, Paragraph):
        return f"{entry.number} {entry.title}".strip()
    return (
        f"Definition of {entry.name}{f' ({entry.symbol})' if entry.symbol else ''}"
        if isinstance(entry, Term)
        else entry.name
    )


@register.filter
def in_a_sentence(explanation: Explanation) -> str:
    if explanation.kind == "version":
        return f"The text as it {'stood' if explanation.cause.startswith('before') else 'stands'} {explanation.cause}"
    return explanation.cause[:1].upper() + explanation.cause[1:]


@register.filter
def share_of(explanation: Explanation, summary: Summary) -> str:
    if (total := failing(summary)) == 1:
        return "the one result that does not conform"
    if explanation.checks == total == 2:
        return "both results that do not conform"
    part = "all" if explanation.checks == total else f"{explanation.checks:,} of the"
    return f"{part} {total:,} results that do not conform"


@register.filter
def judged(summary: Summary) -> str:
    if summary.text == f"the drafting in {summary.subject}":
        return f"Judged by {summary.text}"
    return f"{summary.subject}, judged by {summary.text}"


@register.filter
def euros(amount: float) -> str:
    return figures.with_unit(figures.figure(abs(amount), 2), "€")


@register.filter
def fits(cause: str) -> str:
    if cause == FOLLOWS:
        return cause.capitalize()
    return f"Fits the text {cause}" if figures.is_version(cause) else f"Explained by: {cause}"


@register.inclusion_tag("oracles/chart.svg")
def chart(series: Series, wide: bool = False) -> dict[str, Any]:
    return {"chart": lay_out(series, ON_A_PAGE if wide else ON_PAPER)}


@register.inclusion_tag("oracles/chain.svg")
def chain(summary: Summary) -> dict[str, Any]:
    return {"picture": chain_picture.lay_out(summary.chain)}


@register.inclusion_tag("oracles/parts/counts.html")
def counts(summary: Summary) -> dict[str, Any]:
    found = [(each, summary.verdicts[each]) for each in Verdict if each in summary.verdicts]
    rows = [(each, count, _share(count, summary.checks)) for each, count in found]
    return {"rows": sorted(rows, key=lambda row: row[0] != Verdict.CONFORMS), "checks": summary.checks}


@register.inclusion_tag("oracles/parts/sizes.html")
def sizes(summary: Summary) -> dict[str, Any]:
    def amounts(each: VariableSummary) -> list[str]:
        found = [
            figures.total(each.net, each, True),
            figures.total(each.gross, each),
            figures.total(each.largest, each),
        ]
        return found if each.gross and not each.flag else ["–"] * len(found)

    return {"rows": [(each, sum(each.verdicts.values()), amounts(each)) for each in summary.variables]}


@register.filter
def by_how_much(summary: Summary) -> list[str]:
    """A sentence for each of the few variables that differ most often."""

    def sentence(each: VariableSummary) -> str:
        def amount(value: float, signed: bool = False) -> str:
            return figures.with_unit(figures.total(value, each, signed), each.unit)

        unmeasured = Verdict.CODE_UNDEFINED in each.verdicts or Verdict.INCOMPLETE in each.verdicts
        subject = f"Where both have a value, {each.variable}" if unmeasured else each.variable
        return (
            f"{subject} differs from the Code by up to {amount(each.largest)}: "
            f"in all, {amount(each.net, signed=True)} net and {amount(each.gross)} gross."
        )

    # A total that only follows from another variable would state the same euros again.
    following = {link.variable for link in summary.chain if link.knock_on and not link.origins}
    measured = (each for each in summary.variables if each.gross and not each.flag and each.variable not in following)
    return [sentence(each) for each in sorted(measured, key=failing, reverse=True)[:3]]


def _share(count: int, total: int) -> str:
    """Never 0% or 100% for a part that is neither."""
    share = 100 * count / total
    return "under 0.1%" if share < 0.1 else "over 99.9%" if 99.9 < share < 100 else f"{share:.1f}%"
