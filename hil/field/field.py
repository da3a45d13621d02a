"""The field, with all that can be done to it by hand: faults, repairs and trains."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from controller.station.errors import BadInput
from controller.station.model import Track
from controller.station.names import Names
from controller.station.plan import RBC_CONNECTED, Plan
from hil.field.devices import Barriers, Device, PointMachine
from hil.field.physics import Physics
from hil.field.train import Stock, Train

D = TypeVar("D", bound=Device)


class Field(Physics):
    """Names are read in any letter case."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self._circuits = Names("section", self.ground.circuits)
        self._machines = Names("point", self.ground.machines)
        self._heads = Names("signal", self.ground.heads)
        self._roads = Names("level crossing", self.ground.roads.barriers)
        self._neighbours = Names("line with a block", self.neighbours)

    def occupy(self, section: str) -> None:
        self._change(self._circuits, section, lambda circuit: setattr(circuit, "by_hand", True))

    def clear(self, section: str) -> None:
        """Undo `occupy`. A train that stands there still occupies the section."""
        self._change(self._circuits, section, lambda circuit: setattr(circuit, "by_hand", False))

    def lose_shunt(self, section: str) -> None:
        """It reports clear, even under a train."""
        self._change(self._circuits, section, lambda circuit: setattr(circuit, "shunt_lost", True))

    def regain_shunt(self, section: str) -> None:
        self._change(self._circuits, section, lambda circuit: setattr(circuit, "shunt_lost", False))

    def slow_section(self, section: str) -> None:
        """Its track circuit misses a train that is short and fast enough."""
        self._change(self._circuits, section, lambda circuit: setattr(circuit, "slow", True))

    def repair_section(self, section: str) -> None:
        self._change(self._circuits, section, lambda circuit: setattr(circuit, "slow", False))

    def fail_point(self, point: str) -> None:
        """It loses detection. Its motor still works."""
        self._change(self._machines, point, lambda machine: setattr(machine, "detection_failed", True))

    def bridge_point(self, point: str) -> None:
        """Both of its detection contacts are closed."""
        self._change(self._machines, point, lambda machine: setattr(machine, "bridged", True))

    def obstruct_point(self, point: str) -> None:
        self._change(self._machines, point, PointMachine.obstruct)

    def trail_point(self, point: str) -> None:
        """Force the blades into the other position, with no current."""
        with self._changing() as touched:
            machine = self._machines.find(point)
            machine.force(machine.nearest.other)
            self._traffic.blades_move(machine.name)
            touched.append(machine)

    def repair_point(self, point: str) -> None:
        self._change(self._machines, point, PointMachine.repair)

    def fail_lamp(self, signal: str, lamp: str) -> None:
        self._change(self._heads, signal, lambda head: head.fail(lamp))

    def light_lamp(self, signal: str, lamp: str) -> None:
        """It burns without a command."""
        self._change(self._heads, signal, lambda head: head.force_lit(lamp))

    def repair_lamp(self, signal: str, lamp: str) -> None:
        self._change(self._heads, signal, lambda head: head.repair(lamp))

    def jam_crossing(self, crossing: str) -> None:
        """Its barriers stay where they are."""
        self._change(self._roads, crossing, lambda road: setattr(road, "jammed", True))

    def fail_crossing(self, crossing: str) -> None:
        """Its road lights fail, and it reports that."""
        self._change(self._roads, crossing, lambda road: setattr(road, "lights_failed", True))

    def repair_crossing(self, crossing: str) -> None:
        self._change(self._roads, crossing, Barriers.repair)

    def guard_crossing(self, crossing: str) -> None:
        """Somebody stops the road traffic by hand."""
        self._change(self._roads, crossing, lambda road: setattr(road, "guarded", True))

    def unguard_crossing(self, crossing: str) -> None:
        self._change(self._roads, crossing, lambda road: setattr(road, "guarded", False))

    def neighbour(self, line: str, command: str) -> None:
        """The station at the other end gives this command for the line."""
        self._change(self._neighbours, line, lambda neighbour: neighbour.command(command))

    def set_link(self, line: str, up: bool) -> None:
        self._change(self._neighbours, line, lambda neighbour: setattr(neighbour, "linked", up))

    def set_rbc(self, up: bool, line: str | None = None) -> None:
        """This station's connection to its RBC, or that of the neighbour on a line."""
        if line is not None:
            self._change(self._neighbours, line, lambda neighbour: setattr(neighbour, "has_rbc", up))
        elif RBC_CONNECTED not in self.plan.inputs:
            raise BadInput("the station has no BLAI line, and so no RBC.")
        else:
            with self._changing() as touched:
                self.rbc_connection.connected = up
                touched.append(self.rbc_connection)

    def aspect(self, signal: str) -> str:
        """What a driver sees: `stop`, `Aa`, `call-on`, or a code such as `3G`."""
        return self._heads.find(signal).indication.code

    def add_train(
        self,
        name: str,
        *,
        line: str | None = None,
        track: str | None = None,
        toward: str | None = None,
        shunting: bool = False,
        held: bool = False,
        heeds_signals: bool = True,
        **stock: float,
    ) -> Train:
        """A train comes in from a line as soon as there is room, or stands on a track and faces a neighbour of it.

        `stock` takes the fields of Stock. On a dead-end track, no `toward` means facing the buffer stop.
        """
        train = Train(name, Stock(**stock), shunting, heeds_signals, held)
        with self._changing():
            if line is not None and track is None:
                self._traffic.offer(train, Names("line", self.plan.station.lines).find(line))
            elif track is not None and line is None:
                self._traffic.place(train, *find_stand(self.plan, track, toward))
            else:
                raise BadInput(f"train {name} needs either a line or a track.")
        return train

    def hold_train(self, name: str) -> None:
        with self._changing():
            self._train(name).held = True

    def start_train(self, name: str, shunting: bool | None = None) -> None:
        """Let a held train go; one that passed a signal at stop goes on sight. `shunting` changes its kind."""
        with self._changing():
            train = self._train(name)
            train.held = train.overran = False
            train.wakes_at_m = train.unbraked_m = train.trespass = None
            train.shunting = train.shunting if shunting is None else shunting

    def overrun_train(self, name: str, unbraked_m: float = 0) -> None:
        """Its driver misses the next signal at stop, and brakes to a stand only once he is so far beyond it."""
        if not unbraked_m >= 0:
            raise BadInput(f"unbraked_m must be 0 or more, not {unbraked_m}.")
        with self._changing():
            train = self._train(name)
            train.held, train.unbraked_m = False, unbraked_m

    def excuse_overruns(self) -> None:
        """From now on, what befalls a train beyond a missed signal or a false permission is recorded apart."""
        self.excusing = True

    def reverse_train(self, name: str, shunting: bool | None = None) -> None:
        with self._changing():
            train = self._train(name)
            if train.speed_mps > 0 or not train.spans:
                raise BadInput(f"train {train.name} can reverse only while it stands in the field.")
            train.shunting = train.shunting if shunting is None else shunting
            self._traffic.reverse(train)

    def remove_train(self, name: str) -> None:
        with self._changing():
            self._traffic.remove(self._train(name))

    def _train(self, name: str) -> Train:
        waiting = {name: train for name, (train, _) in self._traffic.waiting.items()}
        return Names("train", self._traffic.trains | waiting).find(name)

    def _change(self, devices: Names[D], name: str, change: Callable[[D], None]) -> None:
        device = devices.find(name)
        with self._changing() as touched:
            change(device)
            touched.append(device)


def find_stand(plan: Plan, track: str, toward: str | None) -> tuple[Track, str | None]:
    """The track that a train is to stand on, and the neighbour that it is to face."""
    tracks = {name: element for name, element in plan.station.elements.items() if isinstance(element, Track)}
    found = Names("track", tracks).find(track)
    if toward is None and len(found.neighbours) == 1:
        return found, None
    facing = Names("neighbour", {name: name for name in found.neighbours}).get(toward or "")
    if facing is None:
        raise BadInput(f"a train on {found.name} must face {' or '.join(found.neighbours)}.")
    return found, facing
