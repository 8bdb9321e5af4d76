import math
import random
from datetime import UTC, date, datetime, timedelta
from functools import partial
from io import BytesIO
from itertools import pairwise
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa
import pytest

from semcompliance.oracles.results import columns, layout, store
from semcompliance.oracles.results.query import Query
from semcompliance.oracles.results.store import Results
from semcompliance.oracles.results.tiles import tile_of

DUBLIN = ZoneInfo("Europe/Dublin")


def made_up(count):
    pick = random.Random(7)
    return [
        {
            "unit": pick.choice(["GU_1", "GU_2", "SU_3"]),
            "period": datetime(2024, 6, 1, tzinfo=UTC) + timedelta(minutes=30 * (number // 3)),
            "band": str(pick.randint(1, 12)),
            "variable": pick.choice(["QMLF", "QAOLF"]),
            "paragraph": pick.choice(["F.4.3.2", None]),
            "code": pick.choice([float(pick.randint(-50, 50)), math.nan]),
            "expected": None,
            "system": float(pick.randint(-50, 50)),
            "difference": pick.choice([float(pick.randint(-900, 900)), None]),
            "verdict": pick.choice(["conforms", "conforms", "system_diverges"]),
            "explained_by": "",
        }
        for number in range(count)
    ]


def stored(rows, folder, edges=()):
    """Whole, or in partitions that meet at these rows."""
    table = pa.Table.from_pylist(rows)
    table = table.set_column(table.column_names.index("expected"), "expected", pa.nulls(len(rows), pa.float64()))
    table = table.set_column(0, "unit", table["unit"].dictionary_encode())
    paths, leading = [], []
    for start, stop in pairwise([0, *edges, len(rows)]):
        paths.append(folder / f"every from {start}")
        leading.append(BytesIO())
        with paths[-1].open("wb") as every:
            layout.write(table[start:stop], every, leading[-1], len(edges) + 1)
    with (folder / "leading").open("wb") as index:
        layout.join(leading, index) if edges else index.write(leading[0].getvalue())
    return Results([partial(Path, path) for path in paths], folder / "leading")


@pytest.fixture(scope="module")
def rows():
    return made_up(40_000)


@pytest.fixture(scope="module", params=[(), (9_000, 9_100, 30_000)], ids=["whole", "cut"])
def results(request, rows, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(layout, "MOST_FAILING_HELD", 1_000)
        return stored(rows, tmp_path_factory.mktemp("results"), request.param)


def in_order(rows, numbers, by, descending):
    """A plain sort of every row, with blank and undefined values last."""
    known = [each for each in numbers if rows[each][by] is not None and rows[each][by] == rows[each][by]]
    rest = sorted(set(numbers) - set(known))
    return (
        sorted(known, key=lambda each: (int if by == "band" else lambda x: x)(rows[each][by]), reverse=descending)
        + rest
    )


@pytest.mark.parametrize("by", ["unit", "period", "band", "code", "expected", "difference"])
@pytest.mark.parametrize("descending", [False, True])
@pytest.mark.parametrize("start", [0, 200, 240, 6_000])
def test_any_page_is_that_of_a_plain_sort(rows, results, by, descending, start):
    wanted = [n for n, row in enumerate(rows) if row["variable"] == "QMLF" and row["verdict"] == "system_diverges"]

    found = results.page(Query("QMLF", verdicts=("system_diverges",), sort=by, descending=descending), start, 50)

    assert found.count == len(wanted)
    assert [row["row"] for row in found.rows] == in_order(rows, wanted, by, descending)[start : start + 50]
    assert [row["system"] for row in found.rows] == [rows[row["row"]]["system"] for row in found.rows]


def test_the_largest_divergences_come_first(rows, results):
    diverging = [n for n, row in enumerate(rows) if row["verdict"] != "conforms"]
    largest = sorted(diverging, key=lambda n: -abs(rows[n]["difference"] or 0))[:50]

    assert [row["row"] for row in results.page(Query(), 0, 50).rows] == largest


def test_early_pages_do_not_read_the_file_of_every_row(rows, tmp_path):
    results = stored(rows, tmp_path)
    (tmp_path / "every from 0").unlink()

    assert results.page(Query(verdicts=("conforms",), sort="system", descending=True), 200, 50).rows[0]["system"] == 50


def test_a_cut_runs_index_has_every_divergence_and_only_a_long_search_is_slow(rows, tmp_path, monkeypatch):
    results = stored(rows, tmp_path, [20_000])
    for path in tmp_path.glob("every*"):
        path.unlink()
    monkeypatch.setattr(store, "MOST_TILES_AT_ONCE", 3)
    diverging = [n for n, row in enumerate(rows) if row["verdict"] != "conforms"]
    conforming = [n for n, row in enumerate(rows) if row["verdict"] == "conforms"]
    by_size = sorted(diverging, key=lambda n: -abs(rows[n]["difference"] or 0))
    start = len(diverging) - 25

    assert [row["row"] for row in results.page(Query(), start, 50).rows] == by_size[-25:] + conforming[:25]
    assert [results.is_slow(Query(), first, 50) for first in (start, start + 250)] == [False, True]
    assert not results.is_slow(Query(day=(date(2024, 6, 3), DUBLIN)), 0, 50)


def test_a_key_is_found_whatever_its_letter_case(rows, results):
    assert results.page(Query(find="su_"), 0, 50).count == sum(row["unit"] == "SU_3" for row in rows)


def test_a_day_runs_from_irish_midnight(results):
    found = results.page(Query(day=(date(2024, 6, 3), DUBLIN), sort="period"), 0, 50)

    assert found.count == 48 * 3
    assert found.rows[0]["period"] == datetime(2024, 6, 2, 23, tzinfo=UTC)


def test_a_filter_that_matches_nothing_gives_an_empty_page(results):
    assert results.page(Query(find="nobody"), 0, 50) == store.Found(0, [])
    assert results.page(Query(variable="PRS"), 0, 50) == store.Found(0, [])


@pytest.mark.parametrize("size", [1, 50], ids=["going back for the rows", "reading whole tiles"])
@pytest.mark.parametrize("find", ["", "gu_2"])
def test_a_filter_on_the_keys_gives_the_page_of_a_plain_sort(rows, results, size, find):
    day = date(2024, 10, 17)
    on_the_day = (n for n, row in enumerate(rows) if row["period"].astimezone(DUBLIN).date() == day)
    wanted = [n for n in on_the_day if find in rows[n]["unit"].lower()]
    query = Query(find=find, day=(day, DUBLIN), sort="system")

    found = results.page(query, 3, size)

    assert found.count == len(wanted)
    assert [row["row"] for row in found.rows] == in_order(rows, wanted, "system", False)[3 : 3 + size]
    assert pa.concat_tables(results.matching(query))["system"].to_pylist() == [rows[n]["system"] for n in wanted]


def test_rows_come_back_under_their_own_numbers(rows, results):
    assert results.table()["system"].to_pylist() == [row["system"] for row in rows]
    assert [row["period"] for row in results.take(np.array([39_999, 7]))] == [rows[39_999]["period"], rows[7]["period"]]


def test_a_tile_is_passed_over_only_if_it_cannot_match():
    noon = datetime(2024, 6, 1, 12, tzinfo=UTC)
    tile = tile_of(pa.table({"unit": ["GU_1", "GU_2"], "period": [noon, noon + timedelta(hours=1)]}))
    hour = timedelta(hours=1)

    assert [tile.may_hold(text, None) for text in ("", "u_2", "GU_3")] == [True, True, False]
    assert [tile.may_hold("", (noon + n * hour, noon + (n + 1) * hour)) for n in range(-1, 3)] == [
        False,
        True,
        True,
        False,
    ]


def test_a_replay_may_differ_by_a_floats_error_in_a_large_total_but_not_by_a_hundredth_of_a_cent():
    exact = pa.table({"code": [-4885006.473564748] * 2, "difference": [24.999964747883226] * 2})
    replayed = pa.table({"code": [-4885006.473564749, -4885006.4736647], "difference": [24.99996474850923, 25.0000647]})

    for name in ("code", "difference"):
        assert columns.same_values(exact, replayed, name).tolist() == [True, False]
