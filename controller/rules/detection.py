"""POINT-2 and POINT-4: where a point is known to lie, and whether it has been trailed."""

from __future__ import annotations

from controller.circuit.board import Wire
from controller.rules.locks import Locks
from controller.rules.plant import Plant
from controller.rules.sections import Sections
from controller.station.model import Lie, Movable, Point, Position, Station
from controller.station.plan import Terminal


class Detection:
    """One point or derailer. Its machine (machines.py) wires the coils of the relays declared here."""

    def __init__(self, plant: Plant, sections: Sections, locks: Locks, point: Movable) -> None:
        board, name = plant.board, point.name
        self.commanded = {position: board.relay(f"point {name} is commanded {position}") for position in Position}
        self.motor = {position: board.relay(f"point {name} is running to {position}") for position in Position}
        #: It has been detected where it is commanded, at some time since that command.
        self.arrived = board.relay(f"point {name} has arrived")
        self.was_trailed = plant.stored_relay("point", name, "trailed")
        self.moving = board.any(self.motor.values())

        contacts = {position: Terminal("point", name, position) for position in Position}
        self.reported = {each: plant.on[contacts[each]] & plant.off[contacts[each.other]] for each in Position}
        self.reported_opposite = board.any(self.commanded[each] & self.reported[each.other] for each in Position)
        contact_open = board.any(self.commanded[each] & plant.off[contacts[each]] for each in Position)
        self.run_through = board.all([self.arrived, contact_open, self._from_wrong_leg(plant, sections, locks, point)])
        self.being_trailed = (self.arrived & self.reported_opposite) | self.run_through
        self.trailed = self.was_trailed | self.being_trailed

        self.detected = {
            position: plant.all_hold(
                plant.need("POINT-2", self.reported[position], "point {} does not report {} alone", name, position),
                plant.need("POINT-2", self.commanded[position], "point {} is not commanded {}", name, position),
                plant.need("POINT-4", ~self.was_trailed, "point {} is trailed", name),
            )
            for position in Position
        }
        #: A route that needs it this way does not have to throw it.
        self.placed = {
            each: self.commanded[each] & (self.arrived | self.moving | self.reported[each]) for each in Position
        }
        for position in Position:
            plant.show("point", name, position, self.detected[position])

    def _from_wrong_leg(self, plant: Plant, sections: Sections, locks: Locks, point: Movable) -> Wire:
        """A movement in the point's section may have come from the leg that the point does not lie toward."""
        board = plant.board
        if not isinstance(point, Point):
            return board.false

        def occupied_beyond(neighbour: str) -> Wire:
            return board.any(sections.occupied[name] for name in _sections_beyond(plant.station, point, neighbour))

        wrong_side = board.any(self.commanded[each] & occupied_beyond(point.leg(each.other)) for each in Position)
        by_route = board.any(
            locks.passage[passage] & sections.occupied[rear]
            for position in Position
            for passage in locks.over.get(Lie(point.name, position), [])
            if (rear := plant.station.section_of(passage.entry[0])) is not None
        )
        here, gone = sections.occupied[point.section], sections.clear[point.section]
        rightful = board.relay(f"point {point.name} was entered by its route").latches(here & by_route, off=gone)
        suspect = board.relay(f"point {point.name} was entered from the wrong leg").latches(here & wrong_side, off=gone)
        return board.all([here, suspect, ~rightful])


def _sections_beyond(station: Station, point: Point, neighbour: str) -> list[str]:
    """The other sections that a movement reaches first, leaving the point toward this neighbour."""
    found: dict[str, None] = {}
    joints = [(point.name, neighbour)]
    for came_from, name in joints:
        element = station.elements[name]
        if element.section == point.section:
            joints += [(name, way.to) for way in element.ways(came_from) if way.to and (name, way.to) not in joints]
        elif element.section is not None:
            found[element.section] = None
    return list(found)
