"""Events as the channels report them, and the sieve that lets through once what both have reported."""

from __future__ import annotations

import time
from collections import OrderedDict
from dataclasses import dataclass, field, replace

from controller.channel.messages import Event
from controller.channel.service_port import MOST_UNSENT_REPORTS


@dataclass(frozen=True)
class Report:
    events: tuple[Event, ...]
    cycle: str | None = None  # none for what concerns one channel alone
    time_s: float = field(default_factory=time.time)


class Sieve:
    """Whichever channel reports an event first is heard, so nothing waits for a channel that may be dead."""

    def __init__(self) -> None:
        self._seen: OrderedDict[str, frozenset[Event]] = OrderedDict()

    def news(self, report: Report) -> Report:
        if report.cycle is None:
            return report
        seen = self._seen.get(report.cycle, frozenset())
        self._seen[report.cycle] = seen.union(report.events)
        # One channel may deliver its whole backlog before the other begins.
        if len(self._seen) > 2 * MOST_UNSENT_REPORTS:
            self._seen.popitem(last=False)
        return replace(report, events=tuple(event for event in report.events if event not in seen))
