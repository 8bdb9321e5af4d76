"""The faults that are planted, each with the words that a right cause for it has."""

from dataclasses import dataclass
from random import Random

ONE_AMOUNT, MANY_AMOUNTS, FACTOR = "one amount", "many amounts", "a factor"
SIGN, SWAP = "one member's sign", "two members swapped"
HOUR, MEGAWATTS, STALE, SLIP = "an hour out", "MW for MWh", "an old parameter", "a slip"

PARAGRAPHS = {
    "QADJ": "Y.1.1",
    "CIMB": "Y.1.2",
    "CPREMIUM": "Y.1.3",
    "CTEST": "Y.1.4",
    "CSHORT": "Y.2.1",
    "CCAP": "Y.2.2",
    "CRUN": "Y.2.3",
    "CPOOL": "Y.3.1",
    "CSHARE": "Y.3.2",
    "CDAY_ud": "Y.4.1",
    "CDAY_pd": "Y.4.2",
    "CFEE": "Y.5.1",
    "CDOC": "Y.5.2",
}
# No cause is right for an arbitrary amount.
_WORDS = {
    ONE_AMOUNT: "",
    MANY_AMOUNTS: "",
    FACTOR: "times too",
    SIGN: "sign reversed, for",
    SWAP: "swapped between",
    HOUR: "an hour before",
    MEGAWATTS: "as if MW were",
    STALE: "still at the value",
}
_SLIPS = {
    "QADJ": "÷ for ×",
    "CIMB": "+ for −",
    "CPREMIUM": "limit 0 not",
    "CTEST": "limit 0 not",
    "CSHORT": "Max for Min",
    "CCAP": "not applied",
    "CRUN": "never to hold",
    "CSHARE": "limit 0 not",
    "CDAY_ud": "CTEST left out",
    "CFEE": "limit 0 not",
    "CDOC": "CFEE left out",
}
_ANYWHERE = (ONE_AMOUNT, MANY_AMOUNTS, FACTOR, SIGN, SWAP)
# A factor in a recurrence would compound at every step, to amounts that no system could print.
_IN_A_RECURRENCE = (ONE_AMOUNT, MANY_AMOUNTS, SIGN, SWAP, SLIP)
_KINDS = {
    "QADJ": (*_ANYWHERE, MEGAWATTS, STALE, SLIP),
    "CIMB": (*_ANYWHERE, HOUR, MEGAWATTS, SLIP),
    "CPREMIUM": (*_ANYWHERE, HOUR, MEGAWATTS, SLIP),
    "CTEST": (*_ANYWHERE, STALE, MEGAWATTS, SLIP),
    "CSHORT": (*_ANYWHERE, HOUR, SLIP),
    "CCAP": _IN_A_RECURRENCE,
    "CRUN": _IN_A_RECURRENCE,
    "CPOOL": (ONE_AMOUNT, MANY_AMOUNTS, FACTOR),
    "CSHARE": (*_ANYWHERE, SLIP),
    "CDAY_ud": (*_ANYWHERE, SLIP),
    "CDAY_pd": _ANYWHERE,
    "CFEE": (*_ANYWHERE, MEGAWATTS, SLIP),
    "CDOC": (*_ANYWHERE, SLIP),
}


@dataclass(frozen=True)
class Fault:
    variable: str
    kind: str

    @classmethod
    def drawn(cls, random: Random) -> "Fault":
        variable = random.choice(list(PARAGRAPHS))
        return cls(variable, random.choice(_KINDS[variable]))

    @property
    def right_words(self) -> str:
        return _SLIPS[self.variable] if self.kind == SLIP else _WORDS[self.kind]

    def is_named_by(self, cause: str) -> bool:
        return bool(self.right_words) and cause.startswith(PARAGRAPHS[self.variable]) and self.right_words in cause
