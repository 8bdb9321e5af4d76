from semcompliance.oracles.models.findings import Comment, Finding
from semcompliance.oracles.models.runs import Reliance, Run
from semcompliance.oracles.models.signoff import SignOff, Waiver
from semcompliance.oracles.models.suites import RememberedColumn, StoredFile, Suite, SuiteVersion

__all__ = [
    "Comment",
    "Finding",
    "Reliance",
    "RememberedColumn",
    "Run",
    "SignOff",
    "StoredFile",
    "Suite",
    "SuiteVersion",
    "Waiver",
]
