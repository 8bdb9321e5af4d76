"""A check as JUnit XML, for a build server: a suite for each variable, and a test for each result."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import tzinfo
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import pyarrow as pa

from calculations.exports.cells import IRISH_TIME, VALUES, records
from calculations.faults import Fault, counted
from calculations.verdicts.cautions import cautions
from calculations.verdicts.summary import Summary, VariableSummary, Verdict

LISTED = 2000
"""Past this many results only those that do not conform are listed, up to this many, and the rest are counted."""
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def junit(summary: Summary, results: pa.Table, zone: tzinfo = IRISH_TIME) -> str:
    listed = list(records(_worth_listing(results), summary, zone))
    root = Element("testsuites", name=f"{summary.subject}, judged by {summary.text}")
    for variable in summary.variables:
        own = [record for record in listed if record["variable"] == variable.variable]
        _add_variable(root, summary, variable, own)
    disputed = [opinion for opinion in summary.second_opinions if opinion.disagreements]
    if disputed:
        suite = SubElement(root, "testsuite", name="Python implementations")
        for opinion in disputed:
            message = (
                f"It disagrees with the text in {opinion.disagreements:,} of {counted(opinion.sampled, 'result')}."
            )
            _add_test(suite, opinion.paragraph, opinion.implementation, ("second_opinion", message, opinion.example))
    if weakening := cautions(summary):
        SubElement(root[0], "system-out").text = "\n".join(weakening)
    return _written(root)


def junit_of_no_results(subject: str, message: str, faults: Iterable[Fault]) -> str:
    """One test in error, because a build server takes a report with no tests for a pass."""
    root = Element("testsuites", name=subject)
    test = SubElement(SubElement(root, "testsuite", name=subject), "testcase", classname=subject, name="The check")
    SubElement(test, "error", message=message).text = "\n\n".join(map(str, faults))
    return _written(root)


def _written(root: Element) -> str:
    tags = {"tests": "testcase", "failures": "failure", "errors": "error"}
    for element in (root, *root):
        element.attrib |= {name: str(len(element.findall(f".//{tag}"))) for name, tag in tags.items()}
    indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + _NOT_XML.sub("\ufffd", tostring(root, encoding="unicode"))


def _worth_listing(results: pa.Table) -> pa.Table:
    if results.num_rows <= LISTED:
        return results
    import pyarrow.compute as pc

    failing = pc.not_equal(results["verdict"], Verdict.CONFORMS.value).combine_chunks()
    return results.take(pc.indices_nonzero(failing)[:LISTED])


def _add_variable(root: Element, summary: Summary, variable: VariableSummary, listed: list[dict[str, Any]]) -> None:
    suite = SubElement(root, "testsuite", name=variable.variable)
    group = f"{summary.subject} {variable.variable}"
    for record in listed:
        name = ", ".join(f"{key} {record[key]}" for key in summary.keys if record[key]) or variable.variable
        _add_test(suite, group, name, _failure(Verdict(record["verdict"]), _detail(record)))
    not_listed = Counter(variable.verdicts) - Counter(record["verdict"] for record in listed)
    for verdict, count in not_listed.items():
        detail = "Write the results to a file to see each one."
        _add_test(suite, group, f"{counted(count, 'result')} not listed: {verdict}", _failure(Verdict(verdict), detail))


def _failure(verdict: Verdict, detail: str) -> tuple[str, str, str] | None:
    return None if verdict is Verdict.CONFORMS else (verdict.value, verdict.meaning, detail)


def _detail(record: dict[str, Any]) -> str:
    names = ("paragraph", *VALUES, "explained_by")
    return "\n".join(f"{name}: {record[name]}" for name in names if record.get(name) not in (None, ""))


def _add_test(suite: Element, group: str, name: str, failure: tuple[str, str, str] | None) -> None:
    test = SubElement(suite, "testcase", classname=group, name=name)
    if failure:
        kind, message, detail = failure
        SubElement(test, "failure", type=kind, message=message).text = detail
