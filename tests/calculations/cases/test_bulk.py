"""A large file's pieces, cut and read a column at a time, against Python's own `csv`, `Fraction` and `dict`."""

import csv
import io
import re
from fractions import Fraction
from random import Random

import pytest

from calculations.cases.cells import bulk_decimals, bulk_labels
from calculations.cases.cells.bulk_runs import runs_in
from calculations.cases.cells.numbers import Notation
from calculations.cases.formats import bulk
from calculations.cases.formats.sheet import Wanted
from calculations.cases.formats.texts import Texts
from calculations.engine.vector import Gap

BARE_DECIMAL = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)|")


def decimals(cells, mark="."):
    read = bulk_decimals.short_decimals(Texts.of(cells), Notation(mark))
    return None if read is None else [read[row] for row in range(len(cells))]


def exactly(cells):
    return [Fraction(cell) if cell else Gap.MISSING for cell in cells]


def any_decimal(random, most_before, most_after):
    before, after = ("".join(random.choices("00123456789", k=random.randint(1, n))) for n in (most_before, most_after))
    return random.choice(["", "", "-", "+"]) + random.choice([before, f"{before}.{after}", f".{after}", f"{before}."])


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("most_before", [1, 3, 7, 8, 9, 16])
def test_decimals_of_every_length_are_exact(mark, most_before):
    random = Random(most_before)
    for most_after in range(1, 18 - most_before):
        mixed = [any_decimal(random, most_before, most_after) for _ in range(60)] + [""]
        for cells in (mixed, *([cell, cell] for cell in mixed[:20])):
            assert decimals([cell.replace(".", mark) for cell in cells], mark) == exactly(cells)


@pytest.mark.parametrize("figure", ["7", "12.5", "-1234567", "12345678.9", "1234567890123.456"])
def test_a_stray_character_anywhere_is_never_taken_for_part_of_a_number(figure):
    for character in [*map(chr, range(128)), "é", "−", "１"]:
        for place in range(len(figure) + 1):
            cell = figure[:place] + character + figure[place:]
            for cells in ([cell], ["1", cell]):
                read = decimals(cells)
                assert read is None or (BARE_DECIMAL.fullmatch(cell) and read == exactly(cells)), cell


@pytest.mark.parametrize("cell", ["-", "+", ".", "-.", "9" * 19, "1,5", "1.2.3", "1.23456789.1"])
def test_what_is_no_bare_decimal_is_left_to_the_slower_reading(cell):
    assert decimals(["1.5", cell]) is None


def test_a_column_that_would_overflow_over_one_denominator_is_left_too():
    assert decimals(["123456789012", "0.12345678"]) is None


def test_a_late_digit_keeps_its_place_after_many_that_end_in_zeros():
    cells = ["500.000"] * 100 + ["500.001"]
    assert decimals(cells) == exactly(cells)


@pytest.mark.parametrize(
    ("cell", "is_a_numeral"), [("987654321", True), ("07", False), ("7.", False), ("-7", False), ("", False)]
)
def test_only_plainly_typed_numerals_are_numbered_as_such(cell, is_a_numeral):
    read = bulk_decimals.numerals(Texts.of(["12", cell]))
    assert (read and [read[0], read[1]]) == (["12", cell] if is_a_numeral else None)


@pytest.mark.parametrize("longest", [1, 7, 8, 9, 16, 31, 70])
def test_labels_are_told_apart_and_kept_in_the_order_of_their_first_rows(longest):
    random = Random(longest)
    labels = ["".join(random.choices("ab\0é", k=random.randint(0, longest))) for _ in range(1500)]
    cells = random.choices(labels, k=2000)
    coded = bulk_labels.coded(Texts.of(cells))
    assert list(coded.values) == list(dict.fromkeys(cells))
    assert [coded[row] for row in range(len(cells))] == cells


def in_runs(cells):
    """Long runs, with a lone cell at each end and between them."""
    random = Random(4)
    column = [cells[-1]]
    for cell in cells:
        column += [cell] * random.randint(400, 900) + [random.choice(cells)]
    return column


def test_a_decimal_that_repeats_the_one_above_is_read_as_it_would_be_alone():
    cells = in_runs(["500.00", "500.0", "-500.00", "", "0", "123456789.01", "123456789.02", "223456789.02", "5"])
    assert runs_in(Texts.of(cells))
    assert decimals(cells) == exactly(cells)


@pytest.mark.parametrize("odd", ["500.0O", "500.00\0", "5" * 70])
@pytest.mark.parametrize("row", [0, 777, 2999])
def test_one_odd_cell_does_not_hide_in_a_run(odd, row):
    cells = ["500.00"] * 3000
    cells[row] = odd
    coded = bulk_labels.coded(Texts.of(cells))
    assert decimals(cells) is None
    assert [coded[at] for at in range(len(cells))] == cells


def test_a_label_that_comes_back_in_a_later_run_keeps_its_code():
    cells = in_runs(["GU_400010", "GU_400011", "", "GU_400010", "GU_40001"])
    coded = bulk_labels.coded(Texts.of(cells))
    assert runs_in(Texts.of(cells))
    assert list(coded.values) == list(dict.fromkeys(cells))
    assert [coded[row] for row in range(len(cells))] == cells


def test_a_piece_is_cut_as_pythons_parser_cuts_it_or_not_at_all(monkeypatch):
    monkeypatch.setattr(bulk, "_STRETCH", 5)
    random, cut = Random(1), 0
    cells = ["", "1", "ab", "é"] * 6 + ['"a,b"', '""', '"c"'] * 2 + ['"a""b"', 'a"b', '"a"b', '"', '"a\nb"', ",", "\r"]
    for _ in range(3000):
        width, end = random.randint(1, 3), random.choice(["\n", "\r\n", "\r", "\r\r\n"])
        lines = [",".join(random.choices(cells, k=width)) for _ in range(4)]
        piece = end.join(lines) + random.choice([end, end, "\n", ""])
        wanted = Wanted(width, frozenset(random.sample(range(width), random.randint(1, width))))
        if read := bulk.parse_regular(piece.encode(), ",", wanted):
            cut += 1
            rows = [row or [""] * width for row in csv.reader(io.StringIO(piece, newline=""), strict=True)]
            assert {len(row) for row in rows} == {width}, piece
            for column, its_cells in read.columns.items():
                assert list(its_cells) == [row[column] for row in rows], piece
    assert cut > 500
