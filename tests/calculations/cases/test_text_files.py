import subprocess
import sys
from fractions import Fraction

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from calculations.cases import limits
from calculations.cases.formats import text
from calculations.cases.interface import ReadOptions
from calculations.cases.read import read_cases
from calculations.faults import Refusal
from tests.calculations.cases.support import BLANK, LOSSES, PRICES, SHARED, contents, needs_shared, values

CLEAN = "case,QM\nÁth,1.5\nb,-2\n"
MEANT = {"QM": {"case Áth": 1.5, "case b": -2}}
SEEDED = settings(derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end(read, encoding, end):
    assert contents(read(CLEAN.replace("\n", end).encode(encoding))) == MEANT


@pytest.mark.parametrize(
    "content",
    [
        "case;QM\nÁth;1,5\nb;-2",
        "case\tQM\nÁth\t1,5\nb\t-2\n",
        "case|QM\nÁth|1.5\nb|-2\n",
        "sep=;\ncase;QM\nÁth;1.5\nb;-2\n",
        "Tests, of losses, for L\ncase;QM, MWh\nÁth;1,5\nb;-2\n",
        "case, \tQM\nÁth, \t1.5\nb, \t-2\n",
        '"case" , "QM"\n "Áth" , "1.5"\n="b",-2\n',
        "\n,,,\n,case,,QM\n,Áth,,1.5\n,,,\n \n,b,,-2\n\n\n",
        "case,QM\nÁth,1.5,\nb,-2,\n",
        'case,QM,comment\nÁth,1.5,"two\nlines, ""quoted"""\nb,-2\n',
        'case,QM,comment\nÁth,1.5,a 5" pipe\nb,-2,\n',
        "case,QM\n# exports\nÁth,1.5\n\nNegative flows,\nb,-2\n(2 rows affected)\n\x1a",
        "case,QM\nÁth,1.5\n\ufeffcase,QM\nb,-2\n",
        "case,QM\nA\u0301th,1.5\n\u200bb\xa0,-2\n",
    ],
)
def test_files_as_they_are_saved(read, content):
    assert contents(read(content)) == MEANT


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "The file is empty"),
        (",,\n \n", "empty"),
        ("case,QM\n", "empty below its header"),
        ("case,QM,FCLAF\na,1,250,0.97\n", "row 2: The row has 4 cells, but the header has 3"),
        ("case,QM,FCLAF\na,1,\nb,2,\nc,1,250,\n", "row 4: The row has 4 cells"),
        ("case,QM,FCLAF\na,1,0.97\nb,0.97\n", "row 3: The row has 2 cells"),
        ('case,QM,comment\na,1,"open\nb,2,\n', "row 2: A quotation mark opens"),
        ('case,QM,comment\na,1,"open\nb,2,"again\n', "row 2: A quotation mark opens"),
        (CLEAN.encode("utf-16")[:-1], "damaged or cut short"),
        ("<html><p>Sign in</p></html>", "is a web page"),
        ("case,QM\na, € -   \n", "a dash for zero"),
        ('case,QM\na,1.5\nb,"1,25"\n', 'row 3, column QM: "1,25" has a decimal comma'),
        ("unit,Run,QM\nU,1,1\nU,2,2\n", 'If "Run" does that, map it to a key'),
        (b"%PDF-1.7", "is a PDF"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "NUL bytes"),
    ],
)
def test_a_file_whose_cells_cannot_be_placed_is_refused(refusal, content, said):
    assert said in refusal(content)


def test_a_file_that_is_not_there_is_refused(refusal, tmp_path):
    assert "absent.csv: The file cannot be opened" in refusal(tmp_path / "absent.csv")


def many(cells, delimiter=",", end="\n"):
    return end.join([f"unit{delimiter}QM", *(f"U{n}{delimiter}{cell}" for n, cell in enumerate(cells))]) + end


@pytest.mark.usefixtures("small_pieces")
class TestLargeFiles:
    @SEEDED
    @given(
        st.lists(
            st.tuples(st.integers(-(10**20), 10**20) | st.integers(-999, 999), st.integers(0, 18)),
            min_size=1,
            max_size=6,
        ),
        st.sampled_from([".", ","]),
        st.sampled_from(["\n", "\r\n", "\r"]),
    )
    def test_every_decimal_is_exact(self, read, numbers, mark, end):
        numbers = [(5, 1)] * 40 + [number for number in numbers for _ in range(25)]
        padded = [(f"{abs(digits):0{places + 1}}", places, "-" * (digits < 0)) for digits, places in numbers]
        cells = [
            f"{sign}{figure[:-places]}{mark}{figure[-places:]}" if places else sign + figure
            for figure, places, sign in padded
        ]
        cases = read(many(cells, ";", end))
        assert values(cases.tables.inputs["QM"]) == [Fraction(digits, 10**places) for digits, places in numbers]

    @settings(SEEDED, max_examples=120)
    @given(st.text('0123456789.,-+e %("', max_size=7), st.sampled_from([",", ";"]))
    def test_any_cell_is_read_in_bulk_as_it_is_alone(self, read, monkeypatch, cell, delimiter):
        def outcome(first_piece):
            monkeypatch.setattr(text, "FIRST_PIECE", first_piece)
            try:
                return contents(read(many([*(f"{n}{'.,'[delimiter == ';']}5" for n in range(60)), cell, 1], delimiter)))
            except Refusal as refusal:
                return refusal.faults[0].place.row

        assert outcome(200) == outcome(10**6)

    def test_decimals_that_share_a_float_are_told_apart(self, read):
        cells = ["0.1"] * 100 + ["0.10000000000000001", "9007199254740993", "1e-30"]
        assert values(read(many(cells)).tables.inputs["QM"]) == list(map(Fraction, cells))

    def test_irregular_cells_among_plain_ones(self, read):
        cells = ["1.5"] * 100 + [" 2 ", "", '"1,250.5"', "(3)", "€4"]
        assert values(read(many(cells)).tables.inputs["QM"])[100:] == [2, BLANK, 1250.5, -3, 4]

    @pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
    def test_a_bad_cell_is_named_by_its_row_past_blank_rows_and_long_cells(self, refusal, encoding):
        rows = [f'é{n},{"ten" if n == 280 else n},"two\r\nlines"' if n % 50 else "" for n in range(300)]
        said = refusal("\r\n".join(["unit,QM,comment", *rows]).encode(encoding))
        assert said.splitlines()[::3] == ['a.csv, row 282, column QM: "ten" is not a number.']

    def test_a_quotation_left_open_does_not_swallow_rows(self, refusal):
        rows = [f"U{n},1,{chr(34) * (n in (200, 203))}x" for n in range(300)]
        assert "row 202: A quotation mark opens" in refusal("\n".join(["unit,QM,comment", *rows]))

    def test_files_joined_end_to_end_keep_their_row_numbers(self, refusal):
        parts = ["\ufeffunit,QM\r\n" + "".join(f"U{part}_{n},1\r\n" for n in range(99)) for part in range(4)]
        said = refusal("".join(parts) + "V,ten\r\n")
        assert said.splitlines()[::3] == ['a.csv, row 401, column QM: "ten" is not a number.']

    def test_a_long_table(self, read):
        rows = [row for n in range(100) for row in (f"U{n},QM,{n},", f"U{n},QMLF,,-{n}")]
        found = contents(read("\n".join(["unit,variable,value,system", *rows, ",FCLAF,2,"])))
        assert found["QM"] == {f"unit U{n}": n for n in range(100)}
        assert found["system QMLF"] == {f"unit U{n}": -n for n in range(100)}
        assert found["FCLAF"] == {"": 2}

    def test_progress_rises_and_can_cancel(self, saved):
        seen = []

        def progress(stage, fraction):
            seen.append(fraction)
            if fraction > 0.5:
                raise InterruptedError

        with pytest.raises(InterruptedError):
            read_cases(saved(many(range(1000))), LOSSES, ReadOptions(), progress)
        assert seen == sorted(seen)
        assert 0.5 < seen[-1] < 0.7

    @pytest.mark.parametrize(
        ("limit", "amount", "content"),
        [
            ("ROWS", 100, many(range(300))),
            ("FILE_BYTES", 100, many(range(300))),
            ("LINE_BYTES", 100, "x" * 9000),
            ("COLUMNS", 1, CLEAN),
        ],
        ids=lambda value: str(value)[:10],
    )
    def test_limits(self, refusal, monkeypatch, limit, amount, content):
        monkeypatch.setattr(limits, limit, amount)
        assert "which is the limit" in refusal(content)


@pytest.mark.parametrize("rows", [10, 20_000])
def test_a_csv_file_loads_no_library_that_it_does_not_need(saved, rows):
    (file,) = saved(many(["1.5", "", "2"] * rows))
    script = f"""
import pathlib, sys
from calculations.cases.read import CaseFile, ReadOptions, read_cases
from tests.calculations.cases.support import LOSSES
read_cases([CaseFile("a", pathlib.Path({str(file.path)!r}))], LOSSES, ReadOptions())
print(sorted({{"pandas", "pyarrow", "openpyxl", "lxml", "python_calamine", "xlrd"}} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"


@needs_shared
def test_the_damage_in_a_real_file_is_located(read):
    notes = "\n".join(read(SHARED / "data/semo/ePrice.csv", check=PRICES).notes)
    assert "ImbalanceSettlementPrice is blank in rows 26 to 27 and 127 to 129" in notes
    assert 'has not slipped into "NetImbalanceVolume"' in notes
    assert "no case in rows 331 to 333" in notes
