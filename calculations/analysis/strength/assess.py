"""Is this suite good enough?"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from calculations.analysis.definitions import as_drafted
from calculations.analysis.solving.search import Clock
from calculations.analysis.strength import sheets
from calculations.analysis.strength.generator import Generator
from calculations.analysis.strength.goals import Goal, Goals, Reach, Tell
from calculations.analysis.strength.result import MET, MISSED, MOOT, SLIP, UNTRIED, VERSION, Aim, Strength
from calculations.analysis.strength.trial import SuiteTrial
from calculations.faults import Refusal, counted
from calculations.verdicts.judging import Judged

SECONDS = 120.0
_STATES = {True: MET, False: MISSED, None: UNTRIED}


def assess(judged: Judged, seconds: float = SECONDS) -> Strength:
    """A quarter of the time may go on trying the suite's own cases, and the rest on making those that it lacks."""
    clock, goals, trial = Clock(seconds), Goals(judged), SuiteTrial(judged)
    trying = Clock(seconds / 4)
    tried = [(goal, _tried(goal, trial, trying)) for goal in goals]
    versions_not_told = [goal for goal, aim in tried if isinstance(goal, Tell) and aim.state != MET]
    generator = Generator(goals, versions_not_told, judged.setting.request.today, clock)
    aims = tuple(aim if aim.state == MET else _answered(goal, aim, generator) for goal, aim in tried)
    cases = sheets.case_tables(generator) if generator.cases else ()
    subject = judged.setting.subject
    return Strength(
        subject.name, subject.text.label, aims, cases, tuple(sheets.answers(generator)), tuple(_notes(trial, aims))
    )


def _tried(goal: Goal, trial: SuiteTrial, clock: Clock) -> Aim:
    if isinstance(goal, Tell):
        try:
            differing = trial.tells(goal)
        except Refusal as refusal:
            return Aim(VERSION, goal.name, MISSED, remark=f"The other text cannot be run. {refusal.faults[0].cause}")
        if not differing:
            return Aim(VERSION, goal.name, MISSED, remark="Both texts give the same value in every result.")
        return Aim(VERSION, goal.name, MET, remark=f"The two texts differ in {counted(differing, 'result')}.")
    place = goal.rule.provision.label, as_drafted(goal.rule)
    if isinstance(goal, Reach):
        return Aim(goal.probe.kind, goal.probe.words, _STATES[trial.reaches(goal)], *place)
    state = _STATES[trial.catches(goal, thoroughly=clock.left > 0)]
    return Aim(SLIP, goal.slip.words, state, *place, redline="" if state == MET else goal.slip.redline)


def _answered(goal: Goal, aim: Aim, generator: Generator) -> Aim:
    answer = generator.answer(goal)
    remark = answer.remark if answer.moot else f"{aim.remark} {answer.remark}".strip()
    return replace(aim, state=MOOT if answer.moot else aim.state, case=answer.case, remark=remark)


def _notes(trial: SuiteTrial, aims: Sequence[Aim]) -> Iterator[str]:
    if unseen := sum(aim.state == UNTRIED and aim.kind != SLIP for aim in aims):
        yield f"{counted(unseen, 'place')} in the formulas could not be looked for in these cases."
    if untried := sum(aim.state == UNTRIED and aim.kind == SLIP for aim in aims):
        yield f"For lack of time, {counted(untried, 'slip')} could be tried on only a few results."
    if left_out := sum(results.frame.size for results in trial.judged.results.values()) - trial.size:
        yield f"Incomplete results test nothing, so {left_out:,} of them are left out."
    if trial.sampled < trial.size:
        yield f"Slips were tried on {trial.sampled:,} of the {trial.size:,} results, so the rest may catch more."
