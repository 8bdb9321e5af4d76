"""Judges partitions, one at a time or on every core, and adds up what they found."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from typing import TypeVar

from calculations.binding.binder import Binding
from calculations.engine.steps import Working
from calculations.faults import Refusal, counted
from calculations.progress import Progress, unheard
from calculations.verdicts.claims import claims
from calculations.verdicts.explaining import Explainer, explain, seek_causes
from calculations.verdicts.judging import Evaluation, Judged, bind, evaluate, judge
from calculations.verdicts.outcome import working_among
from calculations.verdicts.partitions import independence, scouting, seams
from calculations.verdicts.partitions.cores import on_every_core
from calculations.verdicts.partitions.cutting import Cut
from calculations.verdicts.partitions.partition import NotIndependent, Partition
from calculations.verdicts.partitions.seams import Seam
from calculations.verdicts.setting import Setting
from calculations.verdicts.summarise import summarise
from calculations.verdicts.summary import Summary
from calculations.verdicts.tally import Tally, tally_of

T = TypeVar("T")
CONTAINERS = ("billing_period", "month")
"""What a check may be cut by. The first that its plan allows is taken."""


@dataclass(frozen=True)
class Schedule:
    cut: Cut
    in_order: bool
    """Each partition needs the `Checked.seams` of the one before it."""


@dataclass(frozen=True)
class Checked:
    """What one partition found. `calculations.plain` turns it to JSON and back."""

    tally: Tally
    seams: tuple[Seam, ...]
    shape: str


def schedule_for(setting: Setting) -> Schedule | None:
    """None for a check that is better made whole. Raises `NotIndependent` for one that cannot be cut."""
    objections = []
    for container in CONTAINERS:
        try:
            if len(cut := Cut(setting, container)) > 1:
                return _schedule(setting, cut)
        except NotIndependent as objection:
            objections.append(objection)
    if objections:
        raise objections[0]
    return None


def _schedule(setting: Setting, cut: Cut) -> Schedule | None:
    first = cut.first()
    try:
        its_setting, binding = bind(setting_for(setting, first))
    except Refusal:
        return None
    steps_back = independence.prove(binding, first, [target.variable for target in its_setting.targets])
    in_order = not seams.all_reset(Evaluation.of(binding), steps_back, first.window)
    if in_order and cut.is_small:
        return None
    cut.share_out()
    return Schedule(cut, in_order)


def setting_for(whole: Setting, partition: Partition) -> Setting:
    shared = whole.variables
    return replace(
        whole, cases=partition.cases, days=partition.days, partitions=partition.window.of, variables_of_the_whole=shared
    )


def following(partition: Partition, before: Checked | None) -> Partition:
    """With what the partition before it carries forward."""
    if before is None:
        return partition
    tables = replace(partition.cases.tables, carried=seams.carried_from(before.seams))
    return replace(partition, cases=replace(partition.cases, tables=tables))


def check_partition(
    whole: Setting, partition: Partition, explainers: Sequence[Explainer], scouts: Sequence[Checked] = ()
) -> tuple[Checked, Judged]:
    """Of `whole`, the cases are not used. `scouts` is what they found, unless this is one of them."""
    try:
        setting, binding = bind(setting_for(whole, partition))
        steps_back = independence.prove(binding, partition, [target.variable for target in setting.targets])
        evaluated = evaluate(setting, binding, unheard)
        its_seams = seams.seams_of(evaluated.code, steps_back, partition.window)
    except Refusal as refusal:
        # Only the whole can say whether that is so, and give the first place where it is.
        raise NotIndependent(f"the rows of {partition.window.name} cannot be checked alone") from refusal
    if borrowed := evaluated.code.calculation.borrowed & partition.cut_inputs:
        raise NotIndependent(f"{min(borrowed)} is sought in other rows where it has none")
    judged = judge(setting, evaluated)
    explain(judged, (), unheard)
    unsearched = scouting.has_nothing_new(judged, scouting.causeless_in(scout.tally for scout in scouts))
    if not unsearched:
        seek_causes(judged, explainers, unheard)
    tally = replace(tally_of(judged, partition.window.name), unsearched=unsearched and bool(explainers))
    shape = sha256("\n".join([setting.assumed_type, *independence.shape_of(binding)]).encode()).hexdigest()
    return Checked(tally, its_seams, shape), judged


def working_in(whole: Setting, partition: Partition, number: int) -> Working:
    """Of a result, by its number within the partition. No other result is calculated."""
    return working_once_bound(*bind(setting_for(whole, partition)), number)


def working_once_bound(setting: Setting, binding: Binding, number: int) -> Working:
    """Binding takes most of a working's time, so whoever shows several may keep the binding."""
    code = Evaluation.of(binding)
    frames = ((target, claims(setting, binding, code.calculation, target).frame) for target in setting.targets)
    return working_among(setting, code, frames, number)


def conclude(partitions: Sequence[Checked]) -> Summary:
    """Of all the partitions, in order."""
    if len({checked.shape for checked in partitions}) > 1:
        raise NotIndependent("the tables are not bound alike in every partition")
    seams.refuse_breaks([checked.seams for checked in partitions])
    return summarise([checked.tally for checked in partitions])


def check_all(
    whole: Setting, schedule: Schedule, explainers: Sequence[Explainer], keep: Callable[[Judged], T], progress: Progress
) -> Iterator[tuple[Checked, T]]:
    """In order. `keep` takes what is wanted from a partition's results before they are let go."""

    def check(number: int, before: Checked | None, scouts: Sequence[Checked]) -> tuple[Checked, T]:
        partition = following(schedule.cut.partition(number), before)
        checked, judged = check_partition(whole, partition, explainers, scouts)
        return checked, keep(judged)

    count, started = len(schedule.cut), time.monotonic()
    progress(progress_in_words(0, count, 0), 0)
    ahead_of_turn: dict[int, tuple[Checked, T]] = {}
    turn = 0
    for done, (number, result) in enumerate((_in_order if schedule.in_order else _scouts_first)(check, count), 1):
        ahead_of_turn[number] = result
        while turn in ahead_of_turn:
            yield ahead_of_turn.pop(turn)
            turn += 1
        progress(progress_in_words(done, count, time.monotonic() - started), done / count)


def progress_in_words(done: int, count: int, seconds: float) -> str:
    """`12 of 52 partitions done, about 20 seconds left`."""
    words = f"{done} of {count} partitions done"
    if not 0 < done < count:
        return words
    left = seconds / done * (count - done)
    time_left = counted(round(left / 60), "minute") if left >= 90 else counted(max(round(left), 1), "second")
    return f"{words}, about {time_left} left"


_Check = Callable[[int, Checked | None, Sequence[Checked]], tuple[Checked, T]]
"""Takes a partition's number, what the one before it found, and what the scouts found."""


def _in_order(check: _Check[T], count: int) -> Iterator[tuple[int, tuple[Checked, T]]]:
    scouts = scouting.scouts_among(count, in_order=True)
    before, scouted = None, list[Checked]()
    for number in range(count):
        before, kept = check(number, before, () if number in scouts else scouted)
        if number in scouts:
            scouted.append(before)
        yield number, (before, kept)


def _scouts_first(check: _Check[T], count: int) -> Iterator[tuple[int, tuple[Checked, T]]]:
    scouts = scouting.scouts_among(count, in_order=False)
    scouted: list[Checked] = []
    with on_every_core(check, count) as check_each:
        for number, (checked, kept) in check_each(scouts, None, ()):
            scouted.append(checked)
            yield number, (checked, kept)
        yield from check_each([number for number in range(count) if number not in scouts], None, scouted)
