"""Whether what is stored is still what was stored."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

from django.core.files.storage import default_storage

from calculations.faults import Refusal
from calculations.verdicts.summary import Summary
from semcompliance import __version__
from semcompliance.imports.models import Import
from semcompliance.modifications.models import Attachment
from semcompliance.oracles import evidence, pinning, recording, replay
from semcompliance.oracles.models import Reliance, Run, StoredFile
from semcompliance.oracles.partitions.files import list_of_results
from semcompliance.oracles.verification import appraisals
from semcompliance.reports.models import IssuedReport


@dataclass(frozen=True)
class Checked:
    what: str
    differences: list[str]
    superseded: bool = False
    """An earlier version made it and its files are intact, so the differences are no damage."""


def files() -> Iterator[Checked]:
    """Every file that a record names, against the SHA-256 in the record."""
    damage = cache(_damage)
    for what, name, sha256 in _named_files():
        found = damage(name, sha256)
        yield Checked(what, [f"The stored file {name} {found}."] if found else [])


def runs(numbers: Iterable[int]) -> Iterator[Checked]:
    """Each run, worked out again from the files and the register that it pinned."""
    for number in numbers:
        run = Run.objects.get(pk=number)
        try:
            yield _replayed(run)
        except Refusal as refusal:
            yield Checked(str(run), [fault.cause for fault in refusal.faults])
        except Exception as error:
            # One damaged record must not hide the state of the rest.
            yield Checked(str(run), [f"It cannot be replayed ({type(error).__name__}: {error})."])


def _replayed(run: Run) -> Checked:
    replayed = replay.again(run)
    if contradictions := list(_against_itself(run)):
        return Checked(str(run), [*contradictions, *replayed.differences])
    if appraisals.is_earlier(run.program_version):
        if run.appraised_by != __version__ or bool(replayed.differences) != bool(run.appraisal.superseded):
            appraisals.record(run, replayed)
        return Checked(str(run), replayed.differences, superseded=bool(replayed.differences))
    if replayed.differences or not replayed.summary:
        return Checked(str(run), replayed.differences)
    return Checked(str(run), list(_against_the_replay(run, replayed.summary)))


def _against_itself(run: Run) -> Iterator[str]:
    """Lists and sign-offs read a run's own fields and its reliances, so these must follow from its results."""
    for name, value in recording.conclusions(run.summary, run.digest).items():
        if (stored := getattr(run, name)) != value:
            yield f'Its field "{name}" is {stored!r}, but its results give {value!r}.'
    verdicts: Counter[str] = Counter()
    for group in replay.results(run).groups:
        verdicts[group.verdict] += group.checks
    if verdicts != Counter(run.summary.verdicts):
        yield "Its counts of verdicts are not those of its stored results."
    if run.partitions and hashlib.sha256(list_of_results(run.partitions)).hexdigest() != run.rows_sha256:
        yield "Its partitions' results are not those that its SHA-256 stands for."
    wanted = recording.reliances(run, run.summary, pinning.pinned(run.register_sha256))
    if sorted(map(_relied_on, run.reliances.all())) != sorted(map(_relied_on, wanted)):
        yield "Its record of what it rests on is not what its results rest on."


def _relied_on(reliance: Reliance) -> tuple[object, ...]:
    counts = reliance.checks, reliance.conforming, reliance.with_system
    return reliance.identity, reliance.fingerprint, reliance.source, str(reliance.until), reliance.idle, counts


def _against_the_replay(run: Run, replayed: Summary) -> Iterator[str]:
    for name in ("text", "provisions", "parameters", "concessions", "clean"):
        if getattr(run.summary, name) != getattr(replayed, name):
            yield f'The replay differs in its "{name}".'
    # A replay looks only for other versions as explanations, so a likely slip may give a run another headline.
    by_version = all(explanation.kind == "version" for explanation in run.summary.explanations)
    # A run from before origins were traced may name a version that its other results contradict.
    on_less_evidence = run.summary.explanations and not run.summary.origins and not replayed.explanations
    if by_version and not on_less_evidence and run.headline != replayed.headline:
        yield f'The replay\'s headline is "{replayed.headline}"'
    appraisal = appraisals.of(run, replayed)
    if run.appraised_by == __version__ and (run.conceded, run.borrowed) != (appraisal.conceded, appraisal.borrowed):
        yield "Its record of what weakens it is not what the replay finds."


def _named_files() -> Iterator[tuple[str, str, str]]:
    for name, sha256 in StoredFile.objects.values_list("name", "sha256"):
        yield f"Upload {name}", evidence.name_of(sha256), sha256
    for run in Run.objects.defer("stored_summary", "stored_digest").iterator():
        for file in run.kept_files():
            yield f"{file.what} of run {run.pk}", evidence.name_of(file.sha256, file.folder), file.sha256
    for name, sha256 in IssuedReport.objects.values_list("filename", "sha256"):
        yield f"Issued report {name}", evidence.name_of(sha256), sha256
    for name, of, stored, sha256 in Attachment.objects.values_list("name", "modification__reference", "file", "sha256"):
        yield f"Attachment {name} of {of}", stored, sha256
    for name, stored, sha256 in Import.objects.values_list("name", "file", "sha256"):
        yield f"Imported file {name}", stored, sha256


def _damage(name: str, sha256: str) -> str:
    try:
        with default_storage.open(name) as content:
            digest = hashlib.sha256()
            for chunk in content.chunks():
                digest.update(chunk)
    except FileNotFoundError:
        return "is missing"
    except OSError as error:
        return f"cannot be read: {error.strerror or error}"
    return "" if digest.hexdigest() == sha256 else "has been altered"
