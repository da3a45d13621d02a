"""ROUTE-11: what a track circuit counts for."""

from __future__ import annotations

from controller.circuit.board import Wire
from controller.rules.plant import Plant
from controller.station.plan import Terminal


class Sections:
    """`~clear` restricts, and includes a stale or disputed input. Only `occupied` is evidence of a train."""

    def __init__(self, plant: Plant) -> None:
        self.clear: dict[str, Wire] = {}
        self.occupied: dict[str, Wire] = {}
        self.newly_occupied: dict[str, Wire] = {}
        self.newly_clear: dict[str, Wire] = {}
        for name in plant.station.sections:
            terminal = Terminal("section", name, "clear")
            clear = plant.board.lasted(f"section {name} clear", plant.on[terminal], plant.settings.clear_delay_s)
            was_clear = plant.board.previous(f"section {name} was clear", clear)
            self.clear[name] = clear
            self.occupied[name] = plant.off[terminal]
            self.newly_occupied[name] = was_clear & ~clear
            self.newly_clear[name] = clear & ~was_clear
            plant.show("section", name, "occupied", ~clear)
