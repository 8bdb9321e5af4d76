import pytest

from tests.support import crowd

pytestmark = pytest.mark.any_database


def counts(client, pages):
    # The first visit may set off work that is kept for the later ones.
    return {page.address: [crowd.queries(client, page) for _ in range(2)][-1] for page in pages}


def test_no_page_makes_more_queries_as_the_data_grows(survey, site):
    client, pages = site("administrator"), crowd.steady_pages(survey.visits)
    crowd.add(1)
    few = counts(client, pages)
    crowd.add(3)
    many = counts(client, pages)
    assert not (grown := [f"{each}: {few[each]}, then {many[each]}" for each in few if many[each] > few[each]]), grown
