"""Three rules that looked sound and let trains meet. The checks put each back, to show that they would find it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from unittest.mock import patch

from controller.rules import approach, block
from controller.station.model import Line, Signal, SignalKind, Station
from controller.station.plan import Plan
from controller.station.stretches import Stretch, exit_stretch
from tools.mutants import dropping


@contextmanager
def narrow_approach() -> Iterator[None]:
    """ROUTE-7: the approach is the start section alone, or 1AD and 2AD."""

    def approach_of(plan: Plan, signal: Signal) -> tuple[str, ...]:
        station = plan.station
        start, line = station.section_of(signal.rear), station.line_of.get(signal.rear)
        named = station.sections_of(line)[:2] if line and signal.kind is SignalKind.ENTRY else ()
        return () if start is None else (start, *named)

    with patch.object(approach, "approach_of", approach_of):
        yield


@contextmanager
def first_section_alone() -> Iterator[None]:
    """BLOCK-1: with no block signal to cover the rest, an exit signal needs only 1AD clear."""

    def first_section(station: Station, line: Line) -> Stretch:
        whole = exit_stretch(station, line)
        return whole if whole.next_signal else replace(whole, sections=whole.sections[:1])

    with patch.object(block, "exit_stretch", first_section):
        yield


@contextmanager
def opposing_shunts() -> Iterator[None]:
    """ROUTE-5: two shunting routes may lead onto uncontrolled track from both its ends."""
    with dropping(lambda file, line, name: name.startswith("ROUTE-5 track {} is taken")):
        yield


OLD_RULES = {"ROUTE-7": narrow_approach, "BLOCK-1": first_section_alone, "ROUTE-5": opposing_shunts}
