"""SIGNAL-4, SIGNAL-6 and SIGNAL-9: which lamps a clear signal lights, given what the next one is proved to show."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache

from controller.circuit.board import Wire
from controller.rules.block import Lines
from controller.rules.conditions import Condition
from controller.rules.lamps import Head, Heads
from controller.rules.locks import Locks
from controller.rules.overrun import Overruns
from controller.rules.plant import Plant
from controller.station.aspects import WHITE, WHITE_FLASHING, Aspect
from controller.station.model import Signal
from controller.station.routes import Kind
from controller.station.spacing import STOP, Caution, Spacing, Spacings

Speed = int | None


class Aspects:
    def __init__(
        self,
        plant: Plant,
        locks: Locks,
        heads: Heads,
        lines: Lines,
        overruns: Overruns,
        clear: Mapping[Signal, Wire],
        call_on: Mapping[Signal, Wire],
    ) -> None:
        self._plant, self._locks, self._lines, self._overruns = plant, locks, lines, overruns
        self._spacings = Spacings(plant.plan)
        self._toward = {signal: self._clear_toward(signal, clear[signal]) for signal in heads}
        #: The signal is proved to show proceed, by the speed that it allows.
        self.proved = {signal: self._proved(signal, head) for signal, head in heads.items()}
        for signal in plant.station.foreign_signals.values():  # BLOCK-1: it is at stop while it covers a train
            self._toward[signal] = {
                each: lines.is_clear(each.stretch) for each in self._spacings.of[signal] if each.stretch
            }
            self.proved[signal] = self._by_speed(signal)
        self._gives = cache(self._gives_caution)
        self._early = cache(self._must_start_earlier)
        for signal, head in heads.items():
            self._light(signal, head, clear[signal] & locks.governed(signal, Kind.SHUNT), call_on[signal])
        lines.tell_border_signals(self._proceeds)

    def _clear_toward(self, signal: Signal, clear: Wire) -> dict[Spacing, Wire]:
        """For each way on, the wire that clears it for a train. One way stands for all that need the same aspects."""
        alike: dict[tuple[object, ...], tuple[Spacing, list[Wire]]] = {}
        for each in self._spacings.of.get(signal, ()):
            if each.route is None:
                safe = self._overruns.to_permit(signal, self._plant.plan.stretches[signal].sections)
                self._plant.explain("signal", signal.name, safe)
                return {each: self._lines.block_signal_clear(signal) & safe.holds}
            key = (each.route.end, each.route.speed_kmh, each.room_m if self._spacings.late[signal] else None)
            alike.setdefault(key, (each, []))[1].append(self._locks.whole[each.route])
        return {spacing: clear & self._plant.board.any(wires) for spacing, wires in alike.values()}

    def _own(self, spacing: Spacing) -> Speed:
        return None if spacing.route is None else self._plant.plan.speed_step(spacing.route)

    def _proceeds(self, signal: Signal) -> Wire:
        """A signal on the line has no aspect that announces less than line speed, so it then shows yellow (BLOCK-3)."""
        board = self._plant.board
        in_time = self._early(signal, self._plant.station.line_speed_kmh).values()
        return board.all([self.proved[signal].get(None, board.false), *(each.holds for each in in_time)])

    def _ahead(self, spacing: Spacing) -> Mapping[Speed, Wire]:
        """That the next signal lets a train pass, by the speed."""
        if spacing.next_signal is not None:
            return self.proved[spacing.next_signal]
        return {} if spacing.stretch is None else {None: self._lines.no_stop_after(spacing.stretch)}

    def _gives_caution(self, signal: Signal, caution: Caution) -> Wire:
        """BRAKE-2: what lies ahead of the clear signal calls for this warning."""
        board, spacings, found = self._plant.board, self._spacings, []
        for spacing, clear in self._toward[signal].items():
            ahead, beyond_m = self._ahead(spacing), caution.room_m - spacing.room_m
            if spacings.caution(spacing, caution.step) == caution:
                calls = ~board.any(ahead.values()) if caution.step == STOP else ahead.get(caution.step, board.false)
                found.append(clear & calls)
            if (
                (after := spacing.next_signal)
                and beyond_m > 0
                and spacings.caution(spacing, caution.step, beyond_m) == caution
            ):
                found += (
                    clear & self._gives(after, each)
                    for each in spacings.late.get(after, ())
                    if each[1:] == (caution.step, beyond_m) and spacings.is_late(each, spacing.speed_kmh)
                )
        return board.any(found)

    def _must_start_earlier(self, signal: Signal, arriving_kmh: int) -> dict[int, Condition]:
        """BRAKE-2: by step, lowest first, that the signal warns in time for a train that comes at this speed."""
        plant, late = self._plant, dict[int, list[Wire]]()
        for caution in self._spacings.late.get(signal, ()):
            if self._spacings.is_late(caution, arriving_kmh):
                late.setdefault(caution.step, []).append(self._gives(signal, caution))
        return {
            step: plant.need("BRAKE-2", ~plant.board.any(late[step]), "signal {} warns too late", signal.name)
            for step in sorted(late)
        }

    def _by_speed(self, signal: Signal) -> dict[Speed, Wire]:
        wires: dict[Speed, list[Wire]] = {}
        for spacing, wire in self._toward[signal].items():
            wires.setdefault(self._own(spacing), []).append(wire)
        return {speed: self._plant.board.any(each) for speed, each in wires.items()}

    def _proved(self, signal: Signal, head: Head) -> dict[Speed, Wire]:
        """A change from one proceed aspect to another is bridged while the new lamp has its time to prove."""
        by_speed = self._by_speed(signal)
        if not by_speed:
            return {}
        plant = self._plant
        before = plant.board.relay(f"signal {signal.name} was proved at proceed")
        lit = plant.need("SIGNAL-6", head.main_proved | (before & head.changing), "signal {} is dark", signal.name)
        before.follows(plant.board.any(by_speed.values()) & lit.holds)
        return {speed: clear & lit.holds for speed, clear in by_speed.items()}

    def _better_aspects(self, signal: Signal) -> Iterator[tuple[Aspect, Wire]]:
        """The aspects above yellow that what lies ahead allows."""
        plan, board = self._plant.plan, self._plant.board
        for spacing, clear in self._toward[signal].items():
            own, after = self._own(spacing), spacing.next_signal
            for in_time in self._early(after, spacing.speed_kmh).values() if after else ():
                self._plant.explain("aspect", signal.name, in_time, when=clear)
            if spacing.stretch is not None:
                free = self._proceeds(after) if after else self._ahead(spacing)[None]
                yield plan.aspect_before(own, None), board.all([clear, self._lines.is_clear(spacing.stretch), free])
            elif after is not None:
                for aspect, wire in self._before(after, own, spacing.speed_kmh):
                    # BRAKE-2 adds no lamp: a signal that cannot announce a speed shows yellow.
                    if set(plan.lamps[signal]).issuperset((aspect.main, *aspect.qualifiers)):
                        yield aspect, clear & wire

    def _before(self, signal: Signal, own: Speed, arriving_kmh: int) -> Iterator[tuple[Aspect, Wire]]:
        """The aspect in rear announces this signal's speed, or a lower one of which it warns too late."""
        plan = self._plant.plan
        for speed, proved in self.proved[signal].items():
            for step, in_time in self._early(signal, arriving_kmh).items():
                if speed is None or step < speed:
                    yield from () if step == STOP else [(plan.aspect_before(own, step), proved & ~in_time.holds)]
                    proved &= in_time.holds
            yield plan.aspect_before(own, speed), proved

    def _light(self, signal: Signal, head: Head, shunting: Wire, call_on: Wire) -> None:
        plant, board, name = self._plant, self._plant.board, signal.name
        proceeding = board.any(self._toward[signal].values())
        head.proceeding.follows(proceeding)
        head.shunting.follows(shunting)
        plant.show("signal", name, "proceed", proceeding)
        plant.show("signal", name, "shunt", shunting)
        begins = [proceeding & ~head.proceeding, shunting & ~head.shunting, call_on & ~board.any(head.call_on.values())]
        usable = self._usable(signal, head, board.any(begins))

        whites = {WHITE: shunting, WHITE_FLASHING: call_on}
        lit = {lamp: [wire & usable[lamp]] for lamp, wire in whites.items() if lamp in usable}

        def attempt(aspect: Aspect, allowed: Wire) -> Wire:
            """Light an aspect's qualifying lamps, and its main lamp once they are proved."""
            wanted = board.all([allowed, *(usable[lamp] for lamp in (aspect.main, *aspect.qualifiers))])
            qualified = [
                plant.need("SIGNAL-9", head.lamps[lamp].proved, "the {} lamp of signal {} is not proved", lamp, name)
                for lamp in aspect.qualifiers
            ]
            shown = wanted & plant.all_hold(*qualified)
            for lamp in aspect.qualifiers:
                lit.setdefault(lamp, []).append(wanted)
            lit.setdefault(aspect.main, []).append(shown)
            return shown

        allowed: dict[Aspect, list[Wire]] = {}
        for aspect, wire in self._better_aspects(signal):
            allowed.setdefault(aspect, []).append(wire)
        better = board.any([attempt(aspect, board.any(wires)) for aspect, wires in allowed.items()])
        for own, clear in self._by_speed(signal).items():
            attempt(plant.plan.aspect_before_stop(own), clear & ~better)
        head.light({lamp: board.any(wires) for lamp, wires in lit.items()})

    def _usable(self, signal: Signal, head: Head, clears: Wire) -> Mapping[str, Wire]:
        """SIGNAL-9: a lamp that has failed counts as failed until the signal next clears."""
        plant, usable = self._plant, {}
        for colour, lamp in head.lamps.items():
            failed = head.failed[colour].latches(lamp.fails, off=clears)
            # With the stop lamp unread too, it is the reading that has failed, and that has an alarm of its own.
            found = lamp.known_failed | (lamp.fails & head.stop.readable)
            lamp.alarm_while(
                plant.board.relay(f"signal {signal.name} {colour} was found failed").latches(found, off=clears)
            )
            sound = plant.need("SIGNAL-6", ~failed, "the {} lamp of signal {} has failed", colour, signal.name)
            plant.explain("signal", signal.name, sound)
            usable[colour] = sound.holds
        return usable
