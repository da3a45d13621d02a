"""POINT-1, POINT-3 and POINT-5: when a point machine starts and stops, and its alarms."""

from __future__ import annotations

from controller.circuit.board import Wire
from controller.rules.plant import Plant
from controller.rules.points import Points
from controller.rules.sections import Sections
from controller.station.model import Lie, Movable, Position
from controller.station.plan import Terminal

# Detection is not missed in the first moments after a start, while the modules are still being reached.
WAKING_S = 2


def draw_machines(plant: Plant, sections: Sections, points: Points) -> None:
    awake = plant.board.lasted("waking", plant.board.true, WAKING_S)
    for point in plant.station.movables.values():
        _Machine(plant, sections, points, point).draw(awake)


class _Machine:
    def __init__(self, plant: Plant, sections: Sections, points: Points, point: Movable) -> None:
        self.plant, self.points, self.name = plant, points, point.name
        self.state = points.detection[point.name]
        self.lies = Lie.both(point.name)
        self.clear = plant.need("POINT-1", sections.clear[point.section], "section {} is occupied", point.section)
        self.detected = plant.board.any(self.state.detected.values())

    def draw(self, awake: Wire) -> None:
        plant, board, state, name = self.plant, self.plant.board, self.state, self.name
        begins = {lie.position: self._by_operator(lie) | self._by_demand(lie) for lie in self.lies}
        any_begins = board.any(begins.values())
        overdue = board.timer(f"point {name} throw", plant.settings.throw_timeout_s)
        in_time = plant.need("POINT-3", ~overdue, "point {} has run too long", name)
        running = {
            position: state.motor[position].latches(begins[position], off=state.reported[position] | ~in_time.holds)
            for position in Position
        }
        moving = board.any(running.values())
        overdue.follows(moving)
        for position in Position:
            plant.outputs[Terminal("point", name, position)] = running[position]

        # With no commanded position, as after a start, the point takes the one that it reports (START-3).
        forgets = board.all([self._clear_trailed(), state.reported_opposite, ~state.moving])
        undecided = ~board.any([*state.commanded.values(), any_begins])
        for position in Position:
            takes = begins[position] | (undecided & state.reported[position])
            state.commanded[position].latches(takes, off=begins[position.other] | forgets)
        state.arrived.latches(self.detected & ~any_begins, off=any_begins | forgets)

        cut = state.moving & ~moving & ~self.detected
        failed = board.relay(f"point {name} failed to throw").latches(cut, off=self.detected | any_begins)
        lost = board.all(
            [
                awake,
                ~self.detected,
                ~moving,
                ~failed,
                ~state.trailed,
                state.arrived | ~board.any(state.reported.values()),
            ]
        )
        plant.alarm(
            "point", name, "timed-out", failed, "did not reach detection, and its motor is cut (POINT-3)", *Position
        )
        plant.alarm("point", name, "lost", lost, "has no detection (POINT-4)", *Position)
        plant.show("point", name, "moving", moving)
        locked = board.any(self.points.held(lie) for lie in self.lies)
        plant.show("point", name, "locked", locked)
        plant.explain(
            "point",
            name,
            plant.need("POINT-1", ~locked, "point {} is locked", name, by=self.points.holders(*self.lies)),
        )

    def _by_operator(self, lie: Lie) -> Wire:
        """THROW and MFMZ. The operator may bring a point to a demanded position that it has not reached."""
        plant, points, state, name = self.plant, self.points, self.state, self.name
        locked = points.held(lie.other) | (points.held(lie) & points.placed(lie))
        needs = (
            plant.need("POINT-1", ~locked, "point {} is locked", name, by=points.holders(*self.lies)),
            plant.need("POINT-1", ~points.blocked[name], "point {} is blocked", name),
            plant.need("POINT-1", ~state.motor[lie.position.other], "point {} has to finish its throw", name),
            plant.need("POINT-4", ~state.trailed, "point {} is trailed", name),
        )
        accepted = plant.command(("THROW", *lie), *needs, self.clear, points.out_of_the_way[name])
        accepted |= plant.command(("MFMZ", *lie), *needs)
        return plant.board.all([accepted, ~points.detected(lie), ~state.moving])

    def _by_demand(self, lie: Lie) -> Wire:
        """A demand has one try, as soon as the machine is at rest. If that fails, nothing moves later by itself."""
        plant, points, board = self.plant, self.points, self.plant.board
        held = points.held(lie)
        tried = board.relay(f"point {lie} has had its try")
        its_turn = plant.all_hold(
            plant.need("POINT-1", ~self.state.moving, "point {} has to finish its throw", self.name),
            plant.need("POINT-1", ~points.held(lie.other), "point {} is locked the other way", self.name),
        )
        renewed = board.any(points.renewals[lie])
        tried.follows(board.all([held, tried | its_turn, ~renewed]))
        may_move = plant.all_hold(
            plant.need("CMD-1", ~tried, "point {} could not be thrown when it was demanded", self.name),
            plant.need(
                "FLANK-6", self.detected | points.held(lie, flank=False), "point {} has no detection", self.name
            ),
            points.throwable(lie),
        )
        return board.all([held, its_turn, may_move, ~points.placed(lie)])

    def _clear_trailed(self) -> Wire:
        plant, state, name = self.plant, self.state, self.name
        against = state.reported_opposite & plant.board.any(self.points.held(lie) for lie in self.lies)
        accepted = plant.command(
            ("TRAILED", name),
            plant.need("CMD-4", state.was_trailed, "point {} is not trailed", name),
            plant.need("POINT-4", ~state.run_through, "the movement that trailed point {} is still on it", name),
            plant.need(
                "POINT-4",
                ~against,
                "point {} lies the wrong way, and is locked",
                name,
                by=self.points.holders(*self.lies),
            ),
        )
        trailed = state.was_trailed.latches(state.being_trailed & ~accepted, off=accepted)
        plant.alarm("point", name, "trailed", trailed, "is trailed: inspect it, then give TRAILED (POINT-4)")
        return accepted
