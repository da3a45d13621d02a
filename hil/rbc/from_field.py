"""One RBC's view of a line, from what the field sees of the station under test and of its simulated neighbour."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from controller.channel.messages import Side
from controller.channel.rbc_report import Report
from controller.station import line_link
from hil.rbc.knowledge import End, Knowledge, Working


def authority_under_afbl(line: str, snapshot: Mapping[str, Any]) -> tuple[str, dict[str, list[str]]]:
    """The way in which authority may be given (out, in or none), and what stands against out and against in."""
    link = snapshot["lines"][line]
    near, far = End("this station", line), End("the neighbour", line)
    knowledge = Knowledge([near.station, far.station])
    for end, bits in ((near, link["is_told"]), (far, link["says"])):
        for side in Side:
            knowledge.hear(side, _report(end, bits), now_ms=0)
    ways = {"out": (near, far), "in": (far, near)}
    against = {way: list(knowledge.against(Working.AFBL, *ends, now_ms=0)) for way, ends in ways.items()}
    return next((way for way, reasons in against.items() if not reasons), "none"), against


def _report(end: End, bits: Collection[str]) -> Report:
    """A station tells its RBC what it tells its neighbour, whether or not the link between the two carries it."""
    states = frozenset(bits) & frozenset(Working.AFBL.value)
    return Report(end.station, "", line_link.ALIVE in bits, line_link.RBC in bits, lines={end.line: states})
