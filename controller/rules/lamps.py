"""SIGNAL-6 and SIGNAL-9: what the lamps of a signal are proved to show."""

from __future__ import annotations

from collections.abc import Mapping

from controller.circuit.board import Wire
from controller.rules.plant import Plant
from controller.station import aspects
from controller.station.model import Signal, SignalKind
from controller.station.plan import Terminal, stop_lamp, stop_lamp_off


class Lamp:
    """One lamp, judged by its current against the command of the cycle before."""

    def __init__(self, plant: Plant, signal: Signal, colour: str) -> None:
        board, self._name = plant.board, f"signal {signal.name} {colour}"
        self._plant, self.terminal = plant, Terminal("signal", signal.name, colour)
        self._on, self._off = plant.on[self.terminal], plant.off[self.terminal]
        self._commanded = board.relay(f"{self._name} is commanded")
        self._overdue = board.timer(f"{self._name} proving", plant.settings.lamp_proof_s)
        self.proved = self._commanded & self._on
        # A lamp that has proved is missed at once; one that has just been switched has its time.
        excused = ~board.previous(f"{self._name} was proved", self.proved) & ~self._overdue
        self.proving = board.all([self._commanded, ~self._on, excused])
        self.fails = board.all([self._commanded, ~self._on, ~excused])
        self.known_failed = self.fails & self._off
        self.readable = self._on | self._off
        self.stray = board.all([~self._commanded, ~self._off, self._overdue])
        self.lit_unasked = self.stray & self._on

    def command(self, lit: Wire) -> None:
        self._commanded.follows(lit)
        self._overdue.follows((lit & ~self._on) | (~lit & ~self._off))
        _, name, colour = self.terminal
        meaning = f"has its {colour} lamp lit without a command (SIGNAL-6)"
        self._plant.alarm("signal", name, f"{colour}-stray", self.lit_unasked, meaning, colour)

    def alarm_while(self, failed: Wire) -> None:
        _, name, colour = self.terminal
        self._plant.alarm("signal", name, f"{colour}-failed", failed, f"has a failed {colour} lamp (SIGNAL-6)", colour)


class Head:
    """One signal's state as the cycle begins. Its control and its aspect wire the coils declared here."""

    def __init__(self, plant: Plant, signal: Signal, stop_all: Wire) -> None:
        board, name = plant.board, signal.name
        self._plant, self._signal = plant, signal
        self.blocked = plant.block("signal", name, "blocked", ("BSL", "DSL"))
        if signal.kind is SignalKind.BLOCK:
            for verb, same_as in (("BSLB", "BSL"), ("DSLB", "DSL")):  # BLOCK-4
                plant.synonyms[verb, name] = (same_as, name)
        self.proceeding = board.relay(f"signal {name} is clear for a train")
        self.shunting = board.relay(f"signal {name} is clear for shunting")
        #: It has cleared at some time since its newest route was set.
        self.has_cleared = board.relay(f"signal {name} has cleared")
        self.was_clear = self.proceeding | self.shunting
        #: It has dropped, and stays at stop until a new route is set.
        self.spent = board.relay(f"signal {name} is spent")
        self.stopped = board.relay(f"signal {name} is under TSLO")
        #: TSLO is given in this cycle.
        self.halted = board.false if signal.kind is SignalKind.BLOCK else plant.command(("TSLO", name)) | stop_all
        verbs = ("CH1", *signal.call_on) if signal.for_trains else ()
        self.call_on = {verb: board.relay(f"signal {name} shows {verb}") for verb in verbs}
        #: It showed a permission of any kind in the cycle before.
        self.permits = board.any([self.was_clear, *self.call_on.values()])
        self.stop = Lamp(plant, signal, stop_lamp(signal))
        self.lamps = {colour: Lamp(plant, signal, colour) for colour in plant.plan.lamps[signal]}

        #: The relay of each lamp that counts as failed (SIGNAL-9).
        self.failed = {colour: board.relay(f"signal {name} {colour} has failed") for colour in self.lamps}
        every = [self.stop, *self.lamps.values()]
        self.main_proved = board.any(lamp.proved for colour, lamp in self.lamps.items() if colour in aspects.MAIN_LAMPS)
        white = [self.lamps[aspects.WHITE].proved] if aspects.WHITE in self.lamps else []
        #: It is proved to show stop, proceed or the shunting aspect.
        self.lit = board.any([self.stop.proved, self.main_proved, *white])
        self.changing = board.any([*(lamp.proving for lamp in every), *(lamp.fails for lamp in self.lamps.values())])
        stray = board.any(lamp.stray for lamp in every)
        self.no_stray = plant.need("SIGNAL-6", ~stray, "a lamp of signal {} is not proved dark", name)
        falls = board.any(lamp.fails for colour, lamp in self.lamps.items() if not aspects.has_fall_back(colour))
        self.no_fall = plant.need("SIGNAL-6", ~falls, "a lamp of signal {} has failed", name)

    def light(self, lit: Mapping[str, Wire]) -> None:
        """Drive the lamps. The stop lamp goes out only for a main lamp or the shunting one."""
        plant, board = self._plant, self._plant.board
        for colour, lamp in self.lamps.items():
            plant.outputs[Terminal("signal", self._signal.name, colour)] = wire = lit.get(colour, board.false)
            lamp.command(wire)
        permissive = board.any(wire for colour, wire in lit.items() if colour in (*aspects.MAIN_LAMPS, aspects.WHITE))
        plant.outputs[stop_lamp_off(self._signal)] = permissive
        self.stop.command(~permissive)
        relay = board.relay(f"signal {self._signal.name} stop lamp has failed")
        self.stop.alarm_while(relay.latches(self.stop.known_failed, off=self.stop.proved))


Heads = Mapping[Signal, Head]


def draw_heads(plant: Plant) -> Heads:
    stop_all = plant.command(("TSLO", "ALL"))
    return {signal: Head(plant, signal, stop_all) for signal in plant.station.signals.values()}
