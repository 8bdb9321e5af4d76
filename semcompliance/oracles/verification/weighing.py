"""Whether conforming runs could have shown a fault: do they tell the new text from the old, and take its branches?"""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import pyarrow as pa

from calculations.analysis.probes import ARM, BRANCH, probes_in
from calculations.analysis.strength.assess import assess
from calculations.analysis.strength.result import MET
from calculations.code.entries import Entry, Paragraph, Parameter
from calculations.code.register import Register
from calculations.code.text import CodeText
from calculations.faults import Refusal
from calculations.verdicts.judging import Judged
from calculations.verdicts.request import Request
from calculations.verdicts.results_table import results_of
from calculations.verdicts.summary import Verdict
from semcompliance.oracles import checking, replay
from semcompliance.oracles.models import Run, Weighing
from semcompliance.oracles.reach import changes_values, equations_in, gives
from semcompliance.oracles.results import columns
from semcompliance.oracles.results.comparison import looked_up
from semcompliance.oracles.results.store import Results

log = logging.getLogger(__name__)


def weigh(run: Run, reference: str) -> None:
    """A run that cannot be weighed is recorded as showing nothing, so that the signer has to say why that will do."""
    register, request = checking.pinned_request(run)
    told: list[str] = []
    branches: dict[str, dict[str, bool]] = {}
    try:
        told = _told(run, register, request, reference)
        branches = _branches(run, register, request, reference)
    except Refusal as refusal:
        log.warning("%s cannot be weighed for %s: %s", run, reference, refusal.faults[0].cause)
    Weighing.objects.get_or_create(run=run, reference=reference, defaults={"told": told, "branches": branches})


def gaps(before: Entry | None, entry: Entry, redrafted: bool, weighings: Sequence[Weighing]) -> list[str]:
    """What these runs, taken together, leave unshown of an entry. Each completes "The cases…"."""
    lacking = []
    told = {identity for weighing in weighings for identity in weighing.told}
    if entry.identity not in told and not (redrafted and _is_only_narrowed(before, entry)):
        lacking.append("cannot tell the new text from the old, so a system that had not been changed would pass")
    if not redrafted or not _changed_variables(before, entry):
        return lacking
    taken: dict[str, bool] = {}
    for weighing in weighings:
        for words, is_taken in weighing.branches.get(entry.identity, {}).items():
            taken[words] = is_taken or taken.get(words, False)
    if not taken and _has_branches(entry):
        lacking.append("are not known to take each of its branches, as no run checks it directly")
    return lacking + [f"never reach the place where {words}" for words, is_taken in taken.items() if not is_taken]


def _changed_variables(before: Entry | None, entry: Entry) -> set[str]:
    old = equations_in(before)
    return {equation.target.name for equation in equations_in(entry) if equation not in old}


def _has_branches(entry: Entry) -> bool:
    probes = (probe for equation in equations_in(entry) for probe in probes_in(equation.formula))
    return sum(probe.kind in (BRANCH, ARM) for probe in probes) > 1


def _is_only_narrowed(before: Entry | None, entry: Entry) -> bool:
    """It gives up some units or variables to another paragraph, so none of its own results can differ."""
    if not isinstance(before, Paragraph) or not isinstance(entry, Paragraph) or _changed_variables(before, entry):
        return False
    if not before.applies_to or not entry.applies_to:
        return not before.applies_to
    for scope in entry.applies_to:
        for unit_type in scope.unit_types:
            earlier = [old for old in before.applies_to if unit_type in old.unit_types]
            if scope.only:
                if not all(any(old.covers(variable) for old in earlier) for variable in scope.only):
                    return False
            elif not any(not old.only and set(old.excepting) <= set(scope.excepting) for old in earlier):
                return False
    return True


def _told(run: Run, register: Register, request: Request, reference: str) -> list[str]:
    """The entries, by identity, for which a system that had not been changed would fail the run.

    One change can hide that another is untested, so where the run uses several, each is also taken out alone.
    """
    drafted, before = register.modification(reference).entries, register.before(reference).entries
    used = set(run.reliances.filter(idle=False).values_list("identity", flat=True))
    changed = [
        entry for entry in drafted if entry.identity in used and changes_values(before.get(entry.identity), entry)
    ]
    failing = _failing_without(drafted, run, register, request, reference)
    # A definition or a parameter shows in the results that it feeds.
    told = failing | {entry.identity for entry in changed if failing and not isinstance(entry, Paragraph)}
    for entry in changed if len(changed) > 1 else ():
        if entry.identity in told and entry.identity in before:
            alone = _failing_without([entry], run, register, request, reference)
            if not (entry.identity in alone if isinstance(entry, Paragraph) else alone):
                told.remove(entry.identity)
    return sorted(told)


def _failing_without(
    changes: Sequence[Entry], run: Run, register: Register, request: Request, reference: str
) -> set[str]:
    """The paragraphs, by identity, with a result that fails when the same files are checked without these changes."""
    stored, modification = replay.results(run), register.modification(reference)
    lessened = replace(modification, entries=tuple(entry for entry in modification.entries if entry not in changes))
    modifications = (lessened if held is modification else held for held in register.modifications)
    without = replace(register, modifications=tuple(modifications))
    text = request.selector.text(without, request.today)
    variables = [summary.variable for summary in run.summary.variables if summary.has_system]
    new = [variable for variable in variables if not _givers(text, variable)]
    labels = {group.paragraph for group in stored.groups if group.variable in new}
    checked_before = [name for name in variables if name not in new]
    labels.update(*_checked_again(run, without, request, text, checked_before, partial(_failing, stored, variables)))
    return {used.entry.identity for used in run.summary.provisions if used.entry.label in labels}


def _failing(stored: Results, variables: Sequence[str], judged: Judged) -> set[str]:
    """The paragraphs, as the run labels them, of its results of these variables that fail in another check."""
    again = results_of(judged)
    passes = columns.equal_to(again["verdict"], Verdict.CONFORMS, Verdict.INCOMPLETE, Verdict.ORACLE_DIVERGES)
    fails = ~passes & columns.equal_to(again["variable"], *variables)
    if not fails.any():
        return set()
    numbers, in_the_run = looked_up(again, stored, ["paragraph"])
    return set(in_the_run["paragraph"].filter(fails & (numbers >= 0)).cast(pa.string()).unique().to_pylist())


def _checked_again(
    run: Run,
    register: Register,
    request: Request,
    text: CodeText,
    variables: Sequence[str],
    failing_in: Callable[[Judged], set[str]],
) -> Iterator[set[str]]:
    """The run's own paragraph may not be in the earlier text, so any that gave the same variable will do."""
    request = _with_unit_type(run, request)
    waiting = set(variables)
    for subject in dict.fromkeys([run.subject, *(giver for name in variables for giver in _givers(text, name))]):
        if not waiting:
            return
        try:
            summary, by_part = checking.in_parts(register, replace(request, subject=subject), failing_in)
        except Refusal:
            continue
        waiting -= {checked.variable for checked in summary.variables}
        yield from by_part


def _givers(text: CodeText, variable: str) -> list[str]:
    """As a check's subject names them."""
    givers = []
    for entry in text.entries.values():
        is_general = isinstance(entry, Paragraph) and bool(entry.placeholder)
        # Only the few texts that could give it are parsed.
        if isinstance(entry, Parameter) or not (is_general or variable in entry.runnable_text):
            continue
        if any(gives(entry, equation.target.name, variable) for equation in equations_in(entry)):
            givers.append(entry.number if isinstance(entry, Paragraph) else entry.symbol)
    return givers


def _with_unit_type(run: Run, request: Request) -> Request:
    """A check of one paragraph assumes that paragraph's unit type, and another paragraph would assume its own."""
    given = {column.meaning for column in run.summary.columns} | set(request.options.set_values)
    asked = [used.entry for used in run.summary.provisions if used.entry.label == run.subject]
    if "unit_type" in given or not (asked and isinstance(asked[0], Paragraph) and asked[0].applies_to):
        return request
    variables = [summary.variable for summary in run.summary.variables]
    scope = min(asked[0].applies_to, key=lambda scope: not all(map(scope.covers, variables)))
    values = {**request.options.set_values, "unit_type": scope.unit_types[0]}
    return replace(request, options=replace(request.options, set_values=values))


def _branches(run: Run, register: Register, request: Request, reference: str) -> dict[str, dict[str, bool]]:
    before = register.before(reference).entries
    changed = _by_label(register.modification(reference).entries, run)
    if not any(_has_branches(entry) for entry in changed.values()):
        return {}
    unsupported = {summary.variable for summary in run.summary.variables if not summary.has_system}
    branches: dict[str, dict[str, bool]] = {}
    # With no time for the solver, the answer depends on the cases alone.
    _, by_part = checking.in_parts(register, request, lambda judged: assess(judged, seconds=0).of_kind(BRANCH, ARM))
    for aims in by_part:
        in_this_part: dict[tuple[str, str], bool] = {}
        for aim in aims:
            entry = changed.get(aim.paragraph)
            if entry and aim.variable in _changed_variables(before.get(entry.identity), entry):
                taken = aim.state == MET and not any(gives(entry, aim.variable, name) for name in unsupported)
                in_this_part[entry.identity, f"{aim.words}, for {aim.variable}"] = taken
        for (identity, words), taken in in_this_part.items():
            its_branches = branches.setdefault(identity, {})
            its_branches[words] = taken or its_branches.get(words, False)
    return branches


def _by_label(drafted: Iterable[Entry], run: Run) -> dict[str, Entry]:
    """Under the numbers that the run used."""
    entries = {entry.identity: entry for entry in drafted}
    used = (used.entry for used in run.summary.provisions)
    return {entry.label: entries[entry.identity] for entry in used if entry.identity in entries}
