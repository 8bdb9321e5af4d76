from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support import crowd
from tests.support.crawl import HTMX

A_FEW_FOR_EACH_KIND_OF_RECORD_SHOWN = {"accounts:audit", "accounts:history"}


def counts(client, visits):
    found = {}
    for visit in visits:
        address, headers = visit.address, HTMX if visit.part else {}
        # The first visit may set off work that is kept for the later ones.
        client.get(address, headers=headers)
        connection.queries_log.clear()
        with CaptureQueriesContext(connection) as queries:
            assert client.get(address, headers=headers).status_code == 200, address
        found[address] = len(queries)
    return found


def test_no_page_makes_more_queries_as_the_data_grows(survey, site):
    client = site("administrator")
    pages = [each for each in survey.visits if each.kind == "text/html" and each.status == 200 and not each.download]
    visits = [each for each in pages if each.route not in A_FEW_FOR_EACH_KIND_OF_RECORD_SHOWN]
    crowd.add(1)
    few = counts(client, visits)
    crowd.add(3)
    many = counts(client, visits)
    assert not (grown := [f"{each}: {few[each]}, then {many[each]}" for each in few if many[each] > few[each]]), grown
