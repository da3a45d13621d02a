"""One row of the control table, with its overlap lying one way: what the cases of a route are made from."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from controller.station.aspects import Aspect
from controller.station.level_crossings import Approach, approaches
from controller.station.model import LevelCrossing, Lie
from controller.station.plan import Plan
from controller.station.protection import Protection, locked_by
from controller.station.routes import Kind, Route, with_force
from controller.station.routes import Step as RouteStep
from controller.table.conflicts import Conflicts
from controller.table.late_warnings import Late, late_warnings
from controller.table.outlooks import Outlooks
from hil.commission.case import Case, Step, Subject
from hil.commission.steps import SHUNT, STOP, Do, Drops, Fail, Repair, Shows, Wait
from hil.commission.times import road_ms, settle_ms, throw_ms


class Tables:
    """What the control table says of routes together."""

    def __init__(self, plan: Plan) -> None:
        self.conflicts, self.outlooks = Conflicts(plan), Outlooks(plan)
        #: The warnings that come too late, by the route in rear whose signal then warns too.
        self.warned_by: dict[Route | None, list[Late]] = {}
        for late in late_warnings(plan):
            self.warned_by.setdefault(late.earlier.route if late.earlier else None, []).append(late)


@dataclass(frozen=True, eq=False)
class Row:
    plan: Plan
    tables: Tables
    way: Protection

    @property
    def route(self) -> Route:
        return self.way.route

    @property
    def signal(self) -> str:
        return self.route.start.name

    @property
    def is_first_way(self) -> bool:
        """The way that the overlap takes in an empty station."""
        return self.way is self.plan.protections[self.route][0]

    @property
    def overlap_lies(self) -> tuple[Lie, ...]:
        return self.way.overlap.lies if self.way.overlap else ()

    @cached_property
    def flank_lies(self) -> tuple[Lie, ...]:
        return tuple(locked_by(self.plan.station, self.way.own_flank + self.way.overlap_flank))

    @property
    def rear_lies(self) -> tuple[Lie, ...]:
        return self.plan.rears[self.route.start].lies if self.route.kind is Kind.SHUNT else ()

    @property
    def steps(self) -> tuple[RouteStep, ...]:
        """Its own way, and its overlap's."""
        return self.route.steps + (self.way.overlap.steps if self.way.overlap else ())

    @cached_property
    def station_crossings(self) -> tuple[LevelCrossing, ...]:
        station = self.plan.station
        tracks = {step.element.name for step in self.steps}.difference(station.line_of)
        return tuple(each for each in station.level_crossings.values() if tracks.intersection(each.tracks))

    @cached_property
    def line_crossings(self) -> dict[LevelCrossing, Approach]:
        """Those that an exit route leads toward."""
        station = self.plan.station
        every = (
            (each, approach) for each in station.level_crossings.values() for approach in approaches(station, each)
        )
        return {each: approach for each, approach in every if approach.line is self.route.end}

    @cached_property
    def lies(self) -> tuple[Lie, ...]:
        """Every point that it locks."""
        return tuple(dict.fromkeys(self.route.lies + self.overlap_lies + self.flank_lies + self.rear_lies))

    @cached_property
    def command(self) -> str:
        """The first way is not named, so that the interlocking's own choice is tested."""
        return " ".join([self.route.command, *(() if self.is_first_way else map(str, self.overlap_lies))])

    @property
    def forced(self) -> str:
        return with_force(self.command)

    @cached_property
    def proceed(self) -> Aspect | None:
        """What a train route shows when it is set alone: toward a clear line its best aspect, else its worst."""
        if self.route.kind is Kind.SHUNT:
            return None
        return self.tables.outlooks.aspect_with([self.route])

    @property
    def aspect(self) -> str:
        return SHUNT if self.proceed is None else str(self.proceed)

    @property
    def caution(self) -> str:
        """What a train signal steps down to."""
        return str(self.plan.aspect_before_stop(self.plan.speed_step(self.route)))

    @property
    def ends_in_first_section(self) -> bool:
        """Its only section is where the movement stays."""
        return len(self.route.passages) == 1 and self.stays_in_last_section

    @property
    def stays_in_last_section(self) -> bool:
        """A destination track, a buffer stop, or the limit of shunting."""
        last = self.route.passages[-1]
        at_limit = self.plan.station.leaves_by(last.steps[-1].element.name, last.beyond)
        return last.berth or last.beyond is None or (self.route.kind is Kind.SHUNT and at_limit)

    @property
    def has_start_section(self) -> bool:
        return self.plan.station.section_of(self.route.start.rear) is not None

    @property
    def stays_clear_when_entered(self) -> bool:
        """SIGNAL-3, unless entering is arriving: with no section in rear that releases the route (ROUTE-10)."""
        return self.route.kind is Kind.SHUNT and (self.has_start_section or not self.ends_in_first_section)

    @cached_property
    def settle(self) -> Wait:
        return Wait(settle_ms(self.plan.station.settings))

    @cached_property
    def throw(self) -> Wait:
        """For a route's points, and where the station has level crossings, for those too."""
        settings = self.plan.station.settings
        warning_ms = max(road_ms(settings), round(1000 * settings.warning_s))
        return Wait(throw_ms(settings) + (warning_ms if self.plan.station.level_crossings else 0))

    @cached_property
    def laid(self) -> tuple[Step, ...]:
        """Its points are thrown beforehand, so that setting it moves none."""
        return (*(Do(f"THROW {' '.join(lie)}") for lie in self.lies), self.throw)

    @cached_property
    def set_up(self) -> tuple[Step, ...]:
        """A signal is seen clear before it is expected to drop."""
        return (Do(self.command), self.throw, Shows(self.signal, self.aspect))

    def case(self, title: str, rule: str, *steps: Step, failed: Subject | None = None) -> Case:
        drops = self.signal if Drops(self.signal) in steps else None
        return Case(self.command, title, rule, steps, failed, drops)

    def drops_for(self, subject: Subject, title: str, rule: str, set_up: tuple[Step, ...] | None = None) -> Case:
        """A loss for one cycle is enough: the signal drops, and stays down after the repair (SIGNAL-2)."""
        steps = (Fail(subject), Drops(self.signal), Repair(subject), self.settle, Shows(self.signal, STOP))
        return self.case(f"{title}: stop", rule, *(set_up or self.set_up), *steps, failed=subject)


def rows_of(plan: Plan, routes: list[Route]) -> Iterator[Row]:
    tables = Tables(plan)
    return (Row(plan, tables, way) for route in routes for way in plan.protections[route])
