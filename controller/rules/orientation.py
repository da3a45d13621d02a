"""BLOCK-2: the two stations turn the line's orientation between them.

One asks, the other consents and turns to `in`, and on hearing that the first turns to `out`. Safety does not rest on
this exchange: an exit signal needs the neighbour to be heard as `in`, in a message that is younger than our own `out`.
"""

from __future__ import annotations

from collections.abc import Iterator

from controller.circuit.board import Wire
from controller.rules.conditions import Need
from controller.rules.line_end import End
from controller.rules.plant import Plant
from controller.station import line_link
from controller.station.model import Orientation


class Orienting:
    def __init__(self, plant: Plant, end: End, cancelled: Wire) -> None:
        self._plant, self._end = plant, end
        board, name = plant.board, end.name
        asked, granted = end.hears(line_link.ASKS), end.asks & end.hears(line_link.CONSENTS)
        shared = tuple(self._to_turn())
        ask = plant.command(
            ("SOBB", name),
            *shared,
            plant.need("BLOCK-2", ~asked, "the neighbour on line {} has asked first", name),
        )
        consent = plant.command(
            ("COBB", name),
            *shared,
            plant.need("BLOCK-2", asked, "the neighbour on line {} has not asked", name),
            plant.need("BLOCK-2", end.hears(line_link.IDLE), "the neighbour's part of line {} is not known idle", name),
        )

        drops = ~plant.all_hold(
            plant.need("AFBL-1", ~cancelled, "the block of line {} is cancelled", name),
            plant.need("AFBL-1", ~end.neighbour_cancelled, "the neighbour has cancelled the block of line {}", name),
        )
        was_out, was_in = end.stored[Orientation.OUT], end.stored[Orientation.IN]
        self.oriented = {
            Orientation.OUT: board.all([(was_out & ~was_in) | granted, ~consent, ~drops]),
            Orientation.IN: board.all([(was_in & ~was_out) | consent, ~granted, ~drops]),
        }
        for way, wire in self.oriented.items():
            end.stored[way].follows(wire)
            plant.show("line", name, way, wire)
        #: It has been oriented out for longer than any message lives.
        self.settled = board.timer(f"line {name} settling", line_link.MESSAGE_LIFE_S)
        self.settled.follows(self.oriented[Orientation.OUT])

        lapsed = board.timer(f"line {name} request", plant.settings.request_s)
        stands = plant.all_hold(
            plant.need("BLOCK-2", ~lapsed, "the request for line {} has lapsed", name),
            plant.need("BLOCK-2", end.alive, "the request for line {} is lost with the link", name),
        )
        lapsed.follows(asks := end.asks.latches(ask, off=board.any([granted, ~stands, drops])))
        consents = end.consents.latches(consent, off=~asked | drops)
        for bit, wire in ((line_link.ASKS, asks), (line_link.CONSENTS, consents)):
            end.tell(bit, wire)
        end.tell(line_link.RECEIVES, self.oriented[Orientation.IN])
        end.tell(line_link.IDLE, end.clear & ~end.exit_set)
        plant.show("line", name, "asking", asks)
        plant.show("line", name, "asked", asked & ~consents)

    def _to_turn(self) -> Iterator[Need]:
        plant, end, name = self._plant, self._end, self._end.name
        busy = plant.board.any([end.asks, end.consents, end.hears(line_link.CONSENTS)])
        yield plant.need("BLOCK-2", end.alive, "the link to the neighbour on line {} is lost", name)
        yield plant.need("BLOCK-2", ~busy, "a request for line {} is under way", name)
        yield plant.need("BLOCK-2", end.clear, "line {} is occupied", name)
        yield plant.need("BLOCK-2", ~end.exit_set, "an exit route to line {} is set", name)
        yield end.not_cancelled("AFBL-6")
        yield plant.need("AFBL-3", ~end.neighbour_cancelled, "the neighbour has not given DAFBL on line {}", name)
