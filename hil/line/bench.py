"""Two stations under test on one field. They are numbered 0 and 1, and the field's names are the joined plan's."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, Protocol

from controller.channel.messages import Answer, Verdict
from controller.station.model import Orientation
from hil.bench import SETTLE_MS, BenchFailure, normal_orientations
from hil.line.joining import JoinedPlan

BOTH = (0, 1)


class LineBench(Protocol):
    """As `hil.bench.Bench`, with the station's number wherever a controller is meant."""

    @property
    def plan(self) -> JoinedPlan: ...

    def act(self, action: Mapping[str, Any]) -> None: ...

    def command(self, station: int, text: str) -> Answer: ...

    def wait(self, ms: int) -> None: ...

    def status(self, station: int) -> Mapping[str, Any]: ...

    def snapshot(self) -> Mapping[str, Any]: ...


def first_orientations(plan: JoinedPlan, station: int) -> dict[str, Orientation]:
    """A line between the two that has no normal direction starts out of the first and into the second."""
    way = Orientation.IN if station else Orientation.OUT
    between = {pair[station].name: pair[station].normal or way for pair in plan.ends}
    return normal_orientations(plan.parts[station].station) | between


def resume_both(bench: LineBench) -> None:
    bench.wait(math.ceil(max(part.station.settings.start_hold_s for part in bench.plan.parts) * 1000) + SETTLE_MS)
    for station in BOTH:
        if (answer := bench.command(station, "RESUME")).verdict is not Verdict.ACCEPTED:
            raise BenchFailure(f"{bench.plan.parts[station].station.name} does not start: {answer}")
    bench.wait(SETTLE_MS)


def is_oriented_from(bench: LineBench, sender: int, line: int) -> bool:
    """`line` counts the plan's ends."""
    near, far = (bench.status(n)["lines"][bench.plan.ends[line][n].name] for n in (sender, 1 - sender))
    return Orientation.OUT in near and Orientation.IN in far
