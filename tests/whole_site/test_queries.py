from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support import crowd

A_FEW_FOR_EACH_KIND_OF_RECORD_SHOWN = {"accounts:audit", "accounts:history"}


def counts(client, addresses):
    found = {}
    for address in addresses:
        connection.queries_log.clear()
        with CaptureQueriesContext(connection) as queries:
            assert client.get(address).status_code == 200, address
        found[address] = len(queries)
    return found


def test_no_page_makes_more_queries_as_the_data_grows(survey, site):
    client = site("administrator")
    pages = [each for each in survey.visits if each.kind == "text/html" and each.status == 200 and not each.download]
    addresses = [each.address for each in pages if each.route not in A_FEW_FOR_EACH_KIND_OF_RECORD_SHOWN]
    crowd.add(1)
    few = counts(client, addresses)
    crowd.add(3)
    many = counts(client, addresses)
    assert not (grown := [f"{each}: {few[each]}, then {many[each]}" for each in few if many[each] > few[each]]), grown
