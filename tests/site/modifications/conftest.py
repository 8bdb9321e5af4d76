import pytest

from tests.support.register import propose, reword


@pytest.fixture
def proposal(bundled):
    """Mod_02_26, raised, with no drafting."""
    return propose()


@pytest.fixture
def drafted(proposal):
    """The same, with "two figures" changed to "three figures" in E.4.2.1."""
    return reword(proposal)
