"""The safety properties of a station, with all that is needed to prove them."""

from __future__ import annotations

from dataclasses import dataclass

from controller.circuit.board import Board, Wire
from controller.circuit.model import Circuit
from controller.proof.aspects import AspectProperties
from controller.proof.flanks import FlankTerms
from controller.proof.functions import FunctionProperties
from controller.proof.invariants import invariants
from controller.proof.locking import LockingProperties
from controller.proof.model import Claim, Model
from controller.rules.interlocking import Interlocking


@dataclass(frozen=True, eq=False)
class Property:
    statement: str
    exceptions: str
    claims: tuple[Claim, ...]


@dataclass(frozen=True, eq=False)
class Stage:
    """It may use what earlier stages assume and have proved, and nothing of later ones."""

    assumed: tuple[Wire, ...]  # small constraints that hold in every cycle
    invariants: tuple[Wire, ...]  # of the state; each is proved or dropped
    properties: tuple[Property, ...]

    @property
    def claims(self) -> list[Claim]:
        return [claim for each in self.properties for claim in each.claims]


@dataclass(frozen=True, eq=False)
class Problem:
    models: tuple[Model, ...]
    circuit: Circuit
    stages: tuple[Stage, ...]

    @property
    def properties(self) -> tuple[Property, ...]:
        return tuple(each for stage in self.stages for each in stage.properties)

    def assumed_for(self, claim: Claim) -> list[Wire]:
        """The assumptions of its own stage and of those before."""
        own = next(index for index, stage in enumerate(self.stages) if claim in stage.claims)
        return [wire for stage in self.stages[: own + 1] for wire in stage.assumed]

    @property
    def title(self) -> str:
        return " and ".join(f"{model.station.name}, logic {model.logic.fingerprint}" for model in self.models)


def pose(logic: Interlocking) -> Problem:
    model = Model(logic, Board())
    flanks = FlankTerms(model)
    aspects = AspectProperties(model, flanks)
    locking = LockingProperties(model, aspects)
    functions = FunctionProperties(model, aspects)
    properties = (
        Property(
            "A clear signal leads over detected points and clear, locked sections to a signal, a line or a buffer "
            "stop, with its overlap and flanks held.",
            "shunting onto an occupied track (ROUTE-6) or while the movement passes its signal (SIGNAL-3); "
            "flanks that the search leaves open (FLANK-2 to 5, FLANK-11); dual points (FLANK-8, FLANK-9); "
            "1AD under AFBLE (AFBL-7)",
            tuple(aspects.safe_path()),
        ),
        Property(
            "No two signals let movements onto one section.",
            "opposing shunting movements onto a running track (ROUTE-5)",
            tuple(aspects.one_movement()),
        ),
        Property(
            "No throw begins at a point that is locked, blocked or occupied.",
            "MFMZ at an occupied point (POINT-1)",
            tuple(locking.free_to_throw()),
        ),
        Property(
            "A totally locked section is released only by the train or by a timer.",
            "",
            tuple(locking.held_until_released()),
        ),
        Property(
            "After a clear signal with its approach occupied, no point of the route is thrown before the train has "
            "passed or a release timer has run.",
            "a point in the section where the route ends, once the train has arrived (ROUTE-10)",
            tuple(locking.promise_kept()),
        ),
        Property("After a start, nothing is permissive before RESUME.", "", tuple(locking.held_at_start())),
        Property("Call-on shows only on its command, and under its conditions.", "", tuple(functions.call_on())),
        Property(
            "No signal is clear over a fouled point or diamond.", "after AVG (AVG-1)", tuple(functions.not_fouled())
        ),
        Property(
            "No signal is clear over a station level crossing that is open or faulty.",
            "while its working is cancelled (CROSSING-2)",
            tuple(functions.crossings_closed()),
        ),
    )
    believed = tuple(invariants(model, flanks, locking, functions))
    stages = (Stage(model.assumed, believed, properties),)
    return Problem((model,), model.board.finish([]), stages)
