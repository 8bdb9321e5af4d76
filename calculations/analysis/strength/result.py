"""What a suite reaches and misses. `calculations.plain` turns it to JSON and back."""

from dataclasses import dataclass

from calculations.analysis.probes import ARM, BOUNDARY, BRANCH
from calculations.analysis.tables import Table
from calculations.faults import counted, listed

SLIP, VERSION = "slip", "version"
MET, MISSED, MOOT, UNTRIED = "met", "missed", "moot", "untried"
"""Moot: proved to be out of reach of any case, as a harmless slip is."""


@dataclass(frozen=True)
class Aim:
    """One thing that a good suite does: reach a branch, an arm or a boundary, catch a slip, or tell two texts apart."""

    kind: str
    words: str
    state: str
    paragraph: str = ""
    variable: str = ""
    remark: str = ""
    redline: str = ""
    case: int = 0
    """The generated case that meets it, from 1."""

    @property
    def formula(self) -> str:
        return f"{self.variable} in {self.paragraph}"


@dataclass(frozen=True)
class Score:
    label: str
    met: int
    of: int


@dataclass(frozen=True)
class Strength:
    subject: str
    text: str
    aims: tuple[Aim, ...]
    cases: tuple[Table, ...] = ()
    """Those that close the gaps, with empty columns for the tester's and the system's values."""
    answers: tuple[str, ...] = ()
    """What the text gives for each of them."""
    notes: tuple[str, ...] = ()

    def of_kind(self, *kinds: str) -> list[Aim]:
        return [aim for aim in self.aims if aim.kind in kinds]

    @property
    def gaps(self) -> list[Aim]:
        return [aim for aim in self.aims if aim.state in (MISSED, UNTRIED)]

    @property
    def versions(self) -> list[Aim]:
        return self.of_kind(VERSION)

    @property
    def places(self) -> list[Aim]:
        return self.of_kind(BRANCH, ARM, BOUNDARY)

    @property
    def missed_slips(self) -> list[Aim]:
        return [aim for aim in self.gaps if aim.kind == SLIP]

    @property
    def other_slips(self) -> list[Aim]:
        return [aim for aim in self.of_kind(SLIP) if aim.state in (MET, MOOT)]

    @property
    def blind_to(self) -> list[str]:
        """The changes whose new text it cannot tell from the old."""
        return [aim.words for aim in self.versions if aim.state == MISSED]

    @property
    def scores(self) -> list[Score]:
        labels = {BRANCH: "Branches reached", ARM: "Arms reached", BOUNDARY: "Boundaries reached", SLIP: "Slips caught"}
        scores = []
        for kind, label in labels.items():
            if states := [aim.state for aim in self.of_kind(kind) if aim.state != MOOT]:
                scores.append(Score(label, states.count(MET), len(states)))
        return scores

    @property
    def headline(self) -> str:
        if self.blind_to:
            return f"These cases cannot tell the text after {listed(self.blind_to, 'or')} from the text before."
        missed = [aim.kind for aim in self.aims if aim.state == MISSED]
        slips, places = missed.count(SLIP), len(missed) - missed.count(SLIP)
        lacks = []
        if places:
            lacks.append(f"never reach {counted(places, 'place')} in the formulas")
        if slips:
            lacks.append(f"would miss {counted(slips, 'likely slip')}")
        if lacks:
            return f"These cases {' and '.join(lacks)}."
        if unseen := [aim for aim in self.places if aim.state == UNTRIED]:
            return f"No gap was found, but {counted(len(unseen), 'place')} in the formulas could not be tried."
        if self.gaps:
            return f"No gap was found, but there was no time to try {counted(len(self.gaps), 'slip')}."
        return "These cases reach every branch, arm and boundary, and would catch every slip that is not harmless."
