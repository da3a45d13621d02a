"""Prints what happens, one plain line each, through structlog."""

from __future__ import annotations

import time
from typing import TextIO

import structlog
from structlog.typing import EventDict, WrappedLogger

from controller.channel.messages import Event
from controller.service.joining import UNKNOWN, Reply
from controller.service.reports import Report
from controller.station.textfile import printable

_ALARM_COLOUR, _PLAIN = "\x1b[1;31m", "\x1b[0m"
_CANCELLATIONS = ("AFBL", "AFBLE", "AFBLI")
# The words for the beginning and the end of a state, where its bare name would not do.
_WORDS = {
    "occupied": ("occupied", "clear"),
    "locked": ("locked", "released"),
    "blocked": ("blocked", "unblocked"),
    "overlap": ("locked in an overlap", "released from the overlap"),
    "proceed": ("at proceed", "at stop"),
    "shunt": ("at shunt", "at stop"),
    "stopped": ("put to stop by the operator", "no longer held by the operator"),
    "plus": ("detected at plus", "no longer detected at plus"),
    "minus": ("detected at minus", "no longer detected at minus"),
    "moving": ("motor on", "motor off"),
    "set": ("set", "released"),
    "total": ("totally locked", "no longer totally locked"),
    "releasing": ("forced release running", "forced release no longer running"),
    "out": ("oriented out", "no longer oriented out"),
    "in": ("oriented in", "no longer oriented in"),
    "closed": ("closed", "no longer closed"),
    "closed-for-good": ("closed for good", "no longer closed for good"),
    "cancelled": ("has its working cancelled", "works again"),
    "overridden": ("fouling overridden by AVG", "no longer under AVG"),
    "automatic": ("under RAS", "no longer under RAS"),
    **{verb: (f"shows call-on ({verb})", "no longer shows call-on") for verb in ("CH1", "CH2", "CH3")},
    **{verb: (f"under {verb}", f"no longer under {verb}") for verb in _CANCELLATIONS},
    **{
        f"neighbour-{verb}": (f"under the neighbour's {verb}", f"no longer under the neighbour's {verb}")
        for verb in _CANCELLATIONS
    },
    **{
        f"{kind}-reminder": (f"has a {kind} reminder", f"no longer has a {kind} reminder")
        for kind in ("block", "caution", "catenary")
    },
    "asking": ("asks the neighbour for the orientation", "no longer asks for the orientation"),
    "asked": ("is asked for by the neighbour: COBB consents", "is no longer asked for"),
    "closed-to-exits": ("under BESV", "no longer under BESV"),
    "held-at-stop": ("under BSLG", "no longer under BSLG"),
    "neighbour-closed-to-exits": ("under the neighbour's BESV", "no longer under the neighbour's BESV"),
    "neighbour-held-at-stop": ("under the neighbour's BSLG", "no longer under the neighbour's BSLG"),
    "neighbour-rbc": ("has a neighbour that is connected to its RBC", "no longer hears of the neighbour's RBC"),
    "border-proceed": (
        "has the neighbour's first signal at proceed",
        "no longer has the neighbour's first signal at proceed",
    ),
    "hold": ("is in the start-up hold", "is out of the start-up hold"),
    "resumable": ("waits for RESUME", "no longer waits for RESUME"),
}


def sentence(event: Event) -> str:
    if event.alarm is not None:
        return event.alarm
    began, ended = _WORDS.get(event.state, (event.state, f"no longer {event.state}"))
    # A route is named by its command, which begins with its kind.
    subject = event.name if event.kind == "route" else f"{event.kind} {event.name}"
    return f"{subject} {began if event.on else ended}"


class EventLog:
    """Each record also carries its fields, for a renderer other than the plain one."""

    def __init__(self, stream: TextIO) -> None:
        self._in_colour = stream.isatty()
        self._log = structlog.wrap_logger(structlog.WriteLogger(stream), processors=[self._render])

    def note(self, text: str) -> None:
        self._log.info(text)

    def on_report(self, report: Report) -> None:
        for event in report.events:
            log = self._log.bind(time_s=report.time_s, kind=event.kind, name=event.name, state=event.state, on=event.on)
            if event.alarm is None:
                log.info(sentence(event))
            elif event.on:
                log.error(sentence(event))
            else:
                log.info(f"alarm ended: {sentence(event)}")

    def on_reply(self, reply: Reply) -> None:
        log = self._log.bind(operator=reply.operator, command=reply.command, verdict=reply.verdict)
        (log.error if reply.verdict == UNKNOWN else log.info)(f"operator {reply.operator}: {reply}")

    def _render(self, _: WrappedLogger, level: str, record: EventDict) -> str:
        time_s = record.get("time_s") or time.time()
        stamp = f"{time.strftime('%Y-%m-%d %H:%M:%S', time.localtime(time_s))}.{int(time_s % 1 * 10)}"
        line = f"{stamp} {'ALARM' if level == 'error' else '':5} {printable(record['event'])}"
        return f"{_ALARM_COLOUR}{line}{_PLAIN}" if level == "error" and self._in_colour else line
