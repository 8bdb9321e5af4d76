"""A row for each result, as an Arrow table."""

import numpy as np
import pyarrow as pa

from calculations.cases.arrays import strings, to_arrow
from calculations.code.calendar import PERIODS
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.frames import Frame
from calculations.engine.index import Index
from calculations.engine.tables import UNKNOWN, Tables
from calculations.engine.vector import Gap, Integers, Vector
from calculations.verdicts.judging import VERDICTS, Judged, Results
from calculations.verdicts.summary import FOLLOWS, KNOCK_ON, ORIGIN


def results_of(judged: Judged) -> pa.Table:
    """Row n is result n. Values are floats, for showing and sorting: null is blank, and NaN is undefined."""
    return pa.concat_tables(_table(judged, results) for results in judged.results.values()).unify_dictionaries()


def _table(judged: Judged, results: Results) -> pa.Table:
    rules = judged.outline.rules[results.target.variable]
    difference = vectors.binary("-", results.observed, results.code)
    causes = [explanation.cause for explanation in judged.explanations]
    explained_by = results.explained_by
    # A position in [ORIGIN, KNOCK_ON], or -1 for a result that does not diverge.
    traced = results.diverging.astype(np.int8) - 1
    if len(following := judged.knock_ons.get(results.variable, np.zeros(0, int))):
        traced[following] = 1
        explained_by = explained_by.copy()
        explained_by[following[explained_by[following] < 0]] = len(causes)
    columns = {
        **{key: _key(judged.tables, results.frame, key) for key in judged.keys},
        "variable": _words(np.zeros(results.frame.size, np.int32), [results.variable]),
        "paragraph": _words(results.rules, [rule.provision.label for rule in rules]),
        "code": _numbers(results.code),
        "expected": _numbers(results.claims.expected),
        "system": _numbers(results.claims.system),
        "difference": to_arrow(difference.floats(), mask=~difference.is_number),
        "verdict": _words(results.verdicts, [verdict.value for verdict in VERDICTS]),
        "explained_by": _words(explained_by, [*causes, FOLLOWS]),
        "traced": _words(traced, [ORIGIN, KNOCK_ON]),
    }
    return pa.table(columns)


def _numbers(values: Vector) -> pa.Array:
    return to_arrow(values.floats(), mask=values.has(Gap.MISSING))


def _words(positions: Integers, words: list[str]) -> pa.Array:
    """A negative position is the empty string."""
    distinct = {word: position for position, word in enumerate(dict.fromkeys([*words, ""]))}
    codes = np.array([distinct[word] for word in (*words, "")], np.int32)
    return pa.DictionaryArray.from_arrays(to_arrow(codes[np.maximum(positions, -1)]), strings(list(distinct)))


def _key(tables: Tables, frame: Frame, key: str) -> pa.Array:
    values = frame[key] if key in frame.keys else np.full(frame.size, UNKNOWN)
    if key in PERIODS and tables.is_dated(key):
        return to_arrow(values.astype(np.int64) * 60_000, pa.timestamp("ms", "UTC"), mask=values == UNKNOWN)
    index = Index([values], frame.size)
    return _words(index.group, [tables.label(key, value) for value in values[index.first].tolist()])
