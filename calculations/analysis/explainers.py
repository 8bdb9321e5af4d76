"""The explanations that a check tries once no other version of the text fits.

None of them needs Z3, and a check in which everything conforms loads none of them.
"""

from calculations.verdicts.judging import Judged


def explain_by_slip(judged: Judged) -> None:
    from calculations.analysis.rivals import knock_on, search

    knock_on.note_first_wrong_value(judged, search.explain_by_rivals(judged))


def explain_by_knock_on(judged: Judged) -> None:
    from calculations.analysis.rivals import knock_on

    knock_on.explain(judged)


EXPLAINERS = (explain_by_slip, explain_by_knock_on)
