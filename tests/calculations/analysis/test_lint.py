from itertools import permutations

import pytest

from calculations.analysis.lint.linter import lint_change, lint_text
from calculations.analysis.lint.objectives import mislettered
from calculations.documents.objectives import cited_objectives
from calculations.faults import Refusal
from calculations.verdicts.request import Drafting
from tests.calculations.analysis.support import AMPLE, REGISTER, TODAY, change, checked, csv, linted

MEANINGS = {
    "QM": "the Metered Quantity",
    "QD": "the Dispatch Quantity",
    "qD": "the level of dispatch",
    "PIMB": "the Imbalance Settlement Price",
    "DISP": "the length of the period",
    "CPAY": "the payment",
    "FT": "the test marker, which is either 0 or 1",
    "FU": "a marker, set to 1 if the unit is under test, and 0 otherwise",
    "FV": "a marker that is one where the unit is under test, and otherwise zero",
    "FW": r"a marker, with $FW_γ \in \{0, 1\}$",
    "QF": "the quantity of a unit whose flag is set",
}


def paragraph(formula, *symbols, number="X.1.1", words="The result in each period, γ, is:"):
    items = "\n".join(f"- ${each}$ is {MEANINGS.get(each.partition('_')[0], 'an input')};" for each in symbols)
    return f"{number} {words}\n\n$${formula}$$\n\nwhere:\n\n{items}\n\n"


def rules(drafting):
    return [each.rule for each in linted(drafting).findings]


def citing(words):
    return f"X.1.1 It shall:\n\n- (a) publish:\n  - (i) prices; and\n- (b) file.\n\nX.1.2 {words}"


def cases(*rows):
    return r"QX_γ = \begin{cases}" + r" \\ ".join(rows) + r"\end{cases}"


@pytest.mark.parametrize(
    "drafting",
    [
        paragraph(r"CX_γ = QM_γ \times PIMB_γ", "QM_γ", "PIMB_γ"),
        paragraph(r"QX_γ = QM_γ + qD_γ \times DISP", "QM_γ", "qD_γ", "DISP"),
        paragraph(r"FX_γ = \frac{QM_γ}{QD_γ}", "QM_γ", "QD_γ"),
        paragraph(r"QX_γ = QX_{γ-1} + QM_γ", "QM_γ"),
        paragraph(r"QX_d = \sum_{γ \in d} QM_γ", "QM_γ"),
        paragraph(r"QX_{uγ} = \sum_o QM_{uoγ}", "QM_{uoγ}"),
        paragraph(r"QX_γ = \sqrt{QM_γ^2 + QD_γ^2}", "QM_γ", "QD_γ"),
        paragraph(cases(r"QM_γ & QM_γ \geq 0", r"-QM_γ & QM_γ \leq 0"), "QM_γ"),
        paragraph("QX_γ = QM_γ", "QM_γ", words="Subject to paragraphs D.6.5.2, G.14.2.3 and F.4.3.1:"),
        paragraph("QX_γ = QM_γ", "QM_γ", words="Subject to F.18.7.1 of the Capacity Market Code:"),
        "X.1.1 The Market Operator shall publish a report each month.",
        paragraph("QX_{uγ} = QM_{uγ}", "QM_{uγ}") + paragraph("QX_{vγ} = -QM_{vγ}", "QM_{vγ}", number="X.1.2"),
        paragraph(r"PIMB_γ = \frac{\sum_{φ \in γ} PIMB_φ}{6}", "PIMB_φ"),
        paragraph(r"FX_{uγ} = \frac{QM_{uγ}}{\sum_u QM_{uγ}}", "QM_{uγ}"),
        paragraph(r"QX_{uγ} = \sum_x QM_{xuh}", "QM_{xuh}"),
        paragraph(cases("QM_γ & FT_γ = 1", "0 & FT_γ = 0"), "QM_γ", "FT_γ"),
        paragraph(cases("QM_γ & FU_γ = 1", "0 & FU_γ = 0"), "QM_γ", "FU_γ"),
        "X.1.1 It shall:\n\n- (a) publish; and\n- (b) file.\n\nX.1.2 See paragraph X.1.1(b) and section X.1.",
        citing("See paragraphs X.1.1(a)(i) and (b), sub-paragraph (b) of paragraph X.1.1, and X.1.1 (MWh)."),
        citing("It shall (a) follow paragraph X.1.1(b) and (c) stop."),
        paragraph(cases("QM_γ & FV_γ = 1", "0 & FV_γ = 0"), "QM_γ", "FV_γ"),
        paragraph(cases("QM_γ & FW_γ = 1", "0 & FW_γ = 0"), "QM_γ", "FW_γ"),
        paragraph("QX_γ = QM_γ", "QM_γ", words="The total for a Capacity Market Unit (CMU) is calculated as follows:"),
        paragraph("QX_γ = QM_γ", "QM_γ", words="From the Metered Quantity ($QM_γ$), the net quantity is:"),
        paragraph("QX_γ = AnPP(QM_γ)", "AnPP", "QM_γ"),
        paragraph(
            r"QX_u = \sum_k QM_{uo}",
            "QM_{uo}",
            words="For each $u$, rank $QM_{uo}$ in order of decreasing $QM_{uo}$, with position $k$. The total is:",
        ),
        "Mod_09_23",
        "Mod_21_19",
    ],
)
def test_clean_drafting_gets_no_findings(drafting):
    assert linted(drafting).findings == []


def test_a_misspelt_symbol_is_found_on_both_sides_with_its_near_miss():
    undefined, unused = linted(paragraph("CX_γ = CSLLB_b", "CSSLB_b")).findings
    assert (undefined.rule, undefined.excerpt[1], "CSSLB" in undefined.mend) == ("undefined-symbol", "CSLLB", True)
    assert (unused.rule, unused.excerpt[1], "CSLLB" in unused.mend) == ("unused-symbol", "CSSLB", True)


@pytest.mark.parametrize(
    ("rule", "drafting"),
    [
        ("unreadable-formula", paragraph("QX_γ = (QM_γ", "QM_γ")),
        ("unbound-subscript", paragraph("QX_γ = QM_{oγ}", "QM_{oγ}")),
        ("subscript-mismatch", paragraph("QX_{uγ} = QM_{uγ}", "QM_{uy}")),
        ("unbound-subscript", paragraph("QX_{uγ} = QM_{vγ}", "QM_{vγ}")),
        ("unbound-subscript", paragraph("PX_γ = PIMB_φ", "PIMB_φ")),
        ("unbound-subscript", paragraph("QX_b = QM_m", "QM_m")),
        ("unbound-subscript", paragraph(r"QX_γ = \sum_{u \in p} QM_{uγ}", "QM_{uγ}")),
        ("subscript-mismatch", paragraph("QX_{uγ} = QM_γ", "QM_{uγ}")),
        ("subscript-mismatch", paragraph(r"QX_{pγ} = \sum_u QM_{uγ}", "QM_{uγ}")),
        (
            "subscript-mismatch",
            paragraph("QY_{uγ} = QM_{uγ}", "QM_{uγ}") + paragraph("QX_γ = QY_γ", "QY_γ", number="X.1.2"),
        ),
        ("range-mismatch", paragraph(r"QX_m = \sum_{b \in m} QM_b", "QM_b")),
        ("name-mismatch", paragraph("QX_γ = QM_γ", "QM_γ", words="The quantity ($QY_γ$) is:")),
        ("unit-mismatch", paragraph(r"QX_γ = QM_γ + qD_γ \times 10\%", "QM_γ", "qD_γ")),
        ("unit-mismatch", paragraph(r"CX_γ = PIMB_γ \times qD_γ", "PIMB_γ", "qD_γ", words="The sum in € is:")),
        ("broken-reference", "X.1.1 See section X.4."),
        ("broken-reference", "X.1.1 It shall:\n\n- (a) publish.\n\nX.1.2 See paragraph X.1.1(c)."),
        (
            "unreachable-branch",
            "X.1.1 If $QM > 0$, then $QX = QM$, else if $QM > 9$, then $QX = 1$, else $QX = 0$."
            "\n\nwhere:\n\n- $QM$ is an input.",
        ),
        ("unreachable-branch", paragraph(cases("1 & FT_γ = 2", r"0 & \text{otherwise}"), "FT_γ")),
        ("uncovered-case", paragraph(cases("1 & QF_γ = 1", "0 & QF_γ = 0"), "QF_γ")),
        ("broken-reference", citing("See paragraph X.1.1 (d).")),
        ("broken-reference", citing("See paragraph X.1.1(a)(iii).")),
        ("broken-reference", citing("See paragraphs X.1.1(a) and (c).")),
        ("broken-reference", citing("See sub-paragraph (c) of paragraph X.1.1.")),
        ("broken-reference", citing("Subject to sub-paragraphs (a) and (c), it shall:\n\n- (a) stop.")),
        ("name-mismatch", paragraph("QX_γ = QM_γ", "QM_γ", words="The quantity $QY_γ$ is calculated as follows:")),
        ("name-mismatch", paragraph("QX_γ = QM_γ", "QM_γ", words="The Net Quantity (QYγ) is calculated as follows:")),
        ("name-mismatch", paragraph("QX_γ = QM_γ", "QM_γ", words="It shall calculate the Net Quantity ($QM_γ$) as:")),
        ("name-mismatch", paragraph("QX_γ = QM_γ", "QM_γ", words="First, $$QZ_γ = QM_γ$$ The net ($QY_γ$) is:")),
        ("unit-mismatch", paragraph(r"QX_γ = QM_γ + qD_γ \times (-5\%)", "QM_γ", "qD_γ")),
        ("range-mismatch", paragraph(r"QX_u = \sum_{v \in u} QM_v", "QM_v")),
        (
            "unbound-subscript",
            paragraph("QY_{uγ} = QM_{uγ}", "QM_{uγ}") + paragraph("QX_γ = QY", "QY", number="X.1.2"),
        ),
        ("circular-definition", paragraph("QX_γ = QX_γ + QM_γ", "QM_γ")),
        ("range-mismatch", paragraph(r"QX_γ = \sum_{o} QM_γ", "QM_γ")),
        ("range-mismatch", paragraph(r"QX = \sum_{d \text{ in } K} QM_d", "QM_d")),
        ("unit-mismatch", paragraph("QX_γ = QM_γ + qD_γ", "QM_γ", "qD_γ")),
        ("unit-mismatch", paragraph("CX_γ = CPAY_γ + PIMB_γ", "CPAY_γ", "PIMB_γ")),
        ("unit-mismatch", paragraph("QX_γ = Max(QM_γ, qD_γ)", "QM_γ", "qD_γ")),
        ("unit-mismatch", paragraph(r"QX_γ = QM_γ \times PIMB_γ", "QM_γ", "PIMB_γ")),
        ("broken-reference", "X.1.1 See section Error! Reference source not found."),
        ("broken-reference", "X.1.1 See paragraph F.18.7.19."),
        ("broken-reference", "X.1.1 See paragraph X.1.4.\n\nX.1.2 Nothing more."),
        ("reference-to-blank", "X.1.1 Intentionally blank\n\nX.1.2 See paragraph X.1.1."),
        ("reference-to-blank", "X.1.1 See paragraph F.18.7.1."),
        ("uncovered-case", paragraph(cases("QM_γ & QM_γ > 0", "0 & QM_γ < 0"), "QM_γ")),
        ("overlapping-cases", paragraph(cases(r"QM_γ & QM_γ \geq 5", r"0 & QM_γ \leq 5"), "QM_γ")),
        ("overlapping-cases", paragraph("QX_γ = QM_γ", "QM_γ") + paragraph("QX_γ = QD_γ", "QD_γ", number="X.1.2")),
        ("no-value", paragraph(r"FX_γ = \sqrt{FA_γ}", "FA_γ")),
    ],
)
def test_each_kind_of_fault_is_found_and_no_other(rule, drafting):
    assert rules(drafting) == [rule]


MEMBERS = {
    "p": ("participant", ["P0", "P1"]),
    "Ω": ("cmu", ["C0", "C1", "C2", "C3"]),
    "u": ("unit", [f"U{number}" for number in range(8)]),
    "m": ("month", ["2026-04", "2026-05"]),
    "b": ("billing_period", ["2026-04-26", "2026-05-03"]),
    "d": ("day", ["2026-04-30", "2026-05-01", "2026-05-04"]),
    "γ": ("period", ["2026-04-30 10:00", "2026-04-30 10:30", "2026-05-01 10:00", "2026-05-04 10:00"]),
}


@pytest.mark.parametrize("letters", ["pΩu", "mbdγ"])
def test_a_subscript_is_unbound_just_where_a_check_refuses_it(letters, tmp_path):
    owners = csv("unit,cmu,participant", [(f"U{number}", f"C{number // 2}", f"P{number // 4}") for number in range(8)])
    for own, read in permutations(letters, 2):
        drafting = paragraph(f"QX_{own} = QM_{read}", f"QM_{read}", words="It is:")
        inputs = csv(f"{MEMBERS[read][0]},QM", [(member, value) for value, member in enumerate(MEMBERS[read][1])])
        results = csv(f"{MEMBERS[own][0]},system QX", [(member, 0) for member in MEMBERS[own][1]])
        try:
            checked(tmp_path, Drafting("draft.md", drafting), owners, inputs, results, explainers=())
        except Refusal:
            assert rules(drafting) == ["unbound-subscript"], drafting
        else:
            assert rules(drafting) == [], drafting


def test_a_circle_through_two_paragraphs_is_named():
    found = linted(paragraph("QX_γ = QY_γ", "QY_γ") + paragraph("QY_γ = QX_γ", "QX_γ", number="X.1.2")).findings
    assert found[0].cause == "QX depends on itself: it needs QY, which needs QX."


def test_a_gap_between_two_paragraphs_comes_with_the_value_that_falls_in_it():
    drafting = "X.1.1 If $QM_γ > 137.25$, then $$QX_γ = QM_γ$$\n\nX.1.2 If $QM_γ < 137.25$, then $$QX_γ = 0$$"
    assert [(each.rule, each.example) for each in linted(drafting).findings] == [("uncovered-case", "QM = 137.25")]


def test_a_divisor_that_could_be_zero_is_only_a_caution():
    [caution] = linted(paragraph(r"FX_γ = \frac{QM_γ}{QD_γ}", "QM_γ", "QD_γ")).cautions
    assert "QD = 0" in caution.example


def test_a_zero_divisor_is_pointed_at_where_it_divides():
    assert linted("Mod_21_19").cautions[0].excerpt[0].endswith("}{")


def test_swapped_letters_in_a_short_symbol_are_a_near_miss():
    assert "The list has PSR" in linted(paragraph("PX_φ = PRS_φ", "PSR_φ")).findings[0].mend


def test_renumbering_breaks_a_reference_and_the_mend_has_the_new_number():
    drafting = "{++X.1.1 New.++}\n\n{--X.1.1--}{++X.1.2++} Old.\n\n{--X.1.2--}{++X.1.3++} See paragraph X.1.1."
    [found] = linted(drafting).findings
    assert (found.rule, found.paragraph, "X.1.2" in found.mend) == ("broken-reference", "X.1.3", True)


def test_the_whole_code_shows_the_faults_that_the_modifications_were_raised_for():
    found = lint_text(REGISTER, REGISTER.baseline("V21"), TODAY, seconds=AMPLE).findings
    places = {(each.paragraph, each.rule): each for each in found}
    assert "unit_type = cmu" in places["F.4.3.2", "uncovered-case"].example
    assert "qSTR = -" in places["E.4.2.2", "no-value"].example
    assert {("G.14.2.4", "range-mismatch"), ("G.14.2.4", "no-value"), ("F.18.7.4", "undefined-symbol")} <= set(places)


def test_a_modification_is_credited_with_what_it_mends():
    assert {each.rule for each in linted("Mod_09_23").mended} == {"range-mismatch", "no-value"}
    assert [each.rule for each in linted("Mod_21_19").mended] == ["uncovered-case"]


def test_a_finding_keeps_its_key_when_its_paragraph_is_renumbered():
    def keys(text):
        return {each.key for each in lint_text(REGISTER, text, TODAY, seconds=AMPLE).found if "CSLLB is" in each.cause}

    assert keys(REGISTER.before("Mod_17_21")) == keys(REGISTER.after("Mod_17_21")) != set()


def test_what_the_prover_had_no_time_for_is_said_and_not_passed_as_mended():
    lint = lint_change(change("Mod_01_26"), TODAY, seconds=0)
    assert (lint.unchecked, lint.mended) == (("E.4.2.2", "E.4.3.1"), ())


@pytest.mark.parametrize(("letters", "wrong"), [("(f)", False), ("(g)", True), ("(c)(e)", True)])
def test_an_objective_is_known_by_its_words(letters, wrong):
    cited = cited_objectives(f"{letters} to ensure no undue discrimination between parties;", lettered_only=True)
    assert ["Letter it (f)" in each.mend for each in mislettered(cited)] == [True] * wrong
