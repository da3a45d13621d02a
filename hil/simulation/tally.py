"""What a run did, so that a reader can see that it did something."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterator

TRAINS = "trains"
MOVEMENTS = "movements"
FUNCTIONS = "functions"
ACCEPTED = "accepted"
REFUSED = "refused"
WITHHELD = "withheld"
FAULTS = "faults"
EXCUSED = "excused"
CHECKS = "checks"

_WIDTH = 110
_INDENT = 18


class Tally:
    def __init__(self) -> None:
        self.simulated_ms = 0  # in service: the start-up hold and the closing checks do not count
        headings = (TRAINS, MOVEMENTS, FUNCTIONS, ACCEPTED, REFUSED, WITHHELD, FAULTS, EXCUSED, CHECKS)
        self.counts: dict[str, Counter[str]] = {heading: Counter() for heading in headings}

    def count(self, heading: str, what: str, times: int = 1) -> None:
        if times:
            self.counts[heading][what] += times

    def lines(self) -> Iterator[str]:
        for heading, counts in self.counts.items():
            # A no-break space keeps each count on one line with its name.
            ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
            parts = ", ".join(f"{what} {number}".replace(" ", "\xa0") for what, number in ranked)
            first = f"{heading:<10}{counts.total():>6}".ljust(_INDENT)
            wrapped = textwrap.wrap(
                parts, _WIDTH, initial_indent=first, subsequent_indent=" " * _INDENT, break_on_hyphens=False
            )
            yield from (line.replace("\xa0", " ") for line in wrapped or [first.rstrip()])
