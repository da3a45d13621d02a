"""The report as one HTML page, with no script and nothing to fetch."""

from __future__ import annotations

import html
from collections.abc import Iterator, Sequence

from controller.station.textfile import printable
from hil.commission.report import NOTICE, Report, count_failed, failure_lines, tally
from hil.commission.runner import Result

MOST_LISTED_FAILURES = 20

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1b1f24; background: #fff; max-width: 62rem; margin: 2rem auto;
       padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem; margin: 0 } h2 { font-size: 1.15rem; margin: 1.8rem 0 .5rem }
.notice { margin: .2rem 0 1rem; color: #57606a }
.verdict { font-size: 1.2rem; font-weight: 600; padding: .6rem .9rem; border-left: .4rem solid }
.passed { color: #146c2e } .failed { color: #b3261e }
.verdict.passed { background: #e9f6ec } .verdict.failed { background: #fdecea }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .15rem 1.2rem } dt { color: #57606a } dd { margin: 0 }
summary { cursor: pointer; padding: .25rem 0 }
summary span { float: right; margin-left: 1rem; min-width: 3.6rem; text-align: right } .rule { color: #57606a }
.group { border-top: 1px solid #d0d7de } .group > summary { font-weight: 600 }
.group > details { margin-left: 1.2rem; border-top: 1px solid #eaeef2 }
ol { margin: .2rem 0 .6rem } li.failed { font-weight: 600 } .skipped { color: #6e7781 }
.what { margin: .3rem 0 .6rem; padding: .4rem .7rem; background: #fdecea; white-space: pre-line }
@media print { body { margin: 0; font-size: 10pt } summary { list-style: none; break-inside: avoid }
               .group::details-content { content-visibility: visible } }
"""


def as_html(report: Report) -> str:
    title = _text(f"Commissioning report: {report.station}")
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n<h1>{title}</h1>",
        f'<p class="notice">{_text(NOTICE)}</p>',
        f'<p class="verdict {_verdict(report.results)}">{tally(report.results)}</p>',
        "<dl>",
        *(f"<dt>{_text(name)}</dt><dd>{_text(value)}</dd>" for name, value in report.facts.items()),
        "</dl>",
        *_first_failures(report.results),
        "<h2>Cases</h2>",
    ]
    for group, results in report.groups.items():
        verdict = _verdict(results)
        lines.append(f'<details class="group"{" open" if count_failed(results) else ""}>')
        lines.append(f'<summary><span class="{verdict}">{tally(results)}</span>{_text(group)}</summary>')
        lines += [*map(_case, results), "</details>"]
    return "\n".join([*lines, "</html>\n"])


def _first_failures(results: Sequence[Result]) -> Iterator[str]:
    failed = [result for result in results if result.failure]
    if failed:
        shortened = len(failed) > MOST_LISTED_FAILURES
        yield f"<h2>The first {MOST_LISTED_FAILURES} failures</h2>" if shortened else "<h2>Failures</h2>"
    for result in failed[:MOST_LISTED_FAILURES]:
        yield f"<b>{_text(result.case.group)}</b>: {_text(result.case.title)}{_what(result)}"


def _case(result: Result) -> str:
    case, verdict = result.case, _verdict([result])
    at = result.failure.step if result.failure else None
    steps = "".join(f"<li{_step_class(n, at)}>{_text(step)}</li>" for n, step in enumerate(case.steps))
    marks = f'<span class="{verdict}">{verdict}</span><span class="rule">{_text(case.rule)}</span>'
    return f"<details><summary>{marks}{_text(case.title)}</summary><ol>{steps}</ol>{_what(result)}</details>"


def _step_class(number: int, failed_at: int | None) -> str:
    if failed_at is None or number < failed_at:
        return ""
    return ' class="failed"' if number == failed_at else ' class="skipped"'


def _what(result: Result) -> str:
    text = "\n".join(map(_text, failure_lines(result)))
    return f'<p class="what">{text}</p>' if text else ""


def _verdict(results: Sequence[Result]) -> str:
    return "failed" if count_failed(results) else "passed"


def _text(value: object) -> str:
    return html.escape(printable(str(value)))
