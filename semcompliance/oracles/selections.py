"""The text to judge by, as one short string for a form, an address or a database column."""

from datetime import date

from calculations.code.register import Register
from calculations.code.selection import Selector


def written(selector: Selector, register: Register) -> str:
    """`after Mod_21_19`, `before Mod_21_19`, `baseline V21`, `on 2024-02-03`, or nothing for each row's own day."""
    before, after = (typed and register.modification(typed).id for typed in (selector.before, selector.after))
    parts = {"before": before, "after": after, "baseline": selector.baseline, "on": selector.as_of}
    return next((f"{kind} {value}" for kind, value in parts.items() if value), "")


def read(selection: str) -> Selector:
    kind, _, value = selection.partition(" ")
    match kind:
        case "before":
            return Selector(before=value)
        case "after":
            return Selector(after=value)
        case "baseline":
            return Selector(baseline=value)
        case "on":
            return Selector(as_of=date.fromisoformat(value))
    return Selector()


def in_words(selection: str) -> str:
    """Completes "judged by …"."""
    selector = read(selection)
    if day := selector.as_of:
        return f"the text in force on {day.day} {day:%B %Y}"
    if selector.by_row:
        return "the text in force on each row’s day"
    return selection if selector.baseline else f"the text {selection}"
