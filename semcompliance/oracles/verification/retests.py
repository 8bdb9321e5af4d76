"""Whether the cases that were in doubt in one run conform in a later one.

A result is in doubt if it does not conform, or if its run conforms only by a concession. A later result is of the same
case if it has the same variable and key, and the Code gives it the same value: other inputs would make another case.
"""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from django.db.models import Exists, OuterRef

from calculations.faults import Refusal
from calculations.verdicts.summary import Verdict
from semcompliance.oracles import replay, suites
from semcompliance.oracles.coverage import IN_DOUBT
from semcompliance.oracles.fingerprints import fingerprint
from semcompliance.oracles.models import Appraisal, Reliance, Retest, Run
from semcompliance.oracles.models.appraisals import WHOLE_RUN
from semcompliance.oracles.results import columns
from semcompliance.oracles.results.comparison import in_batches, looked_up
from semcompliance.oracles.results.query import FAILING_VERDICTS, Mask, Query
from semcompliance.oracles.results.store import Results

CLAIMS = ("system", "expected")


def made_by(later: Run, appraisal: Appraisal) -> list[Retest]:
    """What a run clears. One that itself rests on a concession or on borrowed values clears nothing."""
    if appraisal.conceded or appraisal.borrowed or appraisal.superseded or later.version.drafting:
        return []
    identities = [used.entry.identity for used in later.summary.provisions if Verdict.CONFORMS in used.verdicts]
    cleared = Retest.objects.filter(by_another_text=False, later__appraisal__superseded="")
    doubted = Reliance.objects.filter(IN_DOUBT, identity__in=identities, run__lt=later.pk)
    candidates = Run.objects.filter(
        ~Exists(cleared.filter(earlier=OuterRef("pk"), identity=WHOLE_RUN)),
        pk__in=doubted.values("run"),
        version__drafting="",
    )
    retests: list[Retest] = []
    for earlier in candidates.select_related("version", "appraisal"):
        if earlier.rows_sha256 == later.rows_sha256 and not earlier.conceded:
            continue
        try:
            retests += _between(earlier, later)
        except Refusal:
            continue  # With its results missing or damaged, nothing shows that they are mended.
    return retests


def _between(earlier: Run, later: Run) -> Iterator[Retest]:
    before, after = replay.results(earlier), replay.results(later)
    if len(before.parts) > 1 and before.keys != after.keys:
        return  # No one part can show that two of its results do not share a counterpart.
    # By identity: whether all of its doubted results so far are mended, or else are mended or redrafted.
    all_mended: dict[str, bool] = {}
    all_redrafted: dict[str, bool] = {}
    for was in in_batches(before.matching(Query() if earlier.conceded else Query(verdicts=FAILING_VERDICTS))):
        mended, redrafted = _mended_and_redrafted(earlier, later, was, after)
        for identity, rows in _parts(earlier, was):
            all_mended[identity] = all_mended.get(identity, True) and bool(mended[rows].all())
            all_redrafted[identity] = all_redrafted.get(identity, True) and bool(redrafted[rows].all())
    same_files = _files(earlier) == _files(later)
    may_be_redrafted = same_files and suites.options_of(earlier.version) == suites.options_of(later.version)
    for identity, is_mended in all_mended.items():
        if is_mended:
            yield Retest(earlier=earlier, later=later, identity=identity, by_another_text=False)
        elif may_be_redrafted and all_redrafted[identity]:
            yield Retest(earlier=earlier, later=later, identity=identity, by_another_text=_text_moved(earlier, later))


def _mended_and_redrafted(earlier: Run, later: Run, was: pa.Table, after: Results) -> tuple[Mask, Mask]:
    numbers, now = looked_up(was, after, ["verdict", "code", *CLAIMS])
    conforms = columns.equal_to(now["verdict"], Verdict.CONFORMS) & _keeps_its_claims(earlier, was, now)
    excused = _is_no_case(earlier, was) & ((numbers < 0) | conforms)
    mended = excused | (conforms & _same_case(earlier, was, now) & _has_new_claims(earlier, later, was, now))
    # With the files and their reading unchanged, a different value can only come from a different text.
    return mended, mended | (conforms & ~_same(was, now, "code"))


def _parts(run: Run, doubted: pa.Table) -> Iterator[tuple[str, Mask]]:
    """A run that spans a renumbering has a paragraph under two numbers."""
    yield WHOLE_RUN, np.ones(len(doubted), bool)
    labels: dict[str, list[str]] = {}
    for used in run.summary.provisions:
        labels.setdefault(used.entry.identity, []).append(used.entry.label)
    for identity, its_labels in labels.items():
        if (rows := columns.equal_to(doubted["paragraph"], *its_labels)).any():
            yield identity, rows


def _is_no_case(run: Run, was: pa.Table) -> Mask:
    """A row that lacked an input, or that only set the Code's own values against another text, need not come back."""
    unclaimed = [
        summary.variable for summary in run.summary.variables if not (summary.has_system or summary.has_oracle)
    ]
    return ~_given(was, "code") | columns.equal_to(was["variable"], *unclaimed)


def _keeps_its_claims(earlier: Run, was: pa.Table, now: pa.Table) -> Mask:
    """To leave out the column that was wrong mends nothing."""
    with_system = [summary.variable for summary in earlier.summary.variables if summary.has_system]
    needs_system = columns.equal_to(was["variable"], *with_system)
    wrong_oracle = (Verdict.ORACLE_DIVERGES, Verdict.CODE_SUSPECT, Verdict.ALL_DIFFER)
    needs_oracle = columns.equal_to(was["verdict"], *wrong_oracle)
    return (_given(now, "system") | ~needs_system) & (_given(now, "expected") | ~needs_oracle)


def _same_case(earlier: Run, was: pa.Table, now: pa.Table) -> Mask:
    """Where the cases overrode a parameter, the Code's value is bound to move once they no longer do."""
    return _same(was, now, "code") | (earlier.conceded and earlier.appraisal.overrides)


def _has_new_claims(earlier: Run, later: Run, was: pa.Table, now: pa.Table) -> Mask:
    """Neither a wider tolerance nor output from before the divergence was found says that it is gone."""
    conformed = columns.equal_to(was["verdict"], Verdict.CONFORMS)
    changed = conformed | ~(_same(was, now, "system") & _same(was, now, "expected"))
    headers = _claim_headers(later)
    # A file in an archive goes by a name of its own, so any of the uploads may then hold the claims.
    uploads = list(later.version.files.all())
    holding = [file for file in uploads if file.name in {name for name, _, _ in headers}] or uploads
    is_new = any(file.uploaded_at > earlier.version.created_at for file in holding)
    reread = _files(earlier) == _files(later)
    return changed & (headers == _claim_headers(earlier) if reread else is_new)


def _claim_headers(run: Run) -> set[tuple[str, str, str]]:
    claims = (column for column in run.summary.columns if column.meaning.split(" ")[0] in CLAIMS)
    return {(column.file, column.header, column.meaning) for column in claims}


def _text_moved(earlier: Run, later: Run) -> bool:
    """Otherwise it was an earlier version of the program that gave the Code's values wrongly."""
    superseded = hasattr(earlier, "appraisal") and earlier.appraisal.superseded
    same_text = _text(earlier) == _text(later) and earlier.summary.parameters == later.summary.parameters
    return not (superseded and same_text and earlier.selection == later.selection)


def _text(run: Run) -> set[str]:
    return {fingerprint(used.entry) for used in run.summary.provisions}


def _files(run: Run) -> set[str]:
    return {file.sha256 for file in run.version.files.all()}


def _given(table: pa.Table, name: str) -> Mask:
    return np.asarray(pc.is_valid(table[name]))


def _same(was: pa.Table, now: pa.Table, name: str) -> Mask:
    return columns.same_values(was, now, name) & (_given(was, name) == _given(now, name))
