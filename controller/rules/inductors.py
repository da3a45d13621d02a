"""SIGNAL-7: track inductors follow the aspect that is proved. Each is active unless its output switches it off."""

from __future__ import annotations

from controller.rules.aspects import Aspects
from controller.rules.lamps import Heads
from controller.rules.plant import Plant
from controller.station.aspects import GREEN
from controller.station.plan import inductor_off


def draw_inductors(plant: Plant, heads: Heads, aspects: Aspects) -> None:
    board = plant.board
    for signal, frequencies_hz in plant.plan.inductors.items():
        head, proved = heads[signal], aspects.proved[signal]
        proceeds = board.any(proved.values())
        # Only plain green, at line speed, restricts nothing.
        green = plant.need("SIGNAL-7", head.lamps[GREEN].proved, "signal {} is not proved green", signal.name)
        unrestricted = board.all(
            [proved.get(None, board.false), green.holds, plant.outputs[head.lamps[GREEN].terminal]]
        )
        for hz in frequencies_hz:
            plant.outputs[inductor_off(signal, hz)] = unrestricted if hz == 1000 else proceeds
