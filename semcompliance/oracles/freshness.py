"""Evidence goes stale when the drafting, a reading, a parameter or the suite that it rests on changes."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from functools import cached_property

from django.db.models import Exists, OuterRef

from calculations.code.entries import Entry
from calculations.code.register import Register
from semcompliance.oracles import selections
from semcompliance.oracles.fingerprints import fingerprint
from semcompliance.oracles.models import Reliance, Run, SuiteVersion
from semcompliance.oracles.models.runs import RunQuerySet


class Freshness:
    def __init__(self, register: Register, until: date | None = None) -> None:
        """`until` leaves out the versions of suites that were made after that day."""
        self._register = register
        self._made = {"created_at__date__lte": until} if until else {}

    def of(self, runs: RunQuerySet) -> dict[int, list[str]]:
        """By run, the reasons why it is stale, in two queries. A run that is fresh is left out."""
        newer = SuiteVersion.objects.filter(suite=OuterRef("version__suite"), number__gt=OuterRef("version__number"))
        reasons = defaultdict(list)
        for pk in Run.objects.filter(Exists(newer.filter(**self._made)), pk__in=runs.values("pk")).values_list(
            "pk", flat=True
        ):
            reasons[pk].append("The suite has a newer version.")
        reliances = Reliance.objects.filter(run__in=runs.values("pk"))
        fields = ("run_id", "run__selection", "run__version__drafting", "identity", "label", "fingerprint", "until")
        for pk, selection, drafting, identity, label, used, until in reliances.values_list(*fields):
            # Drafting from a file is no part of the register, so it cannot change there.
            if not drafting and all(fingerprint(each, until) != used for each in self._versions(identity, selection)):
                reasons[pk].append(f"{label[:1].upper()}{label[1:]} has changed since.")
        return dict(reasons)

    def of_these(self, runs: Iterable[Run]) -> dict[int, list[str]]:
        return self.of(Run.objects.filter(pk__in=[run.pk for run in runs]))

    def _versions(self, identity: str, selection: str) -> list[Entry]:
        """Those that the selected text could hold now."""
        versions = self._by_identity.get(identity, [])
        after = selections.read(selection).after
        return [entry for source, entry in versions if source == after] or [entry for _, entry in versions]

    @cached_property
    def _by_identity(self) -> dict[str, list[tuple[str | None, Entry]]]:
        found: dict[str, list[tuple[str | None, Entry]]] = defaultdict(list)
        for baseline in self._register.baselines:
            for entry in baseline.entries:
                found[entry.identity].append((None, entry))
        for modification in self._register.modifications:
            for entry in modification.entries:
                found[entry.identity].append((modification.id, entry))
        return found
