"""The account that a page or PDF gives of one check, whether or not it was stored as a run."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from calculations.cases.interface import ReadOptions
from calculations.code.entries import Provision
from calculations.code.register import Register
from calculations.engine.steps import Working
from calculations.faults import listed
from calculations.verdicts.cautions import cautions
from calculations.verdicts.check import Outcome
from calculations.verdicts.request import Request
from calculations.verdicts.summary import ParameterUsed, SecondOpinion, Summary
from semcompliance import __version__
from semcompliance.oracles import evidence, suites
from semcompliance.oracles.models import Appraisal, Run, StoredFile
from semcompliance.oracles.results.digest import Change, Digest, digest_of, untested_in
from semcompliance.oracles.results.figures import ShownRow
from semcompliance.oracles.templatetags.results import tone
from semcompliance.web.templatetags.formats import day, moment

Facts = list[tuple[str, str]]
EXAMPLE = "This is an example. Its inputs and system output are made up, and say nothing of the real system."
EXAMPLES = "Some of the runs behind this are examples. Their figures are made up, and say nothing of the real system."


@dataclass(frozen=True)
class Account:
    summary: Summary
    digest: Digest
    files: Sequence[StoredFile]
    facts: Facts
    example: bool = False
    appraisal: Appraisal | None = None
    """It knows of concessions that an earlier version of the program did not record."""

    @property
    def cautions(self) -> list[str]:
        """They go beside the headline."""
        return self.appraisal.cautions if self.appraisal else cautions(self.summary)

    @property
    def tone(self) -> str:
        weakened = self.appraisal and (self.appraisal.conceded or self.appraisal.superseded)
        return "warn" if weakened and self.summary.clean else tone(self.summary)

    @property
    def has_system(self) -> bool:
        return any(variable.has_system for variable in self.summary.variables)

    @property
    def has_oracle(self) -> bool:
        return any(variable.has_oracle for variable in self.summary.variables)

    @property
    def worked(self) -> list[tuple[ShownRow, Working]]:
        return self.digest.worked

    @property
    def texts(self) -> list[tuple[Provision, Change | None]]:
        """What was tested, and any supporting text that a modification changes."""
        changes, untested = self.digest.changes, self.untested
        shown = (used.entry for used in self.summary.provisions if used.tested or used.entry.identity in changes)
        return [(entry, changes.get(entry.identity)) for entry in shown if entry not in untested]

    @property
    def readings(self) -> list[Provision]:
        untested = self.untested
        return [used.entry for used in self.summary.provisions if used.entry.reading and used.entry not in untested]

    @property
    def untested(self) -> list[Provision]:
        return untested_in(self.summary)

    @property
    def second_opinions(self) -> list[SecondOpinion]:
        """One for each paragraph, however many variables it gives."""
        merged: dict[str, SecondOpinion] = {}
        for each in self.summary.second_opinions:
            held = merged.get(each.paragraph, replace(each, sampled=0, of=0, disagreements=0))
            counts = {name: getattr(held, name) + getattr(each, name) for name in ("sampled", "of", "disagreements")}
            merged[each.paragraph] = replace(held, example=held.example or each.example, **counts)
        return list(merged.values())

    @property
    def caveats(self) -> list[str]:
        """What a reader must know before relying on the conclusion."""
        found = [EXAMPLE] if self.example else []
        if not self.has_system:
            found.append("No system output was given, so this says nothing about the settlement system.")
        found += reading_caveats(self.readings)
        found += parameter_caveats(self.summary.parameters)
        if disputed := [opinion.paragraph for opinion in self.second_opinions if opinion.disagreements]:
            found.append(f"The Python implementation of {listed(disputed)} disagrees with this site’s own calculation.")
        return found


def reading_caveats(provisions: Sequence[Provision]) -> list[str]:
    found = []
    for confirmed, words in ((False, "not been confirmed"), (True, "been confirmed")):
        if labels := {each.label: 0 for each in provisions if each.reading and each.reading.confirmed == confirmed}:
            noun, verb = ("an interpretation", "has") if len(labels) == 1 else ("interpretations", "have")
            found.append(f"This rests on {noun} of {listed(labels)} that {verb} {words}.")
    return found


def parameter_caveats(parameters: Sequence[ParameterUsed]) -> list[str]:
    assumed = dict.fromkeys(used.name for used in parameters if not used.value.confirmed)
    return [f"The value used for the {listed(assumed)} is not confirmed."] if assumed else []


def of_run(run: Run) -> Account:
    version = run.version
    options = suites.options_of(version)
    files = list(version.files.all())
    facts = [
        ("Run", f"{run.pk}, started by {run.started_by} on {moment(run.started_at)}"),
        ("Suite", f"{version.suite}, version {version.number}"),
        (
            "Files uploaded by",
            listed(dict.fromkeys(file.uploaded_by for file in version.files.select_related("uploaded_by"))),
        ),
        ("Release", str(run.release or "")),
        ("Settlement run", run.get_settlement_run_display()),
        *_how_checked(run.summary, options, day(run.today), run.program_version),
        ("Register, SHA-256", run.register_sha256),
        ("Results, SHA-256", run.rows_sha256),
    ]
    return Account(run.summary, run.digest, files, facts, version.suite.example, getattr(run, "appraisal", None))


def of_outcome(outcome: Outcome, request: Request, register: Register) -> Account:
    files = []
    for file in request.files:
        with file.path.open("rb") as content:
            files.append(StoredFile(name=file.name, size=file.path.stat().st_size, sha256=evidence.digest_of(content)))
    facts = [
        ("Run", "From the command line. It is not stored on the site."),
        *_how_checked(outcome.summary, request.options, day(request.today), __version__),
    ]
    return Account(outcome.summary, digest_of(outcome, outcome.results(), register), files, facts)


def _how_checked(summary: Summary, options: ReadOptions, today: str, program: str) -> Facts:
    idle = untested_in(summary)
    used = (each.entry for each in summary.provisions if each.entry not in idle)
    versions = (f"{each.label[:1].upper()}{each.label[1:]} from {each.source}" for each in used if each.source)
    tolerances = (
        f"{each.variable}: {each.tolerance} {each.unit}".strip() for each in summary.variables if not each.flag
    )
    return [
        ("Judged by", summary.text[:1].upper() + summary.text[1:]),
        ("Versions of the text", "\n".join(versions)),
        ("Tolerances", "; ".join(tolerances)),
        ("Values set", "; ".join(f"{name} = {value}" for name, value in options.set_values.items())),
        (
            "Columns mapped",
            "\n".join(f"{old} as {new}" if new else f"{old} left out" for old, new in options.header_map.items()),
        ),
        ("Times with no offset", options.timezone),
        ("Times mark", "The end of each period" if options.period_ending else ""),
        ("Undated rows taken as", today),
        ("Program", f"semcompliance {program}"),
    ]
