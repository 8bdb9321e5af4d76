from xml.etree import ElementTree

from calculations.exports.junit import LISTED, junit
from calculations.verdicts.summary import SecondOpinion
from tests.calculations.exports.samples import ROWS, results_of, summary_of


def report(rows, **others):
    return ElementTree.fromstring(junit(summary_of(rows, **others), results_of(rows)))


def test_each_result_is_a_test_named_by_its_keys():
    root = report(ROWS)
    assert (root.get("tests"), root.get("failures")) == ("4", "3")
    test = root.findall("testsuite[@name='QMLF']/testcase")[1]
    assert test.get("name") == "unit =1+1, period 2023-10-29T01:30+00:00"
    assert test.find("failure").get("type") == "system_diverges"
    assert "system: 8.5\nexplained_by: before Mod_21_19" in test.find("failure").text


def test_a_large_check_lists_its_first_failures_and_counts_the_rest():
    root = report([ROWS[0]] * 3000 + [ROWS[1]] * (LISTED + 5))
    names = [test.get("name") for test in root.iter("testcase")]
    assert names[LISTED:] == ["3,000 results not listed: conforms", "5 results not listed: system_diverges"]
    assert root.get("failures") == str(LISTED + 1)


def test_a_python_implementation_that_disagrees_is_a_failure():
    root = report(ROWS[:1], second_opinions=(SecondOpinion("F.4.3.2", "losses", 1, 1, 1),))
    assert root.get("failures") == "1"


def test_control_characters_in_a_label_leave_the_xml_readable():
    assert report([("<a>\x01", *ROWS[0][1:])]).find(".//testcase").get("name").startswith("unit <a>\ufffd")
