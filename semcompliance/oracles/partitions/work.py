"""Cutting a run, judging one of its partitions, and joining them. Each always gives the same bytes."""

from collections.abc import Iterator, Sequence
from functools import partial
from tempfile import TemporaryFile
from typing import IO

from calculations.analysis.explainers import EXPLAINERS
from calculations.progress import Progress
from calculations.verdicts.partitions.checking import Checked, Schedule, check_partition, conclude
from calculations.verdicts.partitions.scouting import scouts_among
from calculations.verdicts.results_table import results_of
from semcompliance.oracles import evidence, pinning, replay, workings
from semcompliance.oracles.models import Run, Step
from semcompliance.oracles.partitions import files
from semcompliance.oracles.recording import Record
from semcompliance.oracles.results import layout
from semcompliance.oracles.results.digest import digest_of_stored


def cut(run: Run, schedule: Schedule, progress: Progress) -> list[str]:
    """The SHA-256 of each partition's cases."""
    count, hashes = len(schedule.cut), []
    for number in range(count):
        progress(f"Cutting the cases into {count} partitions", number / count)
        hashes.append(files.keep_cases(run, schedule.cut.partition(number)))
    return hashes


def judge(step: Step) -> dict[str, str]:
    """The fields of the step that say what it found. Raises `NotIndependent`."""
    run = step.run
    whole, partition = files.read_cases(run, step.kept)
    checked, judged = check_partition(whole, partition, EXPLAINERS, _scouted(step, partition.window.of))
    with TemporaryFile() as every, TemporaryFile() as leading:
        layout.write(results_of(judged), every, leading, partition.window.of)
        return {
            "rows_sha256": evidence.keep(every, run.own_folder),
            "leading_sha256": evidence.keep(leading, run.own_folder),
            "checked_sha256": files.keep_checked(run, checked),
        }


def _scouted(step: Step, count: int) -> list[Checked]:
    """What the scouts found, unless this is one of them."""
    numbers = scouts_among(count, in_order=bool(step.before_sha256))
    if step.number in numbers:
        return []
    scouts = step.run.steps.filter(number__in=numbers, state=Step.State.DONE)
    return [files.read_checked(step.run, scout.checked_sha256) for scout in scouts]


def join(run: Run, steps: Sequence[Step]) -> Record:
    """Of all the partitions, in order. Raises `NotIndependent`."""
    summary = conclude([files.read_checked(run, step.checked_sha256) for step in steps])
    partitions = tuple(step.kept for step in steps)
    with TemporaryFile() as leading:
        layout.join(_leading_rows(run, steps), leading)
        leading_sha256 = evidence.keep(leading, run.own_folder)
    rows_sha256 = evidence.keep_bytes(files.list_of_results(partitions), run.own_folder)
    results = replay.results_in(run.own_folder, [kept.rows_sha256 for kept in partitions], leading_sha256)
    working = partial(workings.from_partition, run, partitions, summary)
    digest = digest_of_stored(summary, results, working, pinning.pinned(run.register_sha256))
    return Record(summary, digest, rows_sha256, leading_sha256, partitions)


def _leading_rows(run: Run, steps: Sequence[Step]) -> Iterator[IO[bytes]]:
    for step in steps:
        with evidence.opened(step.leading_sha256, run.own_folder) as content:
            yield content
