import pytest

from tests.support.runs import NOT_UPDATED, run


@pytest.fixture
def behind(bundled, tester):
    """A run in which the system still follows the text before Mod_21_19, in two results of three."""
    return run(tester, NOT_UPDATED)
