from semcompliance.oracles.results.digest import digest_of
from tests.support.checks import bundled, check

STATEMENT = r"""
    X.1 $$CA_u = 3 \times QA_u$$

    X.2 $$CB_p = 100 \times \sum_{u \in p} CA_u$$
"""


def test_a_report_works_through_the_origin_before_the_larger_total_that_follows_from_it():
    outcome = check(STATEMENT, "unit,participant,QA,system CA\nG,P,1,3\nH,P,1,4", "participant,system CB\nP,700")
    digest = digest_of(outcome, outcome.results(), bundled())
    assert [row.variable for row in digest.largest] == ["CB", "CA"]
    assert [(row.variable, working.steps[0].value) for row, working in digest.worked] == [("CA", "3"), ("CB", "600")]
