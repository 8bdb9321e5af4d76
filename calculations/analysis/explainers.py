"""The explanations that a check tries once no other version of the text fits. None of them needs Z3."""

from calculations.analysis.rivals import knock_on
from calculations.analysis.rivals.sample import Bench, Chosen
from calculations.analysis.rivals.search import explain_by_rivals, sample_of
from calculations.verdicts.judging import Judged

MOST_SORTED = 500_000
"""Once a slip is known, which results merely follow from it is not worth a third pass over more than this many."""


def explain_by_slip(judged: Judged) -> None:
    rows = explain_by_rivals(judged)
    if not knock_on.feeds_back(judged, rows):
        return
    small = sum(each.frame.size for each in judged.results.values()) <= MOST_SORTED
    following = knock_on.knock_ons(Bench.whole(judged), rows) if small else None
    if following is None or _some_but_not_all(following, rows):
        judged.notes.append(knock_on.note(judged, rows, following, "that a slip explains"))


def explain_by_knock_on(judged: Judged) -> None:
    rows = {name: found for name, each in judged.results.items() if len(found := each.unexplained())}
    if not knock_on.feeds_back(judged, rows):
        return
    sample = sample_of(judged, rows)
    sampled = {name: found[judged.results[name].astray[found]] for name, found in sample.rows.items() if name in rows}
    if sum(map(len, rows.values())) > MOST_SORTED and not any(map(len, knock_on.knock_ons(sample, sampled).values())):
        return
    following = knock_on.knock_ons(Bench.whole(judged), rows)
    if _some_but_not_all(following, rows):
        judged.notes.append(knock_on.note(judged, rows, following, "that no version or slip explains"))
    judged.explain(knock_on.KIND, knock_on.CAUSE, following)


def _some_but_not_all(following: Chosen, rows: Chosen) -> bool:
    return 0 < sum(map(len, following.values())) < sum(map(len, rows.values()))


EXPLAINERS = (explain_by_slip, explain_by_knock_on)
