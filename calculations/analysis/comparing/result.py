"""What a comparison found. `calculations.plain` turns it to JSON and back."""

from dataclasses import dataclass

from calculations.analysis.tables import Table
from calculations.faults import listed

SAME, DIFFERS, UNKNOWN = "same", "differs", "unknown"


@dataclass(frozen=True)
class Example:
    """Both values are the engine's."""

    inputs: tuple[Table, ...]
    in_words: str
    at: str
    """Which result of the case, where it has several."""
    before: str
    after: str
    unit: str


@dataclass(frozen=True)
class Change:
    variable: str
    paragraph: str
    """Where it is given afterwards, or failing that before."""
    identity: str
    outcome: str
    reason: str
    unit_types: tuple[str, ...] = ()
    was: str = ""
    """Where it was given before, if somewhere else."""
    through: tuple[str, ...] = ()
    """The changed values that it reads. With these and no `redline`, its own formula is as it was."""
    redline: str = ""
    example: Example | None = None
    on_reading: bool = False
    unit_names: tuple[str, ...] = ()
    """The Code's names for `unit_types`."""

    @property
    def title(self) -> str:
        if self.paragraph.endswith(f" {self.variable}"):
            return f"{self.variable}, as the glossary defines it"
        return f"{self.variable} in {self.paragraph}" if self.variable else self.paragraph


@dataclass(frozen=True)
class CaseSet:
    """Files that `check` reads, on which one paragraph differs. Their expected values are the new text's."""

    paragraph: str
    tables: tuple[Table, ...]
    part: int = 0
    """From 1, where a paragraph's cases do not fit one set of files."""
    drafting: str = ""
    """For a parameter, a formula that reads it. The files are checked by this, and not by a paragraph."""


@dataclass(frozen=True)
class Comparison:
    subject: str
    changes: tuple[Change, ...]
    notes: tuple[str, ...]
    cases: tuple[CaseSet, ...]
    timed_out: bool = False

    @property
    def outcome(self) -> str:
        outcomes = {change.outcome for change in self.changes}
        return next((outcome for outcome in (DIFFERS, UNKNOWN) if outcome in outcomes), SAME)

    @property
    def settled(self) -> list[Change]:
        return [change for change in self.changes if change.outcome == SAME]

    @property
    def unsettled(self) -> list[Change]:
        return [change for change in self.changes if change.outcome != SAME]

    @property
    def links(self) -> list[tuple[str, str]]:
        """Each changed value, with one that reads it."""
        links: list[tuple[str, str]] = []
        for change in self.changes:
            links += [(read, change.variable) for read in change.through]
        return list(dict.fromkeys(links))

    @property
    def chains(self) -> list[tuple[str, ...]]:
        """The links, joined end to end as far as they go without taking one twice."""
        chains: list[tuple[str, ...]] = []
        for read, reader in self.links:
            ends = [chain[-1] for chain in chains]
            if read in ends:
                chains[ends.index(read)] += (reader,)
            else:
                chains.append((read, reader))
        return chains

    @property
    def headline(self) -> str:
        decisive = [change for change in self.changes if change.outcome == self.outcome]
        names = list(dict.fromkeys(change.variable or change.paragraph for change in decisive))
        named = listed([*names[:5], f"{len(names) - 5} more"] if len(names) > 6 else names)
        if self.outcome == DIFFERS:
            return f"{self.subject} changes the value of {named}."
        if self.outcome == UNKNOWN:
            return f"It is not known whether {self.subject} changes any value: nothing could be proved of {named}."
        why = "before and after are proved the same" if names else "it changes no formula"
        return f"{self.subject} changes no value: {why}."
