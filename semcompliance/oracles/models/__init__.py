from semcompliance.oracles.models.appraisals import Appraisal, Retest, Weighing
from semcompliance.oracles.models.findings import Comment, Finding
from semcompliance.oracles.models.manual import ManualResult, ManualTest
from semcompliance.oracles.models.runs import Reliance, Run, Step
from semcompliance.oracles.models.signoff import Acceptance, SignOff, Waiver
from semcompliance.oracles.models.suites import RememberedColumn, StoredFile, Suite, SuiteVersion

__all__ = [
    "Acceptance",
    "Appraisal",
    "Comment",
    "Finding",
    "ManualResult",
    "ManualTest",
    "Reliance",
    "RememberedColumn",
    "Retest",
    "Run",
    "SignOff",
    "Step",
    "StoredFile",
    "Suite",
    "SuiteVersion",
    "Waiver",
    "Weighing",
]
