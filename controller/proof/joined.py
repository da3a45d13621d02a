"""The properties of a line between two stations, each running its own circuit.

Of the link almost nothing is assumed. Every bit that a station hears is free: lost, late, repeated or invented. The one
exception is the defence that the link itself provides. No message outlives the timer with which a station lets its
orientation settle, so once that has run out, nothing that it said while oriented in can still be heard.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from controller.circuit.board import Board, Wire
from controller.proof.invariants import of_the_rules
from controller.proof.model import Claim, Model
from controller.proof.problem import Problem, Property, Stage
from controller.proof.walks import paths_from
from controller.rules.interlocking import Interlocking
from controller.station.aspects import MAIN_LAMPS
from controller.station.line_link import CANCELLATIONS, RECEIVES
from controller.station.model import BORDER, Line, Signal, SignalKind
from controller.station.plan import Terminal


class _End(NamedTuple):
    model: Model
    line: Line

    def proceeds(self, signal: Signal) -> Wire:
        return self.model.board.any(self.model.output("signal", signal.name, lamp) for lamp in MAIN_LAMPS)


def pose_joined(one: Interlocking, other: Interlocking, lines: Sequence[tuple[Line, Line]]) -> Problem:
    board = Board()
    models = (Model(one, board), Model(other, board))
    assumed, exits, blocks = [wire for model in models for wire in model.assumed], list[Claim](), list[Claim]()
    for pair in lines:
        near, far = (_End(model, line) for model, line in zip(models, pair, strict=True))
        assumed += (_heard_in_time(near, far), _heard_in_time(far, near))
        exits += (_silent_while_settling(near), _silent_while_settling(far))
        both = _sends(near) & _sends(far)
        exits.append(Claim(~both, f"exit signals toward line {near.line.name} show proceed in both stations"))
        blocks += _one_block_signal(near, far)
    properties = (
        Property(
            "The exit signals of the two stations never both show proceed toward one line.",
            "while a station has cancelled the block (AFBL-7, AFBL-9)",
            tuple(exits),
        ),
        Property("Two block signals that cover one section never both show proceed.", "", tuple(blocks)),
    )
    believed = tuple(wire for model in models for wire in of_the_rules(model))
    return Problem(models, board.finish([]), (Stage(tuple(assumed), believed, properties),))


def _heard_in_time(listener: _End, speaker: _End) -> Wire:
    model, name = speaker.model, speaker.line.name
    settled = model.of(model.drawing.lines.blocks[speaker.line].orienting.settled)
    in_flight = model.board.relay(f"a message that {name} is oriented in may be on its way")
    heard = listener.model.on(Terminal("line", listener.line.name, RECEIVES))
    return ~heard | in_flight.latches(model.output("line", name, RECEIVES), off=settled)


def _silent_while_settling(end: _End) -> Claim:
    """This is what lets the timer speak for the link."""
    model = end.model
    running = model.of_literal(model.drawing.lines.blocks[end.line].orienting.settled.wired_coil())
    broken = f"{model.station.name} says that line {end.line.name} is oriented in, while it lets `out` settle"
    return Claim(~(running & model.output("line", end.line.name, RECEIVES)), broken)


def _sends(end: _End) -> Wire:
    """A signal shows proceed, the points lead from it to the line, and the block is not cancelled."""
    model, board = end.model, end.model.board
    signals = (signal for signal in model.station.signals.values() if signal.for_trains)
    paths = (path for signal in signals for path in paths_from(model.station, signal, shunting=False))
    leaving = (path for path in paths if path.onto_line == model.station.sections_of(end.line)[0])
    clear = board.any(board.all([end.proceeds(path.signal), *map(model.reads, path.lies)]) for path in leaving)
    return board.all([clear, *(~model.shown("line", end.line.name, verb) for verb in CANCELLATIONS[end.line.block])])


def _one_block_signal(near: _End, far: _End) -> Iterator[Claim]:
    """Each signal covers the joined line as far as the next one in its direction, in whichever area that stands."""
    covering: dict[tuple[_End, str], list[Wire]] = {}
    for first, second in ((near, far), (far, near)):
        outward = [(first, pair) for pair in zip((None, *first.line.tracks), first.line.tracks, strict=False)]
        inward = [
            (second, pair) for pair in zip((BORDER, *second.line.tracks[::-1]), second.line.tracks[::-1], strict=False)
        ]
        lit: Wire | None = None
        for end, (came_from, track) in outward + inward:
            signals = (s for s in end.model.station.signals.values() if s.kind is SignalKind.BLOCK and s.ahead == track)
            for signal in signals:
                if signal.rear == came_from or (came_from is None and signal.rear not in (BORDER, *end.line.tracks)):
                    lit = end.proceeds(signal)
            wires = covering.setdefault((end, end.model.station.section_of(track) or track), [])
            wires += [lit] if lit is not None and all(lit.literal != each.literal for each in wires) else []
    for (end, section), wires in covering.items():
        yield Claim(
            end.model.at_most_one(wires), f"two block signals let trains into {section} of {end.model.station.name}"
        )
