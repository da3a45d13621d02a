"""The case in which a train runs over a route, worked track circuit by track circuit, and releases it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from controller.station.routes import Kind
from hil.commission.case import Case, Step, Subject
from hil.commission.row import Row
from hil.commission.steps import STOP, Fail, Indicated, NothingSet, Refuse, Repair, Shows, Wait


def train(row: Row) -> Iterator[Case]:
    movement = "train" if row.route.kind is Kind.TRAIN else "movement"
    steps = (*row.set_up, *_run(row), Shows(row.signal, STOP), *_overlap(row), NothingSet())
    yield row.case(f"a {movement} releases it section by section", "ROUTE-10", *steps)


def _run(row: Row) -> Iterator[Step]:
    behind, path = row.plan.station.section_of(row.route.start.rear), path_of(row)
    if behind is not None:
        yield from (Fail(Subject("section", behind)), row.settle, Shows(row.signal, row.aspect))
    yield Refuse((f"CANCEL {row.signal}",), "ROUTE-8")
    for at, ahead in enumerate(path):
        if ahead is not None:
            yield from (Fail(Subject("section", ahead)), row.settle)
            if at == 0:
                yield Shows(row.signal, row.aspect if row.stays_clear_when_entered else STOP)
        if behind is not None:
            own = at > 0 and behind not in path[at:]
            if own:
                yield Indicated("section", (behind,), "locked")
            yield from (Repair(Subject("section", behind)), row.settle)
            if own:
                yield Indicated("section", (behind,), "locked", on=False)
        behind = ahead


def path_of(row: Row) -> list[str | None]:
    """The sections that the movement enters. None stands for uncontrolled track."""
    station, route = row.plan.station, row.route
    if not route.passages:
        return [None]
    beyond = [] if row.stays_in_last_section else [station.section_of(route.passages[-1].beyond)]
    return [*(passage.section for passage in route.passages), *beyond]


def driving(row: Row, sections: Sequence[str | None]) -> Iterator[Step]:
    """A movement appears on the first of these, runs through them, and stays on the last."""
    for behind, ahead in pairwise((None, *sections)):
        if ahead is not None:
            yield from (Fail(Subject("section", ahead)), row.settle)
        if behind is not None:
            yield from (Repair(Subject("section", behind)), row.settle)


def _overlap(row: Row) -> Iterator[Step]:
    """OVERLAP-3: it is held until shortly before its time is up. The train arrived at most two settling times ago."""
    if row.way.overlap:
        release_ms = round(row.plan.station.settings.overlap_release_s * 1000)
        held_ms = max(0, release_ms - 2 * row.settle.ms)
        if held_ms:
            yield from (Wait(held_ms), Indicated("section", row.way.overlap.sections, "overlap"))
        yield Wait(release_ms - held_ms)
