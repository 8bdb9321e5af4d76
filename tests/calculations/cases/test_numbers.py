from fractions import Fraction

import pytest

from tests.calculations.cases.support import BLANK, PRICES, UNDEFINED, exact, values


def column(*cells, delimiter=","):
    return f"case{delimiter}QM\n" + "".join(f'c{n}{delimiter}"{cell}"\n' for n, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("0.1", "0.1"),
        (" +.5 ", "0.5"),
        ("12.", "12"),
        ("1,234,567.89", "1234567.89"),
        ("1 234.5", "1234.5"),
        ("1\u202f234.5", "1234.5"),
        ("1'234.5", "1234.5"),
        ("(1,250.00)", "-1250"),
        ("−3.5", "-3.5"),
        ("–3.5", "-3.5"),
        ("3.5-", "-3.5"),
        ("€1,000.10", "1000.1"),
        ("-€5", "-5"),
        ("€ (5.20)", "-5.2"),
        ("5.20 EUR", "5.2"),
        ("97.5%", "0.975"),
        ("1.5E+02", "150"),
        ("-25e-4", "-0.0025"),
        ("１２", "12"),
        ("0.10000000000000000000000001", "0.10000000000000000000000001"),
        ("123456789012345678901234567890", "123456789012345678901234567890"),
    ],
)
def test_a_number_is_read_exactly_however_it_is_typed(read, typed, meant):
    assert values(read(column(typed)).tables.inputs["QM"]) == exact(meant)


@pytest.mark.parametrize(
    "typed",
    [
        "ten",
        "n/a",
        "NaN",
        "inf",
        "-",
        "#DIV/0!",
        "1.2.3",
        "12,34,5",
        "--1",
        "(-1)",
        "(1",
        "10²",
        "1_000",
        "0x10",
        "5 MWh",
        "1 2",
        ".",
        "yes",
        "undefined",
    ],
)
def test_anything_else_is_refused_at_its_cell(refusal, typed):
    assert f'a.csv, row 3, column QM: "{typed}" is not a number.' in refusal(column("1.5", typed))


@pytest.mark.parametrize("typed", ["1e101", "1e-101", "1e999999999", "9" * 5000])
def test_a_number_past_the_limit_is_refused(refusal, typed):
    assert "more than 100 digits" in refusal(column(typed))


@pytest.mark.parametrize(
    ("delimiter", "typed", "meant"),
    [
        (";", ["182,168", "-0,001"], ["182.168", "-0.001"]),
        (";", ["1.250", "1.234,5"], ["1250", "1234.5"]),
        (";", ["182.168", "0.5"], ["182.168", "0.5"]),
        (",", ["1,250", "0,5"], ["1.25", "0.5"]),
        ("\t", ["1,250", "0.5"], ["1250", "0.5"]),
        ("\t", ["1.250"], ["1.25"]),
    ],
)
def test_the_other_numbers_show_which_mark_is_decimal(read, delimiter, typed, meant):
    assert values(read(column(*typed, delimiter=delimiter)).tables.inputs["QM"]) == exact(*meant)


@pytest.mark.parametrize(
    ("delimiter", "meant", "said"), [(",", "1250", "separates thousands"), (";", "1.25", "marks decimals")]
)
def test_with_nothing_else_to_go_by_the_delimiter_decides_and_a_note_says_so(read, delimiter, meant, said):
    cases = read(column("1,250", delimiter=delimiter))
    assert values(cases.tables.inputs["QM"]) == exact(meant)
    assert said in cases.notes[0]


@pytest.mark.parametrize(("delimiter", "typed"), [("\t", ["1,250"]), (";", ["1.250"]), (";", ["62.472", "0,97"])])
def test_a_mark_that_could_mean_either_is_refused(refusal, delimiter, typed):
    assert "could mark decimals or thousands" in refusal(column(*typed, delimiter=delimiter))


def test_two_decimal_marks_in_one_table_are_refused(refusal):
    assert 'row 4, column QM: "1,25" has a decimal comma' in refusal(column("0.5", "0.7", "1,25"))


def test_decimals_share_a_power_of_ten_in_int64_until_that_overflows(read):
    narrow = read(column("1.5", "-0.25")).tables.inputs["QM"].values
    assert (narrow.numerators.tolist(), narrow.denominators, narrow.numerators.dtype) == ([150, -25], 100, "int64")
    wide = read(column("10000000000", "0.0000000001")).tables.inputs["QM"].values
    assert (wide.numerators.tolist(), wide.denominators) == ([10**20, 1], 10**10)


def test_a_result_may_be_blank_or_undefined(read):
    cases = read("case,expected QMLF\na,\nb,Undefined\nc,0\n")
    assert values(cases.expected["QMLF"]) == [BLANK, UNDEFINED, Fraction(0)]


def test_flags_choices_and_unit_types_are_positions(read):
    cases = read(
        "unit_type,demand_control,system Affected\nCMU,II,Yes\nInterconnector Residual Unit,none,FALSE\n", check=PRICES
    )
    assert values(cases.tables.inputs["unit_type"]) == exact(1, 2)
    assert values(cases.tables.inputs["demand_control"]) == exact(2, 0)
    assert values(cases.system["Affected"]) == exact(1, 0)


def test_a_misspelt_unit_type_is_refused_with_the_likely_one(refusal):
    assert 'Did you mean "generator"?' in refusal("unit_type,QM\ngenerater,1\n")


@pytest.mark.parametrize("typed", ["-0.1", "1%"])
def test_a_tolerance_is_absolute(refusal, typed):
    assert "is not a tolerance" in refusal(f"system QMLF,tolerance\n1,{typed}\n")


def test_all_faults_are_listed_at_once_with_repeats_counted(refusal):
    said = refusal("case,QM,FCLAF,tolerence\n" + "".join(f"c{n},bad,{'x' if n == 9 else 1},0\n" for n in range(12)))
    assert said.count('"bad" is not a number') == 5
    assert "column QM: 7 more rows" in said
    assert "row 11, column FCLAF" in said
    assert 'Did you mean "tolerance"' in said
