"""Properties 14 and 15: what is told to a neighbour, and what is reported to the RBC, is true."""

from __future__ import annotations

from collections.abc import Iterator

from controller.circuit.board import Wire
from controller.proof.aspects import AspectProperties
from controller.proof.lamps import LampTerms
from controller.proof.model import Claim, Model
from controller.proof.roads import exit_is_set
from controller.proof.speeds import SpeedProperties
from controller.proof.timers import Clock
from controller.proof.walks import along_line, sections_of
from controller.rules.conditions import Indication
from controller.station import line_link as bits
from controller.station.model import BORDER, Block, Line, Orientation, SignalKind
from controller.station.plan import RBC_CONNECTED, Terminal
from controller.station.routes import Passage


class ToldProperties:
    def __init__(
        self, model: Model, aspects: AspectProperties, lamps: LampTerms, speeds: SpeedProperties, clock: Clock
    ) -> None:
        self._model, self._board, self._station = model, model.board, model.station
        self._aspects, self._lamps, self._speeds, self._clock = aspects, lamps, speeds, clock
        self._lines = [line for line in model.station.lines.values() if line.block is not Block.NONE]

    def to_neighbours(self) -> Iterator[Claim]:
        for line in self._lines:
            for bit, (truth, but) in self._truths(line).items():
                told = self._model.output("line", line.name, bit)
                yield Claim(~told | truth, f"the neighbour on line {line.name} is told {bit}, but {but}")

    def _truths(self, line: Line) -> dict[str, tuple[Wire, str]]:
        """For each bit but `alive`, which property 6 covers: what must hold, and the words for when it does not."""
        model, board, name = self._model, self._board, line.name
        sections = self._station.sections_of(line)
        idle = board.all([*map(model.reads_clear, sections), ~exit_is_set(model, line)])
        lit, proceeds = self._border_signal(line)

        def since(verb: str, bit: str, needs: Wire) -> Wire:
            return (model.given(verb, name) & needs) | model.before(model.output("line", name, bit))

        return {
            bits.RECEIVES: (model.shown("line", name, Orientation.IN) & ~self._sends(line), "it is not oriented in"),
            bits.ASKS: (since("SOBB", bits.ASKS, idle), "no SOBB was given on an idle line"),
            bits.CONSENTS: (
                since("COBB", bits.CONSENTS, idle & self._hears(line, bits.IDLE)),
                "no COBB was given on an idle line",
            ),
            bits.IDLE: (idle, "it is occupied, or an exit route is set"),
            bits.EXITS_ALLOWED: (self._lifted("line", name, "closed-to-exits", "DESV"), "BESV stands"),
            bits.SIGNALS_ALLOWED: (self._lifted("line", name, "held-at-stop", "DSLG"), "BSLG stands"),
            bits.BORDER_CLEAR: (model.reads_clear(sections[-1]), f"section {sections[-1]} is not clear"),
            bits.BORDER_LIT: (lit, "a train would find no signal lit before the danger"),
            bits.BORDER_PROCEED: (proceeds, "a train may not pass the border at line speed unwarned"),
            bits.RBC: (self._connected(), "the RBC is not connected"),
            **{verb: (self._cancelled(line, verb), "that is not in force") for verb in bits.CANCELLATIONS[line.block]},
        }

    def _border_signal(self, line: Line) -> tuple[Wire, Wire]:
        """Whether it is lit, and whether it lets a train run on. With none of ours, the line must be clear."""
        if (signal := self._station.signal_at.get((BORDER, line.tracks[-1]))) is not None:
            return self._lamps.lit(signal) | self._lamps.changing(signal), self._speeds.needs_no_warning(signal)
        sections = sections_of(along_line(self._station, BORDER, line.tracks[-1])[0])
        clear = self._board.all(map(self._model.reads_clear, sections))
        return self._board.true if (BORDER, line.tracks[-1]) in self._station.foreign_at else clear, clear

    def _sends(self, line: Line) -> Wire:
        """A signal lets a train run out along the line."""
        outward = set(zip(line.tracks, line.tracks[1:], strict=False))
        return self._board.any(
            self._aspects.admits(path)
            for (signal, shunting), paths in self._aspects.paths.items()
            for path in (() if shunting else paths)
            if (signal.rear, signal.ahead) in outward or (path.on_line and path.on_line[0].element.name in line.tracks)
        )

    def _hears(self, line: Line, bit: str) -> Wire:
        if bit not in bits.bits_heard(line):
            return self._board.false
        return self._board.all(self._model.on(Terminal("line", line.name, each)) for each in (bit, bits.ALIVE))

    def _connected(self) -> Wire:
        return self._model.on(RBC_CONNECTED) if RBC_CONNECTED in self._model.plant.on else self._board.false

    def _stored(self, kind: str, name: str, state: str) -> Wire:
        """It stood as the cycle began, perhaps from before the start."""
        return self._model.of(self._model.plant.stored[Indication(kind, name, state)])

    def _lifted(self, kind: str, name: str, state: str, undoing: str) -> Wire:
        model = self._model
        return ~model.shown(kind, name, state) & (~self._stored(kind, name, state) | model.given(undoing, name))

    def _cancelled(self, line: Line, verb: str) -> Wire:
        model, shown = self._model, self._model.shown("line", line.name, verb)
        return shown & (model.given(verb, line.name) | (model.before(shown) & ~model.given("DAFBL", line.name)))

    def to_the_rbc(self) -> Iterator[Claim]:
        """Properties 1 and 7 cover its reports of proceed and call-on, and property 6 that the station runs."""
        for what, reported, truth in (*self._of_routes(), *self._of_devices(), *self._of_lines()):
            yield Claim(~reported | truth, f"the RBC is told wrongly that {what}")

    def _of_routes(self) -> Iterator[tuple[str, Wire, Wire]]:
        model, ending = self._model, dict[Passage, list[Wire]]()
        for route in (route for route in model.plan.routes if route.passages):
            ending.setdefault(route.passages[-1], []).append(model.shown("route", route.command, "set"))
        for last, routes in ending.items():
            locked = model.of(model.drawing.locks.passage[last])
            yield f"a route is set into section {last.section}", self._board.any(routes), locked

    def _of_devices(self) -> Iterator[tuple[str, Wire, Wire]]:
        model, board = self._model, self._board
        if RBC_CONNECTED in model.plant.on:
            yield "both channels are connected", model.shown(*RBC_CONNECTED), self._connected()
        for name in (name for name, signal in self._station.signals.items() if signal.kind is SignalKind.BLOCK):
            lifted = self._lifted("signal", name, "blocked", "DSL") & ~model.given("BSL", name)
            yield f"signal {name} is not blocked", ~model.shown("signal", name, "blocked"), lifted
        for name in self._station.level_crossings:
            closing = ~model.output("crossing", name, "open")
            closed, sound = (model.on(Terminal("crossing", name, each)) for each in ("closed", "sound"))
            yield f"crossing {name} is closed", model.shown("crossing", name, "closed"), closing & closed
            troubles = board.any(model.shown("crossing", name, each) for each in ("faulty", "not-closing"))
            lasting = {"fault": ~sound, "closing": closing & ~closed}
            fails = board.any(
                wire & self._clock.expired(f"crossing {name} {key}", wire) for key, wire in lasting.items()
            )
            yield f"crossing {name} works", ~troubles, ~fails

    def _of_lines(self) -> Iterator[tuple[str, Wire, Wire]]:
        model = self._model
        for line in self._lines:
            name, verbs = line.name, bits.CANCELLATIONS[line.block]
            granted = model.before(model.output("line", name, bits.ASKS)) & self._hears(line, bits.CONSENTS)
            turned = {Orientation.OUT: granted, Orientation.IN: model.given("COBB", name)}
            truths: dict[str, Wire] = {way: self._stored("line", name, way) | now for way, now in turned.items()}
            truths |= {verb: self._cancelled(line, verb) for verb in verbs}
            truths |= {f"neighbour-{bit}": self._hears(line, bit) for bit in (*verbs, bits.RBC)}
            truths[bits.BORDER_PROCEED] = self._hears(line, bits.BORDER_PROCEED)
            for state, truth in truths.items():
                if Indication("line", name, state) in model.plant.indications:
                    yield f"line {name} has the state {state}", model.shown("line", name, state), truth
