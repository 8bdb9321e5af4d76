"""A run's results, read from their file one page at a time."""

from datetime import datetime
from functools import partial
from math import isinf
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from calculations.exports.cells import as_read, flags_of
from calculations.verdicts.summary import Summary, Verdict
from semcompliance.oracles import replay
from semcompliance.oracles.models import Run
from semcompliance.oracles.readers import Reader
from semcompliance.oracles.results.columns import ROW
from semcompliance.oracles.results.comparison import Movement
from semcompliance.oracles.results.query import Query


@extend_schema_field({"type": ["number", "string"], "description": 'A number, or "undefined", "yes" or "no".'})
class Value(serializers.Field):
    def to_representation(self, value: float | str) -> float | str:
        return str(value) if isinstance(value, float) and isinf(value) else value


class ResultSerializer(serializers.Serializer):
    """Its verdict was reached in exact arithmetic. Its values are given as the nearest floats."""

    number = serializers.IntegerField(source=ROW)
    key = serializers.DictField(child=serializers.CharField())
    variable = serializers.CharField()
    paragraph = serializers.CharField(allow_null=True)
    code, expected = Value(allow_null=True), Value(allow_null=True)
    system, difference = Value(allow_null=True), Value(allow_null=True)
    verdict = serializers.ChoiceField([each.value for each in Verdict])
    explained_by = serializers.CharField(allow_null=True)


class MovedSerializer(serializers.Serializer):
    earlier, later = ResultSerializer(allow_null=True), ResultSerializer(allow_null=True)


def result(row: dict[str, Any], summary: Summary) -> dict[str, Any]:
    key = {name: _label(row[name]) for name in summary.keys if row[name]}
    return as_read(dict(row), flags_of(summary)) | {"key": key}


def _label(value: str | datetime) -> str:
    return timezone.localtime(value).isoformat(timespec="minutes") if isinstance(value, datetime) else value


class Matching:
    """The results that a query finds, as a paginator reads them."""

    def __init__(self, run: Run, query: Query, reader: Reader) -> None:
        self._summary, self._page = run.summary, partial(reader.page, run, query)

    def __len__(self) -> int:
        return self._page(0, 1).count

    def __getitem__(self, rows: slice) -> list[dict[str, Any]]:
        found = self._page(rows.start, max(rows.stop - rows.start, 1))
        return [result(row, self._summary) for row in found.rows]


class Moved:
    """The results that moved one way between two runs, in pairs, as a paginator reads them."""

    def __init__(self, earlier: Run, later: Run, movement: Movement, reader: Reader) -> None:
        self._runs = earlier, later
        self._numbers = reader.comparison(earlier, later).pairs[movement]

    def __len__(self) -> int:
        return len(self._numbers[0])

    def __getitem__(self, rows: slice) -> list[dict[str, Any]]:
        sides = []
        for run, numbers in zip(self._runs, (each[rows] for each in self._numbers), strict=True):
            found = {row[ROW]: result(row, run.summary) for row in replay.results(run).take(numbers[numbers >= 0])}
            sides.append([found.get(number) for number in numbers.tolist()])
        return [{"earlier": earlier, "later": later} for earlier, later in zip(*sides, strict=True)]
