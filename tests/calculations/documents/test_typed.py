import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.code.entries import Paragraph, Term
from calculations.documents.typed.clipboard import pasted
from calculations.documents.typed.text import as_stored, as_typed
from calculations.documents.wording import same_wording
from calculations.drafting.parser import parse
from semcompliance.codebook.bundle import bundled_register

IMBALANCE = r"CIMB_{u\gamma} = PIMB_\gamma \times (QMLF_{u\gamma} - QEX_{u\gamma})"


@pytest.mark.parametrize(
    ("typed", "latex"),
    [
        ("CIMB_uγ = PIMB_γ × (QMLF_uγ − QEX_uγ)", IMBALANCE),
        ("CIMB_uγ = PIMB_γ x (QMLF_uγ - QEX_uγ)", IMBALANCE),
        ("CIMBuγ=PIMBγ*(QMLFuγ-QEXuγ)", IMBALANCE),
        ("〖𝐶𝐼𝑀𝐵〗_𝑢𝛾=〖𝑃𝐼𝑀𝐵〗_𝛾×(〖𝑄𝑀𝐿𝐹〗_𝑢𝛾−〖𝑄𝐸𝑋〗_𝑢𝛾 )", IMBALANCE),
        ("$$CX = (A + B) x -1$$", r"CX = (A + B) \times -1"),
        ("CX = 2xQM + (A)x2.5 + 2x3", r"CX = 2 \times QM + A \times 2.5 + 2 \times 3"),
        ("CX = ∑_x qT_xu x 2", r"CX = \sum_x qT_{xu} \times 2"),
        ("CX_u=∑_(o∈u)▒〖Max(P_uo,0)−B〗", r"CX_u = \sum_{o \in u} (Max(P_{uo}, 0) - B)"),
        ("CX = A/〖B×C〗", r"CX = A / (B \times C)"),
        ("CX = √(A+B) + √(3&C) + A^(1/2)", r"CX = \sqrt{A + B} + \sqrt[3]{C} + A^{1/2}"),
        ("CX = CB_Ω(γ-1) + CB_(Ω(γ-1))", r"CX = CB_{\Omega(\gamma-1)} + CB_{\Omega(\gamma-1)}"),
        (
            'CX={█(A,  &"if " A≥0@0,  &"otherwise" )┤',
            r"CX = \begin{cases} A & \text{if } A \geq 0 \\ 0 & \text{otherwise} \end{cases}",
        ),
        (
            "CX = =IF(AND(A>1,OR(B<>2,C=TRUE)),MAX(A*2,0),IF(A>1,100,ABS(A)))",
            r"CX = \begin{cases} Max(A \times 2, 0) & A > 1 \text{ and } (B \neq 2 \text{ or } C = yes) \\"
            r" 100 & A > 1 \\ |A| & \text{otherwise} \end{cases}",
        ),
        ("CX = MIN(1,500) + MAX(A*1,000; 0) + 1,500 + 1E+3", r"CX = Min(1, 500) + Max(A \times 1000, 0) + 1500 + 1000"),
        ("CX = SUM(A, B) * POWER(A+1, 2)", r"CX = (A + B) \times (A + 1)^2"),
        ("CX = 1½ x QM + ROUND(INT(A), 2)", r"CX = 1.5 \times QM + Round(\lfloor A \rfloor, 2)"),
        ("CX_k = ∑_(k'<k)▒Q_k' + ∑_(i=1)^N▒Q_i", r"CX_k = \sum_{k' < k} Q_{k'} + \sum_{i=1}^{N} Q_i"),
        ("Q_γ = ∫_γ▒〖q_γ (t) dt〗 + max┬o⁡〖F_o 〗", r"Q_\gamma = \int_\gamma q_\gamma(t) \, dt + \max_o F_o"),
        ("CX = A\n  + B", "CX = A + B"),
        ("CX = 2 (Rate + 1)", r"CX = 2 \times (Rate + 1)"),
    ],
)
def test_what_is_typed_means_what_its_latex_means(typed, latex):
    stored = as_stored(typed)
    assert stored.text.startswith("$$")
    assert parse(stored.text.strip("$")) == parse(latex)
    assert len(stored.rewritten) == 1


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        (
            "If QM_u ≥ 0 and QB < 2, then CX = QM_u x 2; otherwise CX = 0.",
            r"If $QM_{u} \geq 0 \text{ and } QB < 2$, then $CX = QM_{u} \times 2$; otherwise $CX = 0$.",
        ),
        ("The fee (CFEE_uγ) is due.", r"The fee ($CFEE_{u\gamma}$) is due."),
        ("- (a) QM_u is the Loss-Adjusted quantity;", "- (a) $QM_{u}$ is the Loss-Adjusted quantity;"),
        ("It is: CX = 2 x QM (in euro).", r"It is: $CX = 2 \times QM$ (in euro)."),
        ("| When | Rate |\n|---|---|\n| QB > 10 | 2 |", "| When | Rate |\n|---|---|\n| $QB > 10$ | 2 |"),
        ("CX = ROUND(QM*2, 2)", r"$$CX = \text{Round}(QM \times 2, 2)$$"),
    ],
)
def test_formulas_and_symbols_are_found_among_prose(typed, stored):
    assert as_stored(typed).text == stored


@pytest.mark.parametrize(
    "text",
    [
        "Mod_05_21 and UNIT_NAME are in F.4.3, for trade x and/or unit u.",
        "QM = the metered quantity",
        "MW = megawatt",
        r"It costs \$5 for each point from Θ = 1 where the price > 0.",
        "$$CFEE = Max(QM, 0 ) × 3$$",
        "$$CX = 2x - 3$$",
    ],
)
def test_prose_and_the_notation_itself_are_left_alone(text):
    assert as_stored(text).text == text


@pytest.mark.parametrize("typed", ["CX = 5 € x QM", "CX = 2,5 x QM", "CX = QA QB", "CX = Sheet1!A1", "CX = MAX(QM, 0"])
def test_a_slip_stays_inside_its_formula_so_that_the_part_before_it_cannot_run(typed):
    text = as_stored(typed).text
    assert (text[:2], text[-2:], text.count("$")) == ("$$", "$$", 4)


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("CX = MAX(A, 1,500)", '"1,500" could be one number or two'),
        ("CX = -A_u^2 * 3", "(-A)^2 or -(A^2)"),
        ("CX = IF(A>0, 1)", "IF takes three values"),
        ("CX = MAX(A,,B)", "is empty"),
        ("CX = ROUNDUP(A, 0)", "has no ROUNDUP"),
        ("CX = SUM(QM)", "what it adds up over"),
    ],
)
def test_what_has_two_meanings_or_none_is_refused(typed, said):
    (fault,) = as_stored(typed).faults
    assert said in fault


def test_what_the_text_already_had_is_not_rewritten():
    held = "QM_u is metered, and $A x B$ is as printed."
    assert as_stored(f"{held} So is QB_u.", held).text == f"{held} So is $QB_{{u}}$."


def test_no_bundled_text_would_be_rewritten_even_if_it_were_typed_afresh():
    register = bundled_register()
    entries = [entry for holder in (*register.baselines, *register.modifications) for entry in holder.entries]
    for entry in entries:
        if isinstance(entry, Paragraph | Term):
            assert same_wording(as_stored(entry.text).text, entry.text)


SHAPES = [
    ("{} + {}", "{} + {}"),
    ("({} − {})", "({} - {})"),
    ("{} x {}", r"{} \times {}"),
    ("{}*{}", r"{} \times {}"),
    ("{}/〖{} + 1〗", "{} / ({} + 1)"),
    ("MAX({}, {})", "Max({}, {})"),
    ("ABS({}) - √({})", r"\left|{}\right| - \sqrt{{{}}}"),
    ("IF(QA>=0, {}, 1 + {})", r"\begin{{cases}} {} & QA \geq 0 \\ 1 + {} & \text{{otherwise}} \end{{cases}}"),
    ("∑_(γ∈d)▒〖{} + {}〗", r"\sum_{{\gamma \in d}} ({} + {})"),
]
PAIRS = st.recursive(
    st.sampled_from([("2", "2"), ("0.5", "0.5"), ("QM_uγ", r"QM_{u\gamma}"), ("DISP", "DISP"), ("qT_xu", "qT_{xu}")]),
    lambda inner: st.builds(
        lambda shape, one, other: tuple(shape[side].format(one[side], other[side]) for side in (0, 1)),
        st.sampled_from(SHAPES),
        inner,
        inner,
    ),
    max_leaves=8,
)


@settings(derandomize=True, max_examples=120, deadline=None)
@given(PAIRS)
def test_any_typed_formula_is_the_same_algebra_as_its_latex(pair):
    assert parse(as_stored(f"CX = {pair[0]}").text.strip("$")) == parse(f"CX = {pair[1]}")


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        (f"$${IMBALANCE}$$", "CIMB_uγ = PIMB_γ × (QMLF_uγ - QEX_uγ)"),
        (
            r"$$CX_u = 2 \times \frac{\sum_{\gamma \in d} QM_{u(\gamma-1)}}{\sqrt{QA} + 1}$$",
            "CX_u = 2 × ((∑_(γ∈d) QM_u(γ-1))/(√(QA) + 1))",
        ),
        (
            r"$$CX = \begin{cases} -1 & \text{if } QM \leq 0 \\ QM^2 & \text{otherwise} \end{cases}$$",
            "CX = IF(QM ≤ 0, -1, QM^2)",
        ),
        (r"If $QM_{u} \geq 0$, then $DISP$ holds for $\gamma$.", "If QM_u ≥ 0, then $DISP$ holds for $γ$."),
        (r"$$CX = (QM_{u} \times$$", r"$$CX = (QM_{u} \times$$"),
    ],
)
def test_a_saved_formula_opens_in_linear_form_and_is_saved_again_letter_for_letter(stored, shown):
    assert as_typed(stored) == shown
    again = as_stored(f"A new sentence.\n\n{shown}", stored)
    assert (again.text, again.rewritten) == (f"A new sentence.\n\n{stored}", ())


@pytest.mark.parametrize(
    ("edited", "latex"),
    [
        ("CX_uγ = Max(QM_uγ, 0)/4 + QC/(3 + QA)", r"CX_{uγ} = Max\left(QM_{uγ},0\right)/4 + \frac{QC}{3 + QA}"),
        ("CX_uγ = Max(QM_uγ, 0)/8", r"CX_{uγ} = Max\left(QM_{uγ},0\right)/8"),
        ("CX_uγ = Max(QM_uγ, 0)/4 + QB/(2 + QA)", r"CX_{uγ} = Max\left(QM_{uγ},0\right)/4 + \frac{QB}{2 + QA}"),
        ("CX_uγ = Max(QM_uγ, 0)/4 + QB/(3 + QA) - 1", r"CX_{uγ} = Max\left(QM_{uγ},0\right)/4 + \frac{QB}{3 + QA} - 1"),
    ],
)
def test_an_edit_leaves_the_rest_of_its_formula_as_it_was_set(edited, latex):
    stored = r"$$CX_{uγ} = Max\left(QM_{uγ},0\right)/4 + \frac{QB}{3 + QA}$$"
    assert as_stored(edited, stored).text == f"$${latex}$$"


@settings(derandomize=True, max_examples=40, deadline=None)
@given(PAIRS, PAIRS)
def test_whatever_a_formula_was_an_edit_means_what_was_typed(was, now):
    stored = rf"$$CX = \frac{{{was[1]}}}{{7}}$$"
    edited = as_typed(stored).replace("/7", f"/7 - ({now[0]})")
    assert parse(as_stored(edited, stored).text.strip("$")) == parse(f"{stored.strip('$')} - ({now[1]})")


SCRAPS = [*'()[]{}〖〗_^=x,|$\\\n"@&█┤-*γ1 ', "IF", "MAX", "QM", "the", "if", "√", "1,500", r"\left", "$$"]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from(SCRAPS), max_size=14).map("".join))
def test_no_typing_loses_a_symbol(typed):
    assert as_stored(f"CX = {typed}").text.count("QM") == typed.count("QM")


def run(text):
    return f"<i style='mso-bidi-font-style:\n normal'><span lang=EN-IE><m:r>{text}</m:r></span></i>"


def tag(name, *inside):
    return f"<{name}>{''.join(inside)}</{name}>"


def copied(equation, display=True):
    """As Word puts an equation on the clipboard: in a comment, and then as a picture."""
    maths = f"<m:oMathPara><m:oMath>{equation}</m:oMath></m:oMathPara>" if display else f"<m:oMath>{equation}</m:oMath>"
    picture = "<!--[if gte vml 1]><v:shape></v:shape><![endif]--><![if !vml]><img src='file:///a.png'><![endif]>"
    return f"<!--[if gte msEquation 12]>{maths}<![endif]--><![if !msEquation]><span>{picture}</span><![endif]>"


def test_an_equation_copied_from_word_keeps_its_structure_and_takes_its_changes():
    symbol = tag("m:sSub", tag("m:sSubPr", tag("m:ctrlPr")), tag("m:e", run("QM")), tag("m:sub", run("u&#947;")))
    fraction = tag("m:f", tag("m:num", symbol), tag("m:den", tag("del", run("4")), tag("ins", run("8"))))
    sign = tag("m:naryPr", '<m:chr\n m:val="∑"/><m:supHide m:val=on/>')
    total = tag("m:nary", sign, tag("m:sub", run("u")), tag("m:sup"), tag("m:e", fraction))
    item = tag("p", "<![if !supportLists]>(a)&nbsp;<![endif]>", copied(symbol, display=False), " is metered.")
    html = tag("p", "It is:") + tag("p", copied(run("CX=") + total)) + item
    assert pasted(html) == (
        "It is:\n\n$$CX = \\sum_{u} \\frac{QM_{u\\gamma}}{8}$$\n\n- (a) $QM_{u\\gamma}$ is metered."
    )


def test_a_formula_in_lowered_type_a_table_and_mathml_are_pasted_too():
    assert pasted("<p>CX<sub>u</sub> = QM<sub>u</sub> x 2</p>") == r"$$CX_{u} = QM_{u} \times 2$$"
    assert pasted("<table><tr><td>A<td>B<tr><td>1<td>2</table>") == "| A | B |\n|---|---|\n| 1 | 2 |"
    fraction = tag("mml:mfrac", tag("mml:mn", "1"), tag("mml:mi", "B"))
    mathml = tag("mml:math", tag("mml:mi", "X"), tag("mml:mo", "="), fraction)
    assert pasted(mathml) == r"$$X = \frac{1}{B}$$"


def test_a_pasted_picture_is_marked_as_not_read():
    assert "[Not read: a picture]" in pasted("<p>QM<sub>u</sub> is <img src='a.png'></p>")
