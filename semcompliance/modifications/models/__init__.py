from semcompliance.modifications.models.committee import AgendaItem, Event, Meeting, Vote
from semcompliance.modifications.models.delivery import ChangeRequest, Release
from semcompliance.modifications.models.proposal import (
    Attachment,
    EarlierVersion,
    Modification,
    Objective,
    Query,
    Status,
)

__all__ = [
    "AgendaItem",
    "Attachment",
    "ChangeRequest",
    "EarlierVersion",
    "Event",
    "Meeting",
    "Modification",
    "Objective",
    "Query",
    "Release",
    "Status",
    "Vote",
]
