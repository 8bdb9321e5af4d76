"""What a Final Recommendation Report adds to the form in its appendix: the meeting, the votes and the outcome."""

import re
from dataclasses import dataclass
from datetime import date

from calculations.documents import values

VOTES = ("approve", "reject", "abstain")
UNKNOWN_SEAT = "Seat not stated"

_TITLE = re.compile(r"^[ \t\v]*(?:final\s*)?recommendation\s*report\b", re.IGNORECASE | re.MULTILINE)
_MEETING = re.compile(r"\bmeeting\s*(?:no\.?\s*)?(\d{1,3})(?![\d/])(?:[\s,–—-]|\(|held|on|the|of)*", re.IGNORECASE)
_VOTE = r"(?P<vote>approve|reject|abst)(?:e?d|ain(?:ed)?|ention)?"
_SEAT = r"(?:(?:supplier|generator|assetless|dsu|demand side|flexible|renewable|storage)[ a-z]{0,25}?|\b[a-z]{2,20} )"
_SEATED_VOTE = re.compile(
    rf"(?P<seat>{_SEAT}(?:member|alternate))(?:\s*\(chair\))?[\s,:|-]*{_VOTE}\b(?-i:(?! [a-z]))"
    rf"|(?:^|\t) *{_VOTE.replace('<vote>', '<bare>')} *$",
    re.IGNORECASE | re.MULTILINE,
)
_RECOMMENDED = re.compile(
    r"recommended\s+for\s+(approval|rejection)(?:[\s–—-]*(?:by\s+)?(unanimous|majority))?", re.IGNORECASE
)
_RAISED = re.compile(r"\braised\s+by\s+(?:the\s+)?(.{2,80}?)(?:,|\.\s|\s+and\s+(?:was\s+)?received|\s+on\s)")
_RECEIVED = re.compile(r"\breceived\s+by\s+the\s+Secretariat\s+on\s+(.{6,40})", re.DOTALL)
_DRAFTING = re.compile(
    r"^[\d. \t]*proposed legal drafting *\n(.*?)(?=^[\d. \t]*(?:legal review|implementation timescale) *$|\Z)",
    re.IGNORECASE | re.MULTILINE | re.DOTALL,
)


@dataclass(frozen=True)
class Vote:
    seat: str
    choice: str


@dataclass(frozen=True)
class Report:
    issued: date | None = None
    meeting: int | None = None
    meeting_date: date | None = None
    votes: tuple[Vote, ...] = ()
    recommendation: str = ""
    """`approval` or `rejection`."""
    unanimous: bool = False

    @property
    def tally(self) -> dict[str, int]:
        return {choice: sum(vote.choice == choice for vote in self.votes) for choice in VOTES}


def is_report(text: str) -> bool:
    return _TITLE.search(text[:3000]) is not None


def read_report(text: str) -> Report:
    outcome = _RECOMMENDED.search(text)
    meeting, held = _deciding_meeting(text)
    return Report(
        issued=values.find_date(text[:600]),
        meeting=meeting,
        meeting_date=held,
        votes=tuple(map(_vote, _SEATED_VOTE.finditer(text))),
        recommendation=outcome[1].lower() if outcome else "",
        unanimous=bool(outcome and (outcome[2] or "").lower() == "unanimous"),
    )


def told_fields(text: str) -> dict[str, str]:
    """What the report's own sentences say, for one that comes without its form."""
    found = {"proposer": _RAISED.search(text), "received": _RECEIVED.search(text), "drafting": _DRAFTING.search(text)}
    return {label: match[1] for label, match in found.items() if match}


def _vote(match: re.Match[str]) -> Vote:
    word = (match["vote"] or match["bare"]).lower()
    return Vote(
        " ".join((match["seat"] or UNKNOWN_SEAT).split()), next(each for each in VOTES if each.startswith(word))
    )


def _deciding_meeting(text: str) -> tuple[int | None, date | None]:
    """The last meeting said to have voted or, failing that, the last that is mentioned."""
    mentions = list(_MEETING.finditer(text))
    voted = [each for each in mentions if re.search(r"\bvote[^.\d]*$", text[max(each.start() - 60, 0) : each.start()])]
    number = max((int(each[1]) for each in voted or mentions), default=None)
    dates = (values.DATE.match(text, each.end()) for each in mentions if int(each[1]) == number)
    return number, next((values.find_date(each[0]) for each in dates if each), None)
