from dataclasses import replace
from datetime import date

import pytest

from calculations.analysis.comparing.compare import compare
from calculations.analysis.proposed import Proposed
from calculations.code.entries import DatedValue, Paragraph, Parameter, Scope, Term
from calculations.code.register import Baseline, Register
from calculations.faults import Refusal
from calculations.verdicts.check import run_check
from calculations.verdicts.request import Drafting, Request
from tests.calculations.analysis.support import AMPLE, REGISTER, TODAY, change, checked, compared, csv, redrafted, saved


def step(sign, edge, value="QA_γ"):
    return rf"\begin{{cases}} {value} & QA_γ {sign} {edge} \\ 0 & \text{{otherwise}} \end{{cases}}"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Max(Min(QA_γ - QB_γ, QA_γ - QE_γ), 0)", "Max(QA_γ - Max(QB_γ, QE_γ), 0)"),
        (step(r"\geq", 0), step(">", 0)),
        ("|QA_γ|", "Max(QA_γ, -QA_γ)"),
        (r"\sqrt{QA_γ^2}", "|QA_γ|"),
        ("(QA_γ + QB_γ)^2", r"QA_γ^2 + 2 \times QA_γ \times QB_γ + QB_γ^2"),
        (r"0.1 \times QA_γ + 0.2 \times QA_γ", r"0.3 \times QA_γ"),
        (r"\sum_o (2 \times QA_{oγ})", r"2 \times \sum_o QA_{oγ}"),
        ("QX_{γ-1} + QA_γ", "QA_γ + QX_{γ-1}"),
        ("AnPP(QA_γ + QB_γ)", r"AnPP \times QA_γ + AnPP \times QB_γ"),
    ],
)
def test_a_rearrangement_is_proved_the_same(old, new):
    assert compared(redrafted(old, new)).outcome == "same"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (r"\frac{QA_γ \times QB_γ}{QB_γ}", "QA_γ"),
        (r"(\sqrt{QA_γ})^2", "QA_γ"),
        ("QA_γ", "QA_γ + 0.0000001"),
        ("QA_γ", "QA_{γ-1}"),
        (r"\sum_o Max(QA_{oγ}, 0)", r"Max(\sum_o QA_{oγ}, 0)"),
        (r"\sum_o QA_{oγ}", r"\frac{\sum_o QA_{oγ} \times Min(count_o(QA_{oγ}), 12)}{count_o(QA_{oγ})}"),
        ("QX_{γ-1} + QA_γ", "Max(QX_{γ-1}, 0) + QA_γ"),
        (step(r"\geq", r"\frac{1 - 7 \times QB_γ}{3}"), step(">", r"\frac{1 - 7 \times QB_γ}{3}")),
        ("AnPP(QA_γ + QB_γ)", "AnPP(QA_γ) + QB_γ"),
    ],
)
def test_a_difference_however_narrow_is_shown_by_an_example(old, new):
    comparison = compared(redrafted(old, new))
    [found] = comparison.changes
    assert found.outcome == "differs"
    assert found.example.before != found.example.after
    assert [cases.paragraph for cases in comparison.cases] == ["X.5.1"]


def test_a_difference_that_no_case_file_can_hold_is_unknown():
    [found] = compared(redrafted(step(r"\geq", r"\frac{1}{3}"), step(">", r"\frac{1}{3}"))).changes
    assert (found.outcome, found.example) == ("unknown", None)
    assert "no case file can hold" in found.reason


def test_a_sum_over_the_market_differs_from_a_participants():
    assert compared(redrafted(r"\sum_{u \in p} QA_{uγ}", r"\sum_u QA_{uγ}", "QX_{pγ}")).outcome == "differs"


def test_a_sum_over_a_wider_container_differs():
    assert compared(redrafted(r"\sum_{γ \in d} QA_γ", r"\sum_{γ \in b} QA_γ", "QX_d")).outcome == "differs"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("QA_{uγ}", "QA_γ"),
        ("PA_γ", "PA_φ"),
        (r"(γ \text{ is last in } b)", r"(d \text{ is last in } b)"),
    ],
)
def test_a_change_of_subscript_is_never_called_the_same(old, new):
    assert compared(redrafted(old, new)).outcome != "same"


@pytest.mark.parametrize(
    ("target", "old", "new"),
    [
        ("QX_γ", r"\sum_u QA_{uγ}", r"\sum_v QA_{vγ}"),
        ("QX_{pγ}", r"\sum_{u \in p} QA_{uγ}", r"\sum_u QA_{uγ}"),
        ("QX_γ", r"count_o(QA_{oγ})", r"count_o(QB_{oγ})"),
        ("QX_γ", r"\sum_o (QA_{oγ} + QB_{oγ})", r"\sum_o QA_{oγ} + \sum_o QB_{oγ}"),
        ("QX_γ", r"\sum_{u, QA_{uγ} > 0} QA_{uγ}", r"\sum_u QA_{uγ}"),
        ("QX_k", r"\sum_{k' < k} QA_{k'}", r"\sum_{k' \leq k} QA_{k'}"),
        ("QX_γ", r"\sum_{i=1}^{9} QA_{iγ}", r"\sum_{i=1}^{10} QA_{iγ}"),
        ("QX_γ", r"\int_γ qA_γ(t) \, dt", r"\int_γ Max(qA_γ(t), 0) \, dt"),
        ("QX_γ", r"QB_γ + 0 \times QA_{γ(k=N)}", "QB_γ"),
        ("QX", r"\sum_Θ (qRSC_Θ + 1)", r"\sum_Θ qRSC_Θ + \sum_Θ 1"),
        ("QX_b", r"\sum_{d \in b} (PFLOOR \times QA_d)", r"PFLOOR \times \sum_{d \in b} QA_d"),
    ],
)
def test_ranges_that_some_case_file_tells_apart_are_never_the_same(target, old, new):
    assert compared(redrafted(old, new, target)).outcome != "same"


WORDED = """X.1.1 The {} for each {} Unit, u, under paragraph {} is:

$$CX_u = FA \\times QM_u$$

where:

- (a) $FA$ is equal to {}; and
- (b) $QM_u$ is the Metered Quantity.

{}"""


@pytest.mark.parametrize(
    ("place", "changed", "outcome"),
    [
        (0, "{--paymnet--}{++payment++}", "same"),
        (0, "{--maximum--}{++minimum++} payment", "unknown"),
        (0, "payment, net of {--CDIFFCNP--}{++CDIFFCSP++},", "unknown"),
        (1, "{--Generator--}{++Supplier++}", "unknown"),
        (2, "{--D.1.1--}{++D.1.2++}", "same"),
        (3, "{--0.5--}{++0.75++}", "differs"),
        (4, "{++X.1.2 No payment is due on a Sunday.++}", "unknown"),
    ],
)
def test_only_an_editorial_change_of_words_leaves_it_the_same(place, changed, outcome):
    words = ["payment", "Generator", "D.1.1", "0.5", ""]
    words[place] = changed
    assert compared(WORDED.format(*words)).outcome == outcome


@pytest.mark.parametrize(
    "words",
    [
        "A factor of {--.5--}{++5++} applies.",
        "It applies where {--$QA-QB$--}{++$QA*QB$++} is large.",
        r"It applies where {--$\sqrt{QA}+QB$--}{++$\sqrt{QA+QB}$++} is large.",
    ],
)
def test_a_point_or_a_sign_in_a_number_is_no_punctuation(words):
    assert compared(f"X.1.1 {words}").outcome == "unknown"


@pytest.mark.parametrize(
    ("description", "outcome"),
    [("the net quantity", "same"), ("the net quantity, which for a Supplier Unit shall be ignored", "unknown")],
)
def test_the_item_for_a_new_step_may_name_it_but_do_no_more(description, outcome):
    formulas = "$$QX = {--QA + 1--}{++QY++}$$ {++$$QY = QA + 1$$++}"
    items = "- (a) $QA$ is the quantity{++; and\n- (b) $QY$ is " + description + "++}."
    assert compared(f"X.1.1 It is:\n\n{formulas}\n\nwhere:\n\n{items}").outcome == outcome


def amended(before, *entries):
    after = before.with_entries(entries, "after")
    return compare(Proposed("It", before, after, tuple(entry.identity for entry in entries)), TODAY, AMPLE)


def with_drafting(*texts):
    paragraphs = [Paragraph(f"p{number}", f"X.1.{number}", text) for number, text in enumerate(texts, 1)]
    return REGISTER.on(TODAY).with_entries(paragraphs, "before"), paragraphs


@pytest.mark.parametrize("facts", [{"unit": "kW"}, {"kind": "flag"}, {"symbol": "qOTHER"}])
def test_a_new_unit_kind_or_symbol_in_the_glossary_is_not_the_same(facts):
    before = REGISTER.on(TODAY)
    assert amended(before, replace(before.glossary["qRSC"], **facts)).outcome == "unknown"


def test_words_that_come_to_apply_to_other_units_are_not_the_same():
    before, [words] = with_drafting("No payment is due on a Sunday.")
    assert amended(before, replace(words, applies_to=(Scope(("supplier",)),))).outcome == "unknown"


def test_a_term_that_takes_the_name_of_another_is_not_merely_renamed():
    before, [words] = with_drafting("Each Buyer shall pay.")
    buyer = Term("buyer", "Buyer", "One who buys.")
    before = before.with_entries([buyer, Term("seller", "Seller", "One who sells.")], "before")
    assert amended(before, replace(buyer, name="Taker"), replace(words, text="Each Taker shall pay.")).outcome == "same"
    renamed = replace(buyer, name="Seller"), replace(words, text="Each Seller shall pay.")
    assert amended(before, *renamed).outcome == "unknown"
    swapped = replace(buyer, name="Seller"), replace(before.entries["seller"], name="Buyer")
    assert amended(before, *swapped).outcome == "unknown"


RANKING = "For each $u$, rank $QA_{{uo}}$ in order of {} $PY_{{uo}}$, with position $k$."
AHEAD = r"$$QX_{uk} = \sum_{k' < k} QA_{uk'}$$"


def test_renumbering_that_puts_a_formula_under_another_ranking_is_not_the_same():
    before, paragraphs = with_drafting(RANKING.format("increasing"), RANKING.format("decreasing"), AHEAD)
    assert amended(before, replace(paragraphs[1], number="X.1.4")).outcome == "unknown"


@pytest.mark.parametrize(
    "reader",
    [
        f"{RANKING.format('increasing')} {AHEAD}",
        r"$$QX_{u(k=0)} = \sum_o PY_{uo}$$ $$QX_{uk} = QX_{u(k-1)} + QB_{uk}$$",
    ],
)
def test_a_formula_is_not_the_same_if_its_ranking_or_starting_value_reads_a_change(reader):
    changes = compared("X.1.1 $$PY_{uo} = {--PA_{uo}--}{++-PA_{uo}++}$$\n\nX.1.2 " + reader).changes
    assert {change.variable: change.outcome for change in changes} == {"PY": "differs", "QX": "unknown"}


def test_a_new_starting_value_is_not_the_same():
    drafting = "X.1.1 It is:\n\n$$QX_{u(k=0)} = {--0--}{++1++}$$\n\n$$QX_{uk} = QX_{u(k-1)} + QA_{uk}$$"
    assert compared(drafting).outcome == "unknown"


def test_a_change_to_one_of_two_variables_of_a_symbol_is_seen():
    drafting = r"X.1.1 $$QX_{uγ} = {--2--}{++3++} \times QA_{uγ}$$ $$QX_{ud} = \sum_{γ \in d} QX_{uγ}$$"
    assert [change.outcome for change in compared(drafting).changes] == ["differs", "unknown"]


def test_a_rearrangement_is_not_the_same_if_it_rests_on_a_change_through_two_variables():
    drafting = (
        r"X.1.1 $$QY_{uγ} = {--2--}{++3++} \times QA_{uγ}$$ $$QZ_{uγ} = QY_{uγ}$$ $$QZ_{ud} = \sum_{γ \in d} QZ_{uγ}$$"
        r" $$QX_{ud} = {--QZ_{ud} + 1--}{++1 + QZ_{ud}++}$$"
    )
    assert [change.outcome for change in compared(drafting).changes if change.variable == "QX"] == ["unknown"]


def test_the_one_value_that_differs_is_found():
    example = compared(redrafted(step(r"\geq", 137.25), step(">", 137.25))).changes[0].example
    assert (example.in_words, example.before, example.after) == ("QA = 137.25", "137.25", "0")


def test_agreement_at_small_sizes_alone_is_unknown_and_the_sizes_are_given():
    [found] = compared(redrafted(r"\max_o QA_{oγ}", r"-\min_o (-QA_{oγ})")).changes
    assert found.outcome == "unknown"
    assert "1, 2, 3 or 4 members" in found.reason


def test_with_no_time_the_answer_is_unknown():
    comparison = compare(change(redrafted("|QA_γ|", "Max(QA_γ, -QA_γ)")), TODAY, seconds=0)
    assert (comparison.outcome, comparison.timed_out) == ("unknown", True)


def test_a_formula_that_cannot_be_read_is_unknown_and_not_taken_as_repealed():
    assert compared("F.18.7.3 It is:\n\n$$QDIFFCNP_{Ωγ} = Max(QCOB_{Ωγ}$$").outcome == "unknown"


def test_a_new_paragraph_is_a_difference():
    assert compared("{++X.1.1 It is:\n\n$$QX_γ = QA_γ$$++}").changes[0].reason == "No paragraph gives it before."


def test_an_unmatched_mark_is_refused_with_its_line():
    with pytest.raises(Refusal, match="line 3"):
        change("X.1.1 It is:\n\n$$QX = {--QA$$")


def test_renumbering_changes_nothing():
    comparison = compared("Mod_17_21")
    assert comparison.outcome == "same"
    assert ("F.18.7.3", "F.18.7.2") in {(each.paragraph, each.was) for each in comparison.changes}


def test_a_value_that_is_defined_on_one_side_only_differs():
    differing = {(each.variable, each.unit_types): each for each in compared("Mod_21_19").unsettled}
    assert set(differing) == {
        ("XXXLF", ("cmu",)),
        ("QAOLF", ("ircu",)),
        ("QABLF", ("ircu",)),
        ("qCLF", ("interconnector_cmu",)),
    }
    assert differing["XXXLF", ("cmu",)].example.before == "undefined"


@pytest.mark.parametrize(
    ("modification", "chains"),
    [("Mod_01_26", [("qSTR", "PRS"), ("qSTR", "Affected")]), ("Mod_09_23", [("SDPIMB", "PCA")])],
)
def test_a_change_is_followed_downstream_and_its_cases_tell_the_texts_apart(modification, chains, tmp_path):
    comparison = compared(modification)
    assert comparison.chains == chains
    assert comparison.cases
    for each in comparison.cases:
        tables = [
            csv(",".join(f'"{t}"' for t in table.header), ([f'"{c}"' for c in row] for row in table.rows))
            for table in each.tables
        ]
        after = checked(tmp_path, each.paragraph, *tables, after=modification).summary
        assert after.clean
        assert any("no independent check" in note for note in after.notes)
        assert not checked(tmp_path, each.paragraph, *tables, before=modification).summary.clean


def conforms(cases, text, folder):
    """By an ordinary check of the files, in a register that holds just this text."""
    register = Register((Baseline("V1", None, (), tuple(text.entries.values())),), unit_types=text.unit_types)
    files = saved(folder, *(table.as_csv() for table in cases.tables))
    subject = Drafting("drafting.md", cases.drafting) if cases.drafting else cases.paragraph
    return run_check(register, Request(files, subject, today=TODAY)).summary.clean


@pytest.mark.parametrize("start", [None, date(2027, 10, 1)])
def test_a_new_value_of_a_parameter_is_followed_like_a_formula(start, tmp_path):
    before = REGISTER.on(TODAY)
    floor = replace(before.parameters["PFLOOR"], values=(DatedValue((("-500",),), start), DatedValue((("-1000",),))))
    comparison = amended(before, floor)
    price = next(change.example for change in comparison.changes if change.variable == "PRS")
    assert (price.before, price.after) == ("-1000", "-500")
    [cases] = comparison.cases
    assert conforms(cases, before.with_entries([floor], "after"), tmp_path)
    assert not conforms(cases, before, tmp_path)


@pytest.mark.parametrize("rows", [(("1",), ("3",)), (("1",), ("2",), ("3",)), (("1",),)])
def test_a_new_curve_that_no_paragraph_reads_has_files_of_its_own(rows, tmp_path):
    curve = Parameter("curve", "A Curve", ("PCURVE",), (DatedValue((("1",), ("2",))),), key="point")
    before, new = REGISTER.on(TODAY).with_entries([curve], "before"), replace(curve, values=(DatedValue(rows),))
    comparison = amended(before, new)
    [cases] = comparison.cases
    assert (comparison.outcome, cases.paragraph) == ("differs", "PCURVE")
    assert not conforms(cases, before, tmp_path)
    assert conforms(cases, before.with_entries([new], "after"), tmp_path) == (len(rows) > 1)
