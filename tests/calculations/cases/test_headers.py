import pytest

from calculations.cases.interface import ReadOptions
from calculations.cases.read import understand
from tests.calculations.cases.support import ANY_VARIABLE, LOSSES, PRICES, contents, workbook


def meanings(cases):
    return [column.meaning for column in cases.columns]


@pytest.mark.parametrize(
    ("header", "meaning"),
    [
        *(
            (each, "QM")
            for each in [" qm ", "QM (MWh)", "QM [mwh]", "QM_MWh", "QM_uγ", "QMuγ", "QMᵤᵧ", r"$QM_{u\gamma}$"]
        ),
        *(
            (each, "QM")
            for each in [
                "QM_u_gamma",
                "QM_u",
                "QM(u,γ)",
                "QM_uy",
                "metered quantity",
                "Metered Quantity (QM)",
                "QM_uγ (MWh)",
            ]
        ),
        *(
            (each, "system QMLF")
            for each in ["System_QMLF", "SystemQMLF", "QMLF (system)", "qmlf system", "system: QMLF (MWh)"]
        ),
        ("Expected Loss-Adjusted Metered Quantity", "expected QMLF"),
        ("expected QMLF_uγ", "expected QMLF"),
        ("Opening QMLF", "opening QMLF"),
        ("In_h", "in H"),
        *((each, "period") for each in ["γ", "Period", "StartTime", "Settlement Period"]),
        ("Billing Period", "billing_period"),
        ("Ω", "cmu"),
        ("v", "unit"),
        ("ResourceName", "unit"),
        *(
            (each, "")
            for each in ["QM_old", "QM (γ-1)", "qD", "ROW", "EndTime", "notes", "suite", "PSTR", "in g", "QMLF"]
        ),
    ],
)
def test_what_a_header_means(read, header, meaning):
    assert meanings(read(f'case,FCLAF,"{header}"\na,1,1\n')) == ["case", "FCLAF", meaning]


@pytest.mark.parametrize(
    ("header", "meant"),
    [
        ("tolerence", '"tolerance"'),
        ("expcted PRS", '"expected PRS"'),
        ("PRS_sytem", '"system PRS"'),
        ("actual PRS", '"system PRS"'),
        ("expected PSR", '"expected PRS"'),
        ("PFLOR", '"PFLOOR"'),
        ("PFLOR (€/MWh)", '"PFLOOR"'),
        ("system PRS run 2", '"system PRS"'),
        ("PFLOOR_ã", '"PFLOOR"'),
        ("peroid", '"period"'),
        ("unit_typ", '"unit_type"'),
    ],
)
def test_a_near_miss_is_refused_with_the_likely_name(refusal, header, meant):
    assert f"Did you mean {meant}?" in refusal(f"case,qSTR,{header}\na,1,1\n", check=PRICES)


@pytest.mark.parametrize("content", ["Name,Value\nPFLOOR,-500\n", "case,a,b\nPFLOOR,-500,-600\n"])
def test_a_table_on_its_side_is_not_passed_over_for_the_registers_values(refusal, content):
    assert 'row 2: "PFLOOR" has its value beside it' in refusal("case,qSTR\na,1\n", content, check=PRICES)


def test_letter_case_is_not_forgiven_where_two_symbols_fit(refusal):
    assert 'Did you mean "QD" or "qD"?' in refusal("case,QM,qd\na,1,1\n")


def test_a_column_beside_the_one_that_it_resembles_is_a_neighbour(read):
    cases = read("case,FCLAF,FCLAF2,QD,qD\na,1,2,3,4\n")
    assert meanings(cases) == ["case", "FCLAF", "", "QD", ""]
    assert cases.notes == ['a.csv: Ignored "FCLAF2" and "qD", which this check does not use.']


def test_a_result_that_the_check_cannot_calculate_is_listed(read):
    assert read("case,QM,system PRS\na,1,1\n").notes == [
        'a.csv: Ignored "system PRS", which this check does not calculate.'
    ]


def test_expected_alone_must_name_its_variable(refusal):
    assert "does not say which variable" in refusal("case,QM,expected\na,1,1\n")


@pytest.mark.parametrize(
    "header", ["QM (kWh)", "QM [MW]", "QM_GWh", "system QMLF (€)", "FCLAF (%)", "QM (000s)", "tolerance (%)"]
)
def test_a_unit_that_contradicts_the_glossary_is_refused(refusal, header):
    assert "is headed" in refusal(f"case,{header}\na,97\n")


@pytest.mark.parametrize("unit", ["€/MWh", "EUR/MWh", "euro per MWh", "€"])
def test_a_price_may_spell_its_unit_in_several_ways(read, unit):
    assert meanings(read(f"case,PIMB ({unit})\na,1\n", check=PRICES)) == ["case", "PIMB"]


def test_two_columns_with_one_meaning_are_refused(refusal):
    assert 'Columns B ("QM") and C ("qm") each mean QM' in refusal("case,QM,qm\na,1,2\n")


def test_another_name_gives_way_to_the_proper_one(read):
    assert meanings(read("period,StartTime,QM (old),QM\n1,x,2,3\n")) == ["period", "", "", "QM"]


def test_a_reports_name_for_a_result_is_the_systems_value(read):
    assert meanings(read("ShortTermReserveQuantity,AdministeredScarcityPrice\n1,2\n", check=PRICES)) == [
        "qSTR",
        "system PRS",
    ]


@pytest.mark.parametrize(
    ("header", "meant"),
    [
        ("QM,comment,PIMB,system QMLF", ["QM", "", "", "system QMLF"]),
        ("QZ,comment,FCLAF,expected QZLF", ["QZ", "", "FCLAF", "expected QZLF"]),
        ("QC,fclaf,Q,SYSTEM QCLF", ["qC", "FCLAF", "", "system qCLF"]),
        ("qz,QM,notes,system qzlf", ["QZ", "", "", "system QZLF"]),
    ],
)
def test_a_paragraph_about_any_variable_reads_only_the_inputs_of_its_results(read, header, meant):
    assert meanings(read(f"{header}\n1,1,1,1\n", check=ANY_VARIABLE)) == meant


@pytest.mark.parametrize(
    "header",
    [
        "Loss tests, release L\n\nUnit:,GU_1,Day:,3\n,,,\ncase,QM,expected QMLF,system QMLF",
        ",Inputs,Expected,System\ncase,QM,QMLF,QMLF",
        "case,QM,QMLF,\n,,expected,system",
        "case,Inputs,Results,\n,QM,expected QMLF,system QMLF",
        "case,QM,expected QMLF,system QMLF\n-,MWh,(MWh),MWh",
        "System\ncase,QM,expected QMLF,system QMLF",
    ],
)
def test_titles_groups_and_units_around_the_header(read, header):
    wanted = {"QM": {"case a": 1}, "expected QMLF": {"case a": 2}, "system QMLF": {"case a": 3}}
    assert contents(read(f"{header}\na,1,2,3\n")) == wanted


def test_a_row_of_units_is_checked_too(refusal):
    assert "is headed kWh, but QM is in MWh" in refusal("case,QM\n,kWh\na,1\n")


@pytest.mark.parametrize(
    "content",
    [workbook(A=[["FCLAF", 0.97], ["QD", 5]], B=[["QM"], [1]]), "FCLAF,0.97\n\ncase,QM\na,1\n"],
    ids=["sheet", "title"],
)
def test_a_value_with_its_name_beside_it_is_never_passed_over(refusal, content):
    assert 'row 1: "FCLAF" has its value beside it' in refusal(content)


def test_a_file_with_no_known_column_is_refused(refusal):
    assert 'The first are "alpha" and "beta"' in refusal("alpha,beta\n1,2\n")


def test_a_mapping_renames_and_leaves_out(read):
    mapping = {"vol": "QM", "Out": "system QMLF", "FCLAF": "", "tolerence": "", "absent": "QD"}
    assert meanings(read("Vol,Out,FCLAF,tolerence\n1,2,x,x\n", mapping=mapping)) == ["QM", "system QMLF", "", ""]


@pytest.mark.parametrize(
    ("mapping", "said"), [({"Volume": "QQ"}, "does not know"), ({"Volme": "QM"}, 'Did you mean "Volume"')]
)
def test_a_mistaken_mapping_is_refused(refusal, mapping, said):
    assert said in refusal("FCLAF,Volume\n1,2\n", mapping=mapping)


def test_a_preview_gives_the_columns_of_files_that_would_be_refused(saved):
    columns, faults = understand(saved("case,QM,tolerence\na,ten,1\n", "x1,x2\n1,2\n", ""), LOSSES, ReadOptions())
    assert [(each.file, each.header, each.meaning, each.samples) for each in columns] == [
        ("a.csv", "case", "case", ("a",)),
        ("a.csv", "QM", "QM", ("ten",)),
        ("a.csv", "tolerence", "", ("1",)),
        ("b.csv", "x1", "", ("1",)),
        ("b.csv", "x2", "", ("2",)),
    ]
    assert {fault.place.file for fault in faults} == {"a.csv", "b.csv", "c.csv"}
