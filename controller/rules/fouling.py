"""FOUL and AVG: a vehicle beyond a joint without clearance holds the signal, unless the operator overrides it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from controller.circuit.board import Contact, Wire
from controller.rules.conditions import Need
from controller.rules.locks import Locks
from controller.rules.overlap import Overlaps
from controller.rules.plant import Plant
from controller.rules.points import Points
from controller.rules.sections import Sections
from controller.station.fouling import TightJoint, joints_of, tight_joints
from controller.station.model import Diamond, Lie, Point, Position, Signal
from controller.station.protection import Protection
from controller.station.routes import Kind, Route


@dataclass(frozen=True, eq=False)
class _Override:
    """AVG at one joint, for the route over it or for the overlap: each has its own signal to clear."""

    relay: Contact
    used: Contact
    given: Wire
    stands: Wire
    permits: Wire


class Fouling:
    def __init__(self, plant: Plant, sections: Sections, locks: Locks, points: Points, overlaps: Overlaps) -> None:
        self._plant, self._sections, self._locks = plant, sections, locks
        self._points, self._overlaps = points, overlaps
        self._fouled: dict[TightJoint, Wire] = {}
        #: The relays that remember a fouling, and those that remember an AVG.
        self.was_fouled: dict[TightJoint, Contact] = {}
        self.was_overridden: list[tuple[TightJoint, Contact]] = []
        self._overrides: dict[tuple[TightJoint, bool], _Override] = {}
        for element in plant.station.elements.values():
            if isinstance(element, Point | Diamond):
                joints = joints_of(plant.station, element)
                self._fouled |= {joint: self._draw_joint(joint) for joint in joints}
                if joints:
                    self._draw_override(element, joints)

    def _draw_joint(self, joint: TightJoint) -> Wire:
        plant, board, clear = self._plant, self._plant.board, self._sections.clear[joint.section]
        known = board.relay(f"section {joint.section} has been clear beside {joint.point}")
        known.latches(clear, off=board.false)
        at_start = plant.need("FOUL-1", known, "section {} has been occupied since the start", joint.section)
        harmless = self._leads_away(joint) & at_start.holds
        # FOUL-3: it lasts until the neighbour is clear, however that is thrown meanwhile.
        self.was_fouled[joint] = board.relay(f"{joint.point} is fouled from {joint.neighbour}")
        return self.was_fouled[joint].latches(~clear & ~harmless, off=clear)

    def _leads_away(self, joint: TightJoint) -> Wire:
        """What stands on the neighbour cannot be at this joint."""
        plant, neighbour = self._plant, self._plant.station.elements[joint.neighbour]
        if isinstance(neighbour, Point) and joint.point != neighbour.tip:
            away = Lie(neighbour.name, Position.MINUS if joint.point == neighbour.plus else Position.PLUS)
            return plant.need("FOUL-1", self._points.detected(away), "point {} does not lie {}", *away).holds
        if isinstance(neighbour, Diamond):
            passages = self._locks.in_section[neighbour.section]
            steps = ((each, step) for each in passages for step in each.steps if step.element is neighbour)
            ways = [(each, joint.point in (step.came_from, step.to)) for each, step in steps]
            across, along = (self._locks.any_of([each for each, at in ways if at is here]) for here in (False, True))
            return plant.need("FOUL-2", across & ~along, "no route is set the other way over {}", neighbour.name).holds
        return plant.board.false

    def _draw_override(self, element: Point | Diamond, joints: list[TightJoint]) -> None:
        plant, board, name = self._plant, self._plant.board, element.name
        passages = self._locks.in_section[element.section]
        in_route = self._locks.any_of([each for each in passages if any(s.element is element for s in each.steps)])
        in_overlap = board.any(
            lock.claimed for lock in self._overlaps.locks if any(s.element is element for s in lock.overlap.steps)
        )
        fouled = board.any(self._fouled[joint] for joint in joints)
        given = plant.command(
            ("AVG", name),
            plant.need("AVG-1", fouled, "{} is not fouled", name),
            plant.need("AVG-1", in_route | in_overlap, "no route or overlap is set over {}", name),
        )
        for joint in joints:
            for for_overlap, over in ((False, in_route), (True, in_overlap)):
                label = f"AVG {name} toward {joint.neighbour} for the {'overlap' if for_overlap else 'route'}"
                lasts = plant.need("AVG-2", over & self._fouled[joint], "the AVG of {} has ended", name)
                relay, used = board.relay(label), board.relay(f"{label} is used")
                relay.follows(stands := (relay | given) & lasts.holds)
                self.was_overridden.append((joint, relay))
                unused = plant.need("AVG-2", ~used | given, "the AVG of {} has served for one clearing", name)
                self._overrides[joint, for_overlap] = _Override(relay, used, given, stands, stands & unused.holds)
        kind = "point" if isinstance(element, Point) else "diamond"
        plant.show(kind, name, "fouled", fouled)
        overridden = (self._overrides[joint, role].stands for joint in joints for role in (False, True))
        plant.show(kind, name, "overridden", board.any(overridden))

    def overridden_for_routes(self) -> dict[TightJoint, Contact]:
        return {joint: each.relay for (joint, for_overlap), each in self._overrides.items() if not for_overlap}

    def _beside(self, route: Route) -> Iterator[tuple[Protection, TightJoint, _Override]]:
        if not self._fouled:
            return
        own = {step.element.name for step in route.steps}
        for way in self._plant.plan.protections[route]:
            for joint in tight_joints(self._plant.station, route.steps + (way.overlap.steps if way.overlap else ())):
                yield way, joint, self._overrides[joint, joint.point not in own]

    def _lying(self, way: Protection) -> Wire:
        return self._overlaps.lock_of[way].claimed if way.overlap else self._plant.board.true

    def to_pass(self, route: Route) -> Iterator[Need]:
        """FOUL-4. It is the only way in which an occupation on the flank counts (FLANK-10)."""
        for way, joint, override in self._beside(route):
            free = ~self._fouled[joint] | override.permits
            need = self._plant.need("FOUL-4", free, "{} is fouled from section {}", joint.point, joint.section)
            yield self._plant.group([need], only_if=self._lying(way))
        for middle in self._plant.plan.rears[route.start].middles if route.kind is Kind.TRAIN else ():
            for joint in tight_joints(self._plant.station, middle.steps):
                free = ~self._fouled[joint] | self._overrides[joint, False].stands
                on_it = self._plant.station.section_of(joint.point) or ""
                free |= self._sections.clear[middle.far_section] & self._sections.clear[on_it]
                yield self._plant.need("MID-5", free, "{} is fouled, and a train stands on or beyond it", joint.point)

    def _of_signal(self, signal: Signal) -> Iterator[tuple[Wire, TightJoint, _Override]]:
        for route in self._plant.plan.routes_from[signal]:
            for way, joint, override in self._beside(route):
                yield self._locks.whole[route] & self._lying(way), joint, override

    def fouls(self, signal: Signal) -> Wire:
        """The signal's route is fouled, whether or not that is overridden."""
        return self._plant.board.any(governs & self._fouled[joint] for governs, joint, _ in self._of_signal(signal))

    def overridden_now(self, signal: Signal) -> Wire:
        return self._plant.board.any(governs & override.given for governs, _, override in self._of_signal(signal))

    def wire_overrides(self, drops: Mapping[Signal, Wire]) -> None:
        """AVG-2: an override is used up when the signal that it let clear goes to stop."""
        dropping: dict[_Override, list[Wire]] = {override: [] for override in self._overrides.values()}
        for signal, drop in drops.items():
            for governs, _, override in self._of_signal(signal):
                dropping[override].append(governs & drop)
        for override, wires in dropping.items():
            override.used.follows(override.stands & ((override.used & ~override.given) | self._plant.board.any(wires)))
