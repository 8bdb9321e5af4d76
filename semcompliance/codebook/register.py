"""The stored register, as the library's plain data."""

from typing import Any

from django.apps import apps
from django.db.models import Count, Max

from calculations.code.register import Register
from semcompliance.codebook.assembly import register_of
from semcompliance.codebook.models import Amendment, Baseline, Option, Subscript, UnitType, Version

_kept: dict[str, Register] = {}


def load_register() -> Register:
    """As it now stands, whichever process last changed it. Its entries are read and built once for each change."""
    state = _state()
    if (register := _kept.get(state)) is None:
        register = register_of(_rows)
        # One that changed while it was being read belongs to neither state.
        if _state() == state:
            _kept.clear()
            _kept[state] = register
    return register


def _state() -> str:
    """All that the register is made from: its small tables whole, and for its entries, the end of their history.

    Every change to a `Version` is recorded there, as the audit needs. The count notices one that commits late with an
    earlier time, and the time notices one that takes the place of a change that was rolled back.
    """
    history = Version.history.aggregate(changes=Count("history_id"), latest=Max("history_date"))
    tables = (
        Amendment.objects.values_list(),
        Baseline.objects.values_list("pk", "name", "published"),
        Option.objects.values_list("pk", "state"),
        UnitType.objects.values_list(),
        Subscript.objects.values_list(),
    )
    return repr([history, *(list(rows.order_by("pk")) for rows in tables)])


def _rows(model: str) -> list[Any]:
    return list(apps.get_model("codebook", model).objects.order_by("pk").values_list(named=True))
