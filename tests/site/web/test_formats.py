from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.template import Context, Template


@pytest.mark.parametrize(
    ("expression", "value", "written"),
    [
        ("x", date(2019, 12, 5), "5 December 2019"),
        ("x|day", "2019-12-05", "5 December 2019"),
        ("x|day", datetime(2024, 6, 30, 23, 30, tzinfo=UTC), "1 July 2024"),
        ("x|moment", datetime(2024, 6, 30, 23, 30, tzinfo=UTC), "1 July 2024, 00:30"),
        ("x|day", None, "–"),
        ("x|figure", 1234567, "1,234,567"),
        ("x|figure", 0.1 + 0.2, "0.3"),
        ("x|figure", 1e-7, "0.0000001"),
        ("x|figure", Decimal("-1234.50"), "−1,234.50"),
        ("x|figure:2", 0.125, "0.13"),
        ("x|figure:2", -0.001, "0.00"),
        ("x|figure", 0, "0"),
        ("x|figure", float("nan"), "undefined"),
        ("x|figure", None, "–"),
        ("x|counted:'result'", 1200, "1,200 results"),
    ],
)
def test_dates_and_figures_are_written_as_in_ireland(expression, value, written):
    assert Template(f"{{{{ {expression} }}}}").render(Context({"x": value})) == written
