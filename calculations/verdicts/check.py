"""The one check that the browser, the API and the command line share."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from calculations.cases.interface import Understood
from calculations.cases.read import understand
from calculations.code.keys import CASE, SPAN, TIME_KEYS, UNIT_TYPE
from calculations.code.register import Register
from calculations.code.text import CodeText
from calculations.faults import Fault
from calculations.progress import Progress, unheard
from calculations.verdicts.explaining import Explainer
from calculations.verdicts.needs import Needs, needs_of
from calculations.verdicts.outcome import Outcome
from calculations.verdicts.partitions.partition import NotIndependent
from calculations.verdicts.partitions.worth import is_worth_cutting
from calculations.verdicts.request import Request
from calculations.verdicts.setting import Setting
from calculations.verdicts.subject import Subject, provisions_at
from calculations.verdicts.vocabulary import vocabulary
from calculations.verdicts.whole import check_whole

__all__ = ["Explainer", "Needs", "Outcome", "Preview", "needs", "preview", "run_check"]


@dataclass(frozen=True)
class Preview:
    columns: Sequence[Understood]
    meanings: Sequence[str]
    """All that a column could be mapped to."""
    faults: Sequence[Fault]


def run_check(
    register: Register,
    request: Request,
    progress: Progress | None = None,
    explainers: Sequence[Explainer] = (),
    *,
    keep_results: bool = True,
    whole: bool = False,
) -> Outcome:
    """Raises `Refusal` for input that cannot be used. `progress` hears each stage, and may raise to cancel.

    A large check is cut into partitions, unless `whole`. Without `keep_results` it is quicker, but must be judged again
    if `Outcome.results` is wanted after all.
    """
    report = progress or unheard
    setting = Setting.read(register, request, progress)
    if whole or not is_worth_cutting(setting):
        return check_whole(setting, explainers, report)
    # Imported here, so that a small check does not wait for them.
    from calculations.verdicts.partitions.checking import schedule_for
    from calculations.verdicts.partitions.outcome import check_in_partitions

    try:
        if schedule := schedule_for(setting):
            return check_in_partitions(setting, schedule, explainers, report, keep_results=keep_results)
        notes = []
    except NotIndependent as objection:
        notes = [objection.note]
    return check_whole(setting, explainers, report, notes)


def preview(register: Register, request: Request) -> Preview:
    """How each column would be read, without running anything."""
    subject = Subject.of(register, request)
    known = vocabulary(register, subject, request.today)
    columns, faults = understand(request.files, known, request.options)
    needed = needs_of(subject.text, subject.provisions)
    results = dict.fromkeys([*needed.results, *filter(known.is_result, known.symbols)])
    meanings = [
        *(f"{role} {name}" for name, role in product(results, ("system", "expected"))),
        *needed.inputs,
        *needed.optional,
        *filter(known.is_input, known.symbols),
        *(f"in {letter}" for letter in sorted(known.sets) if letter not in known.keys.letters),
        *(CASE, *TIME_KEYS, *known.keys.columns, *sorted(known.mentioned), *SPAN, UNIT_TYPE, "tolerance"),
        *(column.meaning for column in columns if column.meaning),
    ]
    return Preview(columns, list(dict.fromkeys(meanings)), faults)


def needs(text: CodeText, number: str) -> Needs:
    return needs_of(text, provisions_at(text, number))
