import pytest
from lxml import html

from semcompliance.reports import pdf
from tests.support.runs import NOT_UPDATED, content, run


@pytest.fixture
def behind(bundled, tester):
    return run(tester, NOT_UPDATED)


@pytest.fixture
def printed(viewer_client, monkeypatch):
    """`printed(address)` gives a report's words without laying it out, which takes seconds."""
    monkeypatch.setattr(pdf, "render", str.encode)

    def words(address, **query):
        page = html.fromstring(content(viewer_client.get(address, query)).decode())
        return " ".join(" ".join(page.body.itertext()).split())

    return words
