"""Turning an outcome into a finished run."""

from collections.abc import Iterator
from dataclasses import dataclass
from tempfile import TemporaryFile
from typing import Any

from django.db import transaction
from django.utils import timezone

from calculations.code.register import Register
from calculations.code.working_days import HOLIDAYS
from calculations.plain import to_plain
from calculations.verdicts.check import Outcome
from calculations.verdicts.summary import Summary, Verdict
from semcompliance.oracles import evidence, findings, selections
from semcompliance.oracles.claims import Claim
from semcompliance.oracles.fingerprints import every_version, fingerprint
from semcompliance.oracles.models import Reliance, Retest, Run
from semcompliance.oracles.models.runs import KeptPartition, Status
from semcompliance.oracles.results import layout
from semcompliance.oracles.results.digest import Digest, digest_of, untested_in
from semcompliance.oracles.verification import appraisals, retests


@dataclass(frozen=True)
class Record:
    summary: Summary
    digest: Digest
    rows_sha256: str
    leading_sha256: str
    partitions: tuple[KeptPartition, ...] = ()


def record(outcome: Outcome, register: Register) -> Record:
    """Stores the results' files. Doing so twice is harmless, as they are named by their content."""
    results = outcome.results()
    with TemporaryFile() as every, TemporaryFile() as leading:
        layout.write(results, every, leading)
        return Record(
            outcome.summary, digest_of(outcome, results, register), evidence.keep(every), evidence.keep(leading)
        )


def conclusions(summary: Summary, digest: Digest) -> dict[str, Any]:
    """The fields of a run that follow from its summary and digest."""
    return {
        "headline": summary.headline,
        "checks": summary.checks,
        "conforming": summary.verdicts.get(Verdict.CONFORMS, 0),
        "conforms": summary.clean,
        "behind": _behind(digest),
    }


def finish(claim: Claim, record: Record, register: Register) -> None:
    run = claim.run
    fields = conclusions(record.summary, record.digest) | {
        "stored_summary": to_plain(record.summary),
        "stored_digest": to_plain(record.digest),
        "stored_partitions": to_plain(record.partitions),
        "rows_sha256": record.rows_sha256,
        "leading_sha256": record.leading_sha256,
    }
    # Reading earlier runs can be slow, so it is done before the database is locked.
    appraisal = appraisals.of(run, record.summary)
    as_finished = Run(pk=run.pk, version=run.version, selection=run.selection, started_at=run.started_at, **fields)
    cleared = retests.made_by(as_finished, appraisal)
    with transaction.atomic():
        if claim.lock():
            claim.held_run().update(status=Status.DONE, finished_at=timezone.now(), stage="", fraction=1, **fields)
            run.steps.all().delete()
            Reliance.objects.bulk_create(reliances(run, record.summary, register))
            appraisal.save()
            Retest.objects.bulk_create(cleared)
            findings.follow_up(Run.objects.get(pk=run.pk))


def _behind(digest: Digest) -> list[str]:
    causes = (
        each.explained_by for each in digest.causes if each.verdict in (Verdict.SYSTEM_DIVERGES, Verdict.ALL_DIFFER)
    )
    return sorted({cause.removeprefix("before ") for cause in causes if cause.startswith("before Mod_")})


def reliances(run: Run, summary: Summary, register: Register) -> Iterator[Reliance]:
    idle = untested_in(summary)
    for used in summary.provisions:
        yield Reliance(
            run=run,
            identity=used.entry.identity,
            label=used.entry.label[:300],
            fingerprint=fingerprint(used.entry),
            source=used.entry.source[:255],
            idle=used.entry in idle,
            checks=sum(used.verdicts.values()),
            conforming=used.verdicts.get(Verdict.CONFORMS, 0),
            with_system=used.with_system,
        )
    until = max([run.today, *filter(None, (used.value.start for used in summary.parameters))])
    text = selections.read(run.selection).text(register, run.today)
    versions = [*text.entries.values(), *every_version(register)]
    relied = {
        next(each for each in versions if each.identity == used.identity and used.value in getattr(each, "values", ()))
        for used in summary.parameters
    }
    terms = (text.glossary.get(used.symbol) for used in summary.inputs)
    if HOLIDAYS in text.parameters and any(term and term.kind in ("workday", "worktime") for term in terms):
        relied.add(text.parameters[HOLIDAYS])
    for each in sorted(relied, key=lambda parameter: parameter.identity):
        named = {"identity": each.identity, "label": each.label[:300], "source": each.source}
        yield Reliance(run=run, fingerprint=fingerprint(each, until), until=until, **named)
