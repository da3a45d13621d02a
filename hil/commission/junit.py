"""The report as JUnit XML: a test suite for each route."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from controller.station.textfile import printable
from hil.commission.report import NOTICE, Report, count_failed, failure_lines
from hil.commission.runner import Result


def as_junit(report: Report) -> str:
    # XML cannot hold a control character, even escaped.
    root = Element("testsuites", _totals(report.station, report.results))
    for group, results in report.groups.items():
        suite = SubElement(root, "testsuite", _totals(group, results))
        properties = SubElement(suite, "properties")
        for name, value in {**report.facts, "Notice": NOTICE}.items():
            SubElement(properties, "property", name=name, value=printable(value))
        for result in results:
            name, time = printable(f"{result.case.title} ({result.case.rule})"), f"{result.took_s:.3f}"
            case = SubElement(suite, "testcase", classname=printable(group), name=name, time=time)
            if lines := failure_lines(result):
                steps = (f"{number}. {step}" for number, step in enumerate(result.case.steps, 1))
                failure = SubElement(case, "failure", message=printable(lines[0]))
                failure.text = "\n".join(map(printable, [*lines, "", *steps]))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _totals(name: str, results: Sequence[Result]) -> dict[str, str]:
    return {
        "name": printable(name),
        "tests": str(len(results)),
        "failures": str(count_failed(results)),
        "errors": "0",
        "time": f"{sum(result.took_s for result in results):.3f}",
    }
