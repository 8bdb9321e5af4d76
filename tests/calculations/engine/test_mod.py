"""Mod(X, Y), from the editor to a proof. The workbook's MOD is tested with the other live formulas."""

from fractions import Fraction
from random import Random

import pytest

from calculations import operators
from calculations.documents.typed.text import as_stored
from calculations.drafting.spoken import spoken
from calculations.engine import vector_arithmetic as vectors
from tests.calculations.analysis.support import compared, csv, linted, redrafted
from tests.support.checks import MISSING, UNDEFINED, check, values
from tests.support.formulas import decimal

REMAINDERS = [
    ("7", "3", 1),
    ("-7", "3", 2),
    ("7", "-3", -2),
    ("-7", "-3", -1),
    ("-6", "3", 0),
    ("0.3", "0.1", 0),
    ("5.25", "0.5", Fraction("0.25")),
    ("7", "0", UNDEFINED),
    ("0", "0", UNDEFINED),
    ("", "0", MISSING),
    ("7", "", MISSING),
]


def checked(formula, pairs):
    rows = [(case, value, divisor, 0) for case, (value, divisor) in enumerate(pairs)]
    return check(f"X.1 $$XX = {formula}$$", csv("case,AA,BB,system XX", rows))


@pytest.mark.parametrize(("value", "divisor", "remainder"), REMAINDERS)
def test_the_remainder_has_the_sign_of_the_divisor(value, divisor, remainder):
    operands = [Fraction(cell) if cell else MISSING for cell in (value, divisor)]
    assert operators.apply("Mod", operands) == remainder


@pytest.mark.parametrize("copies", [1, vectors.LEAST_ESTIMATED])
def test_a_column_gives_the_same_without_going_row_by_row(copies, monkeypatch):
    monkeypatch.delattr(vectors, "one_by_one")
    pairs = [(value, divisor) for value, divisor, _ in REMAINDERS]
    assert values(checked("Mod(AA, BB)", pairs * copies)) == [remainder for *_, remainder in REMAINDERS] * copies


@pytest.mark.parametrize("digits", [3, 17, 30])
def test_a_long_column_of_quotients_is_exact(digits):
    random = Random(digits)
    pairs = [(decimal(random, digits), decimal(random, 3)) for _ in range(vectors.LEAST_ESTIMATED)]
    wanted = [(Fraction(value) / 7) % Fraction(divisor) if Fraction(divisor) else UNDEFINED for value, divisor in pairs]
    assert values(checked("Mod(AA / 7, BB)", pairs)) == wanted


def test_a_multiple_of_a_root_leaves_nothing():
    assert values(checked(r"Mod(\sqrt{AA}, \sqrt{BB})", [(8, 2), (98, 2), (27, 3)])) == [0, 0, 0]
    roots = [operators.apply("sqrt", [Fraction(number)]) for number in (8, 2)]
    assert operators.apply("Mod", roots) == 0


def test_a_recurrence_wraps_round():
    table = "period,AA,system XX\n1,5,0\n2,5,0\n3,-4,0"
    assert values(check(r"X.1 $$XX_γ = Mod(XX_{γ-1} + AA_γ, 7)$$", table)) == [5, 3, 6]


def test_the_working_shows_the_numbers():
    [step] = checked("Mod(AA, BB)", [(-7, 3)]).working(0).steps
    assert [spoken(line.latex) for line in step.lines] == ["XX = Mod(AA, BB)", "= Mod(-7, 3)", "= 2"]


@pytest.mark.parametrize("typed", ["CX = MOD(7,100)", "CX = MOD(7; 100)", "CX = Mod(7, 100)"])
def test_the_editor_takes_it_as_excel_does(typed):
    assert as_stored(typed).text == r"$$CX = \text{Mod}(7, 100)$$"


def test_a_modification_called_a_mod_stays_prose():
    prose = "See the Mod (as amended) and each Mod(s) in Mod_05_21."
    stored = as_stored(prose)
    assert (stored.text, stored.faults) == (prose, ())


@pytest.mark.parametrize(
    ("formula", "faults", "cautions"),
    [
        ("Mod(QM_{uγ}, 2)", [], []),
        ("Mod(QM_{uγ}, 0)", ["no-value"], []),
        ("Mod(QM_{uγ}, QMLF_{uγ})", [], ["no-value"]),
        ("Mod(QM_{uγ}, PIMB_γ)", ["unit-mismatch"], ["no-value"]),
        ("Mod(PIMB_γ, 2) + QM_{uγ}", ["unit-mismatch"], []),
    ],
)
def test_lint_looks_at_the_divisor_and_the_units(formula, faults, cautions):
    lint = linted(f"X.1.1 It is: $$QX_{{uγ}} = {formula}$$")
    assert [finding.rule for finding in lint.findings] == faults
    assert [finding.rule for finding in lint.cautions] == cautions
    assert not lint.unchecked


@pytest.mark.parametrize(
    ("old", "new", "outcome"),
    [
        ("Mod(QA, QB)", r"QA - QB \times \lfloor QA / QB \rfloor", "same"),
        ("Mod(QA, 3)", "Mod(QA + 3, 3)", "same"),
        ("Mod(QA, 3)", "Mod(QA, -3)", "differs"),
        ("Mod(QA, 3)", "Mod(|QA|, 3)", "differs"),
        (r"0 \times Mod(QA, QB)", r"0 \times QA \times QB", "differs"),
    ],
)
def test_a_comparison_follows_it(old, new, outcome):
    assert [change.outcome for change in compared(redrafted(old, new)).changes] == [outcome]
