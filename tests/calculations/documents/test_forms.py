"""One form, laid out in every way that a converter might leave it."""

from datetime import date
from itertools import zip_longest
from textwrap import wrap

import pytest

from calculations.documents.marks import sides
from calculations.documents.read import read_drafting, read_proposal
from calculations.drafting.parser import parse
from tests.support.word import deleted, docx, p, row, struck, table

ROWS = [
    ["MODIFICATION PROPOSAL FORM"],
    [
        "Proposer (Company)",
        "Date of receipt (assigned by Secretariat)",
        "Type of Proposal (delete as appropriate)",
        "Modification Proposal ID (assigned by Secretariat)",
    ],
    ["Example Energy Ltd", "3rd February 2026", "Urgent", "Mod_07_26"],
    ["Modification Proposal Title"],
    ["Halving the levy"],
    [
        "Documents affected (delete as appropriate)",
        "Section(s) Affected",
        "Version number of T&SC or AP used in Drafting",
    ],
    ["T&SC Part B", "F.30.2.5, G.1.2", "V31.0"],
    ["Explanation of Proposed Change (mandatory by originator)"],
    ["The Proposer asked a Working Group about its Impacts. See the Legal Drafting Change below."],
    ["Legal Drafting Change (Clearly show proposed code change using tracked changes)"],
    ["F.30.2.5 The levy is due in <del>two</del><ins>three</ins> days."],
    ["Modification Proposal Justification (Clearly state the reason for the Modification)"],
    ["It is too high."],
    ["Code Objectives Furthered (State the Code Objectives the Proposal furthers)"],
    ["(d) to promote competition in the market; (e) to provide transparency in its operation;"],
    ["Working Group (State if Working Group considered necessary)", "Impacts (Indicate the impacts on systems)"],
    ["No", "A system change"],
    ["Please return this form to Secretariat by email"],
]


def side_by_side(between):
    pairs = [(label, value) for at in (1, 5) for label, value in zip(ROWS[at], ROWS[at + 1], strict=True)]
    return "\n".join([*(f"{label}{between}{value}" for label, value in pairs), *map("\t".join, ROWS[3:5] + ROWS[7:])])


def html_table():
    rows = ("".join(f"<td><p>{cell.replace('&', '&amp;')}</p></td>" for cell in cells) for cells in ROWS)
    return "<table>" + "".join(f"<tr>{cells}</tr>" for cells in rows) + "</table>"


def grid_table():
    rule = "+------+------+"
    rows = (zip_longest(*(wrap(cell, 200 if "<" in cell else 24) for cell in cells), fillvalue="") for cells in ROWS)
    return "\n".join([rule, *("".join(f"| {' | '.join(line)} |\n" for line in row) + rule for row in rows)])


def read_across_the_columns():
    """As a PDF's text comes out when each line is read from left to right, whichever cells it crosses."""
    head = """MODIFICATION PROPOSAL FORM
        Proposer          Date of receipt Type of Proposal      Modification
        (Company)         (assigned by      (delete as          Proposal ID
                          Secretariat)      appropriate)        (assigned by
                                                                Secretariat)
        Example Energy    3rd February 2026   Urgent            Mod_07_26
        Ltd
        Modification Proposal Title
        Halving the levy
        Documents affected        Section(s) Affected    Version number of
        (delete as appropriate)                          T&SC or Agreed
                                                         Procedure used in
                                                         Drafting
        T&SC                      F.30.2.5,              V31.0
        Part B                    G.1.2
    """
    return head + "\n".join(map("\t".join, ROWS[7:]))


LAYOUTS = {
    "bare-pipes.txt": "\n".join(map(" | ".join, ROWS)),
    "word-cell-marks.txt": "".join("\r\a".join(cells) + "\r\a\r\a" for cells in ROWS),
    "nothing-between.txt": "\n".join(map("".join, ROWS)),
    "ligatures.txt": "\n".join(map("\t".join, ROWS)).replace("ff", "ﬀ").replace("fi", "ﬁ").replace(" of ", "\xa0of "),
    "escaped.md": "\n".join(map("\t".join, ROWS)).replace("_", r"\_").replace("(s)", r"\(s\)").replace("&", "&amp;"),
    "split-by-spaces.txt": "\n".join(map(" ".join, ROWS)).replace("Febr", "Fe br").replace("assigned", "assig ned"),
    "grid.md": grid_table(),
    "columns.txt": read_across_the_columns(),
    "tabs.txt": "\n".join(map("\t".join, ROWS)),
    "windows.txt": "\r\n".join(map("\t".join, ROWS)),
    "cell-a-line.txt": "\n\n".join("\n".join(f"\t{cell}" for cell in cells) for cells in ROWS),
    "plain-lines.txt": "\n".join(cell for cells in ROWS for cell in cells),
    "run-together.txt": "\n".join(map(" ".join, ROWS)),
    "split.txt": "\n".join(map("\t".join, ROWS))
    .replace("Febr", "Fe\tbr")
    .replace("Urg", "Ur\tg")
    .replace("Drafting Change (", "Draf\tting Change ("),
    "colons.txt": side_by_side(": "),
    "two-columns.txt": side_by_side("\t"),
    "pipes.md": "\n".join(
        f"| **{'** | **'.join(cells)}** |" + "\n|---|---|" * (at == 0) for at, cells in enumerate(ROWS)
    ),
    "table-in.md": html_table(),
    "page.html": f"<!doctype html><html><head><title>Proposer</title></head><body>{html_table()}</body></html>",
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_gives_the_same_fields(name):
    read = read_proposal(name, LAYOUTS[name].encode())
    assert (read.kind, read.id, read.received, read.type) == ("proposal", "Mod_07_26", date(2026, 2, 3), "urgent")
    assert (read.sections, read.objectives) == (("F.30.2.5", "G.1.2"), ("d", "e"))
    wanted = {
        "proposer": "Example Energy Ltd",
        "title": "Halving the levy",
        "documents_affected": "T&SC Part B",
        "code_version": "V31.0",
        "explanation": ROWS[8][0],
        "justification": "It is too high.",
        "working_group": "No",
        "impacts": "A system change",
    }
    assert {label: read.answers.get(label) for label in wanted} == wanted
    assert read.drafting.markdown == "F.30.2.5 The levy is due in {--two--}{++three++} days."


def test_a_form_run_into_one_line_is_still_read():
    read = read_proposal(
        "form.txt", " ".join(map(" ".join, ROWS)).replace("See the Legal Drafting Change below.", "").encode()
    )
    assert (read.id, read.answers["proposer"], read.answers["title"]) == (
        "Mod_07_26",
        "Example Energy Ltd",
        "Halving the levy",
    )


def test_a_clean_form_has_nothing_to_confirm():
    assert read_proposal("form.txt", LAYOUTS["tabs.txt"].encode()).review == []


def changed(old, new, encoding="utf-8"):
    return read_proposal("form.txt", LAYOUTS["tabs.txt"].replace(old, new).encode(encoding))


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252", "utf-8-sig"])
def test_text_is_read_in_the_encodings_that_windows_saves(encoding):
    assert changed("Example Energy Ltd", "Fuinneamh Éireann", encoding).answers["proposer"] == "Fuinneamh Éireann"


@pytest.mark.parametrize(
    "typed", ["03/02/2026", "3 Feb 2026", "3 rd February 2026", "February 3, 2026", "2026-02-03", "3-Feb-26"]
)
def test_a_date_is_read_day_first(typed):
    assert changed("3rd February 2026", typed).received == date(2026, 2, 3)


@pytest.mark.parametrize(
    ("old", "new", "field"),
    [
        ("3rd February 2026", "31st February 2026", "received"),
        ("3rd February 2026", "", "received"),
        ("Urgent", "Standard / Urgent / Provisional", "type"),
        ("Mod_07_26", "", "id"),
        ("Halving the levy", "", "title"),
        ("(d) to promote", "(c) to promote", "objectives"),
    ],
)
def test_a_missing_or_doubtful_field_is_for_a_person_to_confirm(old, new, field):
    read = changed(old, new)
    assert read.review == [field]
    assert read.answers["proposer"] == "Example Energy Ltd"


@pytest.mark.parametrize("typed", ["~~Standard~~ / Urgent", "☐ Standard ☒ Urgent ☐ Provisional", "Standard ☐ Urgent ☒"])
def test_the_type_is_the_one_left_standing_or_ticked(typed):
    assert changed("Urgent", typed).type == "urgent"


def test_a_later_version_is_told_from_the_id():
    read = changed("Mod_07_26", "MOD 7-26 v2")
    assert (read.id, read.version) == ("Mod_07_26", 2)


def test_objectives_go_by_their_wording_not_their_letter():
    read = changed(
        "(d) to promote competition in the market;", "(g) to ensure no undue discrimination between parties;"
    )
    assert read.objectives == ("e", "f")
    assert [(each.printed, each.letter) for each in read.cited_objectives if each.mislettered] == [(("g",), "f")]


def test_a_provisional_proposal_needs_no_drafting():
    text = LAYOUTS["tabs.txt"].replace("Urgent", "Provisional").replace(ROWS[10][0], "N/A")
    read = read_proposal("form.txt", text.encode())
    assert (read.drafting.markdown, read.review) == ("", [])


def test_a_type_struck_out_in_word_is_not_chosen():
    data = docx(
        table(
            row("Proposer", "Date of receipt", "Type of Proposal"),
            row("SEMO", "1 May 2026", p(struck("Urgent/"), "Standard")),
        )
    )
    assert read_proposal("form.docx", data).type == "standard"


def test_a_type_struck_out_casts_no_doubt_on_tracked_drafting():
    head = table(row("Date of receipt", "Type of Proposal"), row("1 May 2026", p(struck("Urgent/"), "Standard")))
    data = docx(head, p("Legal Drafting Change"), p("F.1.2.3 It is ", deleted("not "), "so."))
    assert "drafting" not in read_proposal("form.docx", data).review


def test_a_plain_drafting_file_comes_back_unchanged():
    text = "# Mod_07_26\r\n\r\nX.1.1 It is **so**:\r\n\r\n$$A = {--1--}{++2++}$$\t\r\n"
    assert read_drafting("drafting.md", text.encode()) == text


def test_a_change_over_several_lines_of_a_form_stays_a_change():
    read = changed(ROWS[10][0], "F.30.2.5 It is:\n\n{++$$A =\n2$$\n\nand no more.++}")
    assert sides(read.drafting.markdown) == ("F.30.2.5 It is:", "F.30.2.5 It is:\n\n$$A = 2$$\n\nand no more.")


def test_html_gives_changes_by_style_and_formulas_from_mathml():
    page = """<html><style>.gone { text-decoration: line-through }</style><body>
        <p>F.1.2.3 It is <span class="gone">old</span><span style="text-decoration:underline">new</span>:</p>
        <math display="block"><msub><mi>CX</mi><mi>γ</mi></msub><mo>=</mo><mfrac><mi>QM</mi><mn>2</mn></mfrac></math>
        <script>ignored()</script><ol type="a"><li>one;</li><li>two.</li></ol>"""
    before, after = sides(read_drafting("page.html", page.encode()))
    assert before.startswith("F.1.2.3 It is old:")
    assert after.startswith("F.1.2.3 It is new:")
    assert parse(after.split("$$")[1]) == parse(r"CX_\gamma = QM / 2")
    assert after.endswith("$$\n\n- (a) one;\n- (b) two.")


def test_a_list_item_keeps_its_letter_when_its_text_is_a_paragraph():
    page = r"<html><p>F.1.2.3 It is:</p><p>\[CX = QM_{u}\]</p><ol type=a><li><p>one.</p></li></ol>"
    assert read_drafting("page.html", page.encode()) == "F.1.2.3 It is:\n\n$$CX = QM_{u}$$\n\n- (a) one."


@pytest.mark.parametrize("between", [" ", "", "\n"])
def test_a_glossary_entry_is_known_without_its_cells(between):
    (term,) = changed(ROWS[10][0], f"In the Glossary:\nExample Levy{between}means a charge.").drafting.terms
    assert (term.name, term.text) == ("Example Levy", "means a charge.")


def test_paragraphs_run_into_one_line_are_parted_but_a_reference_is_not():
    line = "F.1.2.3 It is under F.1.2.9 Charges: $X = 1$ F.1.2.4 It is so. {++F.1.2.5 It is new.++}"
    assert [each.number for each in changed(ROWS[10][0], line).drafting.paragraphs] == ["F.1.2.3", "F.1.2.4", "F.1.2.5"]


def test_a_definition_runs_on_over_a_page():
    (term,) = changed(ROWS[10][0], "Levy\tmeans a charge by the\n\fMarket Operator.").drafting.terms
    assert term.text == "means a charge by the Market Operator."


def test_a_field_that_has_taken_in_another_is_doubted():
    assert changed("Example Energy Ltd", "Example Energy Ltd 1 May 2026").review == ["proposer"]


REPORT = """Final Recommendation Report
Mod_07_26 Halving the levy
1 May 2026
Recommended for Rejection by Majority Vote
Seat one\tGenerator Member\tApprove
Seat two\tSupplier Alternate\tReject
Seat three (Chair) Supplier Member Reject
Seat four\tDSU Member\tAbstain
This Modification Proposal was raised by Example Energy Ltd and was received by the Secretariat on 3rd February 2026.
It was discussed at Meeting 130 on 12th February 2026, and voted on at Meeting 131 on 9th April 2026.
An update is due at Meeting 132.
"""


def test_a_report_without_its_form_gives_the_vote_and_what_its_sentences_tell():
    read = read_proposal("report.txt", REPORT.encode()).as_json()
    wanted = {
        "kind": "recommendation_report",
        "id": "Mod_07_26",
        "title": "Halving the levy",
        "proposer": "Example Energy Ltd",
        "received": "2026-02-03",
        "meeting": {"number": 131, "date": "2026-04-09"},
        "votes": {"approve": 1, "reject": 2, "abstain": 1},
        "recommendation": "rejection",
    }
    assert {name: read[name] for name in wanted} == wanted


def test_any_seat_votes_but_a_view_told_in_a_sentence_is_no_vote():
    more = "Seat five Interconnector Member Reject\nA Supplier Member rejected the idea of a delay.\n"
    assert read_proposal("report.txt", (REPORT + more).encode()).report.tally == {
        "approve": 1,
        "reject": 3,
        "abstain": 1,
    }


def test_votes_that_contradict_the_recommendation_are_doubted():
    assert "votes" in read_proposal("report.txt", REPORT.replace("for Rejection", "for Approval").encode()).review


def test_a_label_that_is_only_quoted_starts_no_answer():
    text = (
        "Fill in “Legal Drafting Change”.\nModification Proposal Title\nA levy\nLegal Drafting Change\nF.1.1.1 Pay it."
    )
    proposal = read_proposal("form.txt", text.encode())
    assert (proposal.answers["title"], proposal.drafting.markdown) == ("A levy", "F.1.1.1 Pay it.")
