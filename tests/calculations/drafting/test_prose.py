"""The words around the formulas."""

import pytest

from calculations.drafting import changes, paragraphs
from calculations.drafting.statements import read
from tests.support.checks import UNDEFINED, check, values

CASES = "AA,system XX\n-1,0\n0,0\n5,0\n50,0"


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("If $AA > 0$, then $$XX = 1$$ else $$XX = 2$$", [2, 2, 1, 1]),
        ("If $AA < 0$, then $XX = 1$; else if $AA < 9$, then $XX = 2$; otherwise $XX = 3$.", [1, 2, 2, 3]),
        ("If $AA < 0$, $XX = 1$. If $AA > 0$, $XX = 2$.", [1, UNDEFINED, 2, 2]),
        ("If $AA = 0$ or $AA > 1$ and $AA < 9$, then $$XX = 1$$ Otherwise, $XX$ is zero.", [0, 1, 1, 0]),
        (
            "\n\n- (a) If $AA > 9$:\n\n$$XX = 1$$\n\n- (b) Otherwise, the amount ($XX$) is set equal to AA.",
            [-1, 0, 5, 1],
        ),
        ("If $AA \\geq 0$, then if $AA > 9$, then $XX = 1$ else $XX = 2$, else $XX = 3$.", [3, 2, 2, 1]),
        ("$$XX = 2 \\times YY$$ where $YY = AA + 1$.", [0, 2, 12, 102]),
        ("$$XX = AA$$ if $AA > 0$, and otherwise $$XX = 0$$", [0, 0, 5, 50]),
        ("$XX = 1$ if $AA < 0$; $XX = 2$ if $AA \\geq 0$.", [1, 2, 2, 2]),
        ("$XX = 1$ if $AA < 0$, $XX = 2$ if $AA < 9$, and $XX = 3$ otherwise.", [1, 2, 2, 3]),
        ("$YY = 1$ if $AA < 0$. Also $XX = AA$.", [-1, 0, 5, 50]),
    ],
)
def test_conditions_in_the_prose_choose_the_formula(text, wanted):
    assert values(check(f"X.1 {text}", CASES)) == wanted


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("If the unit is under test, then $$XX = 0$$", "in words"),
        ("If $AA > 0$ and the unit is running, then $$XX = 0$$", "in words"),
        ("$$XX = 1$$ $$XX = 2$$", "two formulas"),
        ("$$AA + BB$$", "does not say what it calculates"),
        ("$$XX = AA", "never closed"),
        ("$$XX_{\\gamma+1} = AA$$", "another period"),
    ],
)
def test_prose_that_cannot_run_is_never_guessed_at(text, cause):
    assert cause in read(text).faults[0].cause


def test_the_list_after_where_names_symbols_and_calculates_nothing():
    statement = read(
        "$$XX = AA$$\n\nwhere:\n\n- (a) $AA_u$ is a price, if $AA > 0$; and\n- (b) $BB$ and $CC$ are more."
    )
    assert [[symbol.name for symbol in item.symbols] for item in statement.listed] == [["AA"], ["BB", "CC"]]
    assert (len(statement.equations), statement.faults) == (1, ())


def test_a_wrapped_cross_reference_starts_no_paragraph():
    found = paragraphs.split("# Title\n\nF.4.3.2 As in paragraph\nF.4.3.1 above.\n\n**F.4.3.2A** More.")
    assert [(each.number, each.line) for each in found] == [("", 1), ("F.4.3.2", 3), ("F.4.3.2A", 6)]


def test_tracked_changes_resolve_both_ways():
    marked = r"$\sum_{d \in {--g--}{++H++}} A {~~+~>\times~~}B${>>why?<<}"
    assert changes.reject(marked) == r"$\sum_{d \in g} A +B$"
    assert changes.accept(marked) == r"$\sum_{d \in H} A \times B$"
