"""The cases in which time releases what a train has not: each timer is seen shortly before and after it ends."""

from __future__ import annotations

from collections.abc import Iterator

from controller.station.routes import Kind
from hil.commission.case import Case, Step, Subject
from hil.commission.row import Row
from hil.commission.steps import Fail, Indicated, NothingSet, Repair, Wait
from hil.commission.train import driving

WHOLE_KMH = 160
_MARGIN_MS = 500


def whole(row: Row) -> Iterator[Case]:
    route, station, settings = row.route, row.plan.station, row.plan.station.settings
    if route.kind is not Kind.TRAIN or route.speed_kmh < WHOLE_KMH or not row.has_start_section:
        return
    overlaps = (way.overlap.length_m for way in row.plan.protections[route] if way.overlap)
    delay_s = max(settings.whole_release_s, max(overlaps, default=0) / (route.speed_kmh / 3.6))
    start, beyond = (station.section_of(name) for name in (route.start.rear, route.passages[-1].beyond))
    for short in (name for name in route.sections if station.sections[name].length_m < settings.short_section_m):
        if seen := [each.section for each in route.passages if each.section != short]:
            leaves: list[Step] = [Fail(Subject("section", beyond)), row.settle] if beyond else []
            run = (*driving(row, [start, *seen]), *leaves, Repair(Subject("section", seen[-1])))
            steps = (*row.set_up, *run, *_released_after(settings.clear_delay_s + delay_s, short))
            yield row.case(f"short section {short} misses a train: released in one piece", "WHOLE-2", *steps)


def first_half(row: Row) -> Iterator[Case]:
    route, station, settings = row.route, row.plan.station, row.plan.station.settings
    track = [passage.section for passage in route.passages if passage.berth]
    if len(track) < 2:
        return
    before = [station.section_of(route.start.rear), *(each.section for each in route.passages if not each.berth)]
    arrives: list[Step] = [*driving(row, before), Fail(Subject("section", track[0]))]
    delay_s = settings.mid_release_s
    # The time runs once that section is released, or the shunting signal has dropped behind the movement (MID-4).
    if (len(before) > 1 or route.kind is Kind.SHUNT) and before[-1] is not None:
        arrives += [row.settle, Repair(Subject("section", before[-1]))]
        delay_s += settings.clear_delay_s
    steps = (*row.set_up, *arrives, *_released_after(delay_s, track[-1]))
    yield row.case(f"a movement that stops on {track[0]} releases the rest by time", "MID-2", *steps)


def _released_after(seconds: float, section: str) -> tuple[Step, ...]:
    held = (Wait(round(seconds * 1000) - _MARGIN_MS), Indicated("section", (section,), "locked"))
    return (*held, Wait(3 * _MARGIN_MS), NothingSet())
