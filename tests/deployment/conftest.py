import os

import pytest

from tests.support import postgres


@pytest.fixture(scope="session")
def new_postgres():
    """`new_postgres()` is the URL of an empty database."""
    if not postgres.programs() and not os.environ.get("CI"):
        pytest.skip("PostgreSQL is not installed")
    with postgres.cluster() as new_database:
        yield new_database
