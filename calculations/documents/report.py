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
    meeting, meeting_date = _deciding_meeting(text)
    return Report(
        issued=values.find_date(text[:600]),
        meeting=meeting,
        meeting_date=meeting_date,
        votes=tuple(map(_vote, _SEATED_VOTE.finditer(text))),
        recommendation=outcome[1].lower() if outcome else "",
        unanimous=bool(outcome and (outcome[2] or "").lower() == "unanimous"),
    )


def fields_in_sentences(text: str) -> dict[str, str]:
    """What the report's own sentences say, for one that comes without its form."""
    matches = {"proposer": _RAISED.search(text), "received": _RECEIVED.search(text), "drafting": _DRAFTING.search(text)}
    return {label: match[1] for label, match in matches.items() if match}


def _vote(match: re.Match[str]) -> Vote:
    word = (match["vote"] or match["bare"]).lower()
    seat = " ".join((match["seat"] or UNKNOWN_SEAT).split())
    return Vote(seat, next(choice for choice in VOTES if choice.startswith(word)))


def _deciding_meeting(text: str) -> tuple[int | None, date | None]:
    """The last meeting said to have voted or, failing that, the last that is mentioned."""
    mentions = list(_MEETING.finditer(text))
    with_a_vote = list(filter(_follows_a_vote, mentions))
    number = max((int(mention[1]) for mention in with_a_vote or mentions), default=None)
    for mention in mentions:
        if int(mention[1]) == number and (dated := values.DATE.match(text, mention.end())):
            return number, values.find_date(dated[0])
    return number, None


def _follows_a_vote(meeting: re.Match[str]) -> bool:
    """As in "voted on at Meeting 95"."""
    words_before = meeting.string[max(meeting.start() - 60, 0) : meeting.start()]
    return re.search(r"\bvote[^.\d]*$", words_before) is not None
