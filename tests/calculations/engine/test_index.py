"""Rows found by their keys, against a dictionary."""

from itertools import product
from random import Random

import numpy as np
import pytest

from calculations.engine import long_columns
from calculations.engine.index import Index

EVERY_KEY = list(product(range(3), range(600, 720, 30), (7, 10**8)))
SHAPES = {
    "a full grid in order": lambda random: EVERY_KEY,
    "a full grid shuffled": lambda random: random.sample(EVERY_KEY, len(EVERY_KEY)),
    "as many rows, with one twice": lambda random: [*EVERY_KEY[:5], *EVERY_KEY[4:5], *EVERY_KEY[6:]],
    "sparse and in order": lambda random: sorted(random.sample(EVERY_KEY, 9)),
    "repeats": lambda random: random.choices(EVERY_KEY, k=60),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("in_blocks", [False, True])
def test_each_key_finds_its_first_row_and_no_other_key_finds_any(shape, in_blocks, monkeypatch):
    if in_blocks:
        monkeypatch.setattr(long_columns, "LEAST_ROWS", 4)
        monkeypatch.setattr(long_columns, "BLOCK_ROWS", 5)
    rows = SHAPES[shape](Random(1))
    sought = list(product(range(-1, 4), range(570, 760, 15), (6, 7, 10**8)))
    index = Index(list(np.array(rows, np.int32).T), len(rows))

    found = index.rows_of(list(np.array(sought, np.int32).T), len(sought))

    assert found.tolist() == [rows.index(key) if key in rows else -1 for key in sought]
    assert index.sizes.tolist() == [rows.count(key) for key in sorted(set(rows))]
