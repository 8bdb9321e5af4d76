"""What a check found, small enough to store in a database row. `calculations.plain` turns it to JSON and back."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from calculations.cases.interface import Understood
from calculations.code.entries import DatedValue, Paragraph, Term
from calculations.faults import counted, listed

ORIGIN, KNOCK_ON = "origin", "knock-on"
"""What the results' `traced` holds, for one that diverges."""
FOLLOWS = "follows from an earlier wrong value"
"""What their `explained_by` holds, for a knock-on that no explanation gives."""


class Verdict(StrEnum):
    """In the order in which they are tried."""

    INCOMPLETE = "incomplete"
    CONFORMS = "conforms"
    CODE_UNDEFINED = "code_undefined"
    SYSTEM_DIVERGES = "system_diverges"
    ORACLE_DIVERGES = "oracle_diverges"
    CODE_SUSPECT = "code_suspect"
    ALL_DIFFER = "all_differ"

    @property
    def label(self) -> str:
        return _WORDS[self][0]

    @property
    def meaning(self) -> str:
        return _WORDS[self][1]


_WORDS = {
    Verdict.INCOMPLETE: ("Incomplete", "An input or the system's value is missing."),
    Verdict.CONFORMS: ("Conforms", "Every value given agrees with the Code's."),
    Verdict.CODE_UNDEFINED: ("Code gives no value", "The text has no answer for these inputs."),
    Verdict.SYSTEM_DIVERGES: ("System diverges", "The system's value differs from the Code's."),
    Verdict.ORACLE_DIVERGES: ("Expected value diverges", "The tester's expected value differs from the Code's."),
    Verdict.CODE_SUSPECT: ("Code suspect", "The system and the tester agree with each other, but not with the Code."),
    Verdict.ALL_DIFFER: ("All three differ", "No two of the Code, the tester and the system agree."),
}


@dataclass(frozen=True)
class Explanation:
    """A rival calculation that reproduces the system's value, or the oracle's, where the Code's text does not."""

    kind: str
    """`version`, `slip`, `rounding` or `data`."""
    cause: str
    """For a version, `before Mod_21_19` or `after Mod_21_19`. The results' `explained_by` holds this."""
    checks: int
    redline: str = ""
    """LaTeX of the Code's formula changed into the rival's, where one formula is at issue."""
    further_redlines: tuple[str, ...] = ()
    """Of the others, where another text changes several."""


@dataclass(frozen=True)
class Origin:
    """The results of one variable that diverge, and do not merely follow from earlier ones."""

    variable: str
    checks: int
    paragraphs: str
    first: str
    """The keys of the earliest: `unit GU_1, period 3`."""
    in_common: tuple[str, ...]
    """`for unit GU_1`, `where QM is negative`."""
    causes: tuple[str, ...]

    @property
    def extent(self) -> str:
        """`4 results, all for unit GU_1. The first is for unit GU_1, period 3`."""
        words = counted(self.checks, "result") + (f", all {listed(self.in_common)}" if self.in_common else "")
        if not self.first:
            return words
        return f"{words}, for {self.first}" if self.checks == 1 else f"{words}. The first is for {self.first}"


@dataclass(frozen=True)
class Link:
    """A variable in the chain that a divergence passes along. With no checks, the system gives no values for it."""

    variable: str
    paragraphs: tuple[str, ...]
    reads: tuple[str, ...]
    checks: int
    conforming: int
    origins: int
    knock_on: int


@dataclass(frozen=True)
class Payment:
    payee: str
    """A participant, or a unit where the files do not say whose it is."""
    billing_period: str
    amount: float
    """The system's amount less the Code's, in euro. It is positive where the payee was overpaid."""


@dataclass(frozen=True)
class Payments:
    measured_on: tuple[str, ...]
    """The variables that were added up."""
    largest: tuple[Payment, ...]
    count: int
    overpaid: float
    underpaid: float
    """The totals cover all, however few are listed."""


@dataclass(frozen=True)
class VariableSummary:
    variable: str
    name: str
    unit: str
    flag: bool
    """Its values, 1 and 0, mean yes and no."""
    verdicts: Mapping[str, int]
    tolerance: str
    """In words: `0.005`, or `by row, else 0.005`."""
    has_system: bool
    has_oracle: bool
    net: float
    """Over the results that do not conform, the sum of `difference`: the system's value, or failing that the
    oracle's, less the Code's."""
    gross: float
    largest: float


@dataclass(frozen=True)
class ProvisionUsed:
    entry: Paragraph | Term
    tested: bool
    """It is in the paragraph or section asked for, or gave a result, rather than only supplying an input."""
    verdicts: Mapping[str, int]
    """Of the results that it gave."""
    with_system: int
    """How many of those have a system value."""


@dataclass(frozen=True)
class ParameterUsed:
    identity: str
    name: str
    symbols: tuple[str, ...]
    value: DatedValue


@dataclass(frozen=True)
class InputUsed:
    symbol: str
    origin: str
    """`given`, `calculated` or `parameter`."""
    detail: str
    """The file, the paragraphs, or the parameter's value."""


@dataclass(frozen=True)
class SecondOpinion:
    """A paragraph's Python implementation, run on the same inputs as the engine."""

    paragraph: str
    implementation: str
    sampled: int
    of: int
    disagreements: int
    example: str = ""


@dataclass(frozen=True)
class Concession:
    """Something that the tester chose, and that makes it easier for a result to conform."""

    kind: str
    """`tolerance`, for one that is wider than the default, or `parameter`, for a register's value overridden."""
    detail: str
    passing: int | None
    """How many results conform only because of it. None if that could not be worked out."""


@dataclass(frozen=True)
class Summary:
    subject: str
    """`F.4.3`, or the drafting file's name."""
    text: str
    """`the text after Mod_21_19`."""
    headline: str
    """The conclusion, in one plain sentence."""
    checks: int
    verdicts: Mapping[str, int]
    """By `Verdict`, leaving out those with no results."""
    keys: tuple[str, ...]
    """The results' key columns."""
    variables: tuple[VariableSummary, ...]
    explanations: tuple[Explanation, ...]
    provisions: tuple[ProvisionUsed, ...]
    parameters: tuple[ParameterUsed, ...]
    inputs: tuple[InputUsed, ...]
    second_opinions: tuple[SecondOpinion, ...]
    columns: tuple[Understood, ...]
    notes: tuple[str, ...]
    concessions: tuple[Concession, ...] = ()
    bindings: tuple[str, ...] = ()
    """How the tables were bound: `QM by unit and period`, `14 units in 3 participants`."""
    origins: tuple[Origin, ...] = ()
    knock_on: int = 0
    """How many results diverge only because they rest on an origin."""
    chain: tuple[Link, ...] = ()
    payments: Payments | None = None
    partitions: tuple[int, ...] = ()
    """How many results each has, if the check was cut. The results are numbered partition by partition."""

    @property
    def clean(self) -> bool:
        disputed = any(opinion.disagreements for opinion in self.second_opinions)
        return self.verdicts.get(Verdict.CONFORMS, 0) == self.checks and not disputed
