"""The stages of a check that is made in one piece."""

from collections.abc import Sequence

from calculations.cases.interface import Cases
from calculations.faults import Fault, Refusal
from calculations.progress import Progress
from calculations.verdicts.explaining import Explainer, explain
from calculations.verdicts.judging import Judged, bind, evaluate, judge
from calculations.verdicts.outcome import Outcome
from calculations.verdicts.setting import Setting
from calculations.verdicts.summarise import summarise
from calculations.verdicts.tally import tally_of


def check_whole(
    setting: Setting, explainers: Sequence[Explainer], report: Progress, notes: Sequence[str] = ()
) -> Outcome:
    judged = judge_whole(setting, explainers, report, notes)
    report("Summarising", 0)
    return Outcome(summarise([tally_of(judged)]), judged)


def judge_whole(
    setting: Setting, explainers: Sequence[Explainer], report: Progress, notes: Sequence[str] = ()
) -> Judged:
    try:
        setting, binding = bind(setting)
        evaluated = evaluate(setting, binding, report)
    except Refusal as refusal:
        raise Refusal(*refusal.faults, *_clues(setting.cases)) from None
    judged = judge(setting, evaluated)
    judged.notes.extend(notes)
    explain(judged, explainers, report)
    return judged


def _clues(cases: Cases) -> list[Fault]:
    """What was noticed in the files is often why something is lacking, and a refusal has no notes to say it in."""
    return [Fault("How the files were read may be the reason:", "\n".join(cases.notes))] if cases.notes else []
