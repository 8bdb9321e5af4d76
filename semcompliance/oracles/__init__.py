"""Suites of cases, their runs, the findings that come of them, and sign-off."""
