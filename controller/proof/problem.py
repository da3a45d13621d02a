"""The safety properties of a station, with all that is needed to prove them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from controller.circuit.board import Board, Wire
from controller.circuit.model import Circuit
from controller.proof.aspects import AspectProperties
from controller.proof.flanks import FlankTerms
from controller.proof.functions import FunctionProperties
from controller.proof.invariants import invariants
from controller.proof.lamps import LampTerms
from controller.proof.locking import LockingProperties
from controller.proof.model import Claim, Model
from controller.proof.overruns import OverrunProperties
from controller.proof.roads import RoadProperties
from controller.proof.speeds import SpeedProperties
from controller.proof.stop_lamps import StopLampProperties
from controller.proof.timers import Clock, too_short, wrong_lengths
from controller.proof.told import ToldProperties
from controller.proof.trains.stage import Trains
from controller.proof.witness import unusable_routes
from controller.rules.interlocking import Interlocking


@dataclass(frozen=True, eq=False)
class Property:
    statement: str
    exceptions: str
    claims: tuple[Claim, ...]
    covers: tuple[str, ...] = ()  # the kinds of permissive output that it answers for
    #: What no induction can decide: this lists what is wrong.
    check: Callable[[], Iterable[str]] = tuple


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
    trains: Trains | None = None  # the railway of the last stage

    @property
    def properties(self) -> tuple[Property, ...]:
        return tuple(each for stage in self.stages for each in stage.properties)

    @property
    def title(self) -> str:
        return " and ".join(f"{model.station.name}, logic {model.logic.fingerprint}" for model in self.models)


def pose(logic: Interlocking) -> Problem:
    model = Model(logic, Board())
    flanks = FlankTerms(model)
    aspects = AspectProperties(model, flanks)
    locking = LockingProperties(model, aspects)
    functions = FunctionProperties(model, aspects)
    clock = Clock(model)
    lamps = LampTerms(model, clock)
    roads = RoadProperties(model, aspects, clock)
    properties = (
        *_of_locking(aspects, locking, functions),
        *_of_outputs(model, aspects, lamps, roads, clock),
        *_beyond_induction(logic),
    )
    believed = tuple(invariants(model, flanks, locking, functions, lamps, roads))
    trains = Trains(model, locking)
    with_trains = tuple(Property(statement, "", claims) for statement, claims in trains.claims.items())
    stages = (Stage(model.assumed, believed, properties), Stage(trains.assumed, trains.invariants, with_trains))
    return Problem((model,), model.board.finish([]), stages, trains)


def _kinds(kind: str, functions: str) -> tuple[str, ...]:
    return tuple(f"{kind} {function}" for function in functions.split())


def _of_locking(
    aspects: AspectProperties, locking: LockingProperties, functions: FunctionProperties
) -> tuple[Property, ...]:
    return (
        Property(
            "A clear signal leads over detected points and clear, locked sections to a signal, a line or a buffer "
            "stop, with its overlap and flanks held. All of the line that it covers is clear.",
            "shunting onto an occupied track (ROUTE-6) or while the movement passes its signal (SIGNAL-3); "
            "flanks that the search leaves open (FLANK-2 to 5, FLANK-11); dual points (FLANK-8, FLANK-9); "
            "the line under AFBLE (AFBL-7)",
            tuple(aspects.safe_path()),
            ("signal yellow", "signal white", "report proceed"),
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
            ("point plus", "point minus"),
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
        Property(
            "After a start, nothing is permissive before RESUME.",
            "",
            tuple(locking.held_at_start()),
            ("line alive", "report running"),
        ),
        Property(
            "Call-on shows only on its command, and under its conditions.",
            "",
            tuple(functions.call_on()),
            ("signal white-flashing", "report call_on"),
        ),
        Property(
            "No signal is clear over a fouled point or diamond.", "after AVG (AVG-1)", tuple(functions.not_fouled())
        ),
        Property(
            "No signal is clear over a station level crossing that is open or faulty.",
            "while its working is cancelled (CROSSING-2)",
            tuple(functions.crossings_closed()),
        ),
    )


def _of_outputs(
    model: Model, aspects: AspectProperties, lamps: LampTerms, roads: RoadProperties, clock: Clock
) -> tuple[Property, ...]:
    speeds = SpeedProperties(model, aspects, lamps)
    told = ToldProperties(model, aspects, lamps, speeds, clock)
    return (
        Property(
            "No aspect allows more than the route, the next signal and the room to brake permit, and a stop lamp "
            "goes out only for a permissive aspect.",
            "the next signal counts as before while its new lamp has its time to prove (SIGNAL-9); a warning for "
            "which the file has no signal far enough back (BRAKE-2)",
            tuple(speeds.no_more_than_allowed()),
            _kinds("signal", "green green-flashing yellow-flashing second-yellow speed-N announce-N red-off blue-off"),
        ),
        Property(
            "An inductor is off only while its signal is proved at proceed, and that of 1000 Hz only at plain green.",
            "500 and 2000 Hz, while the signal changes from one proceed aspect to another (SIGNAL-9)",
            tuple(speeds.inductors()),
            _kinds("inductor", "500-off 1000-off 2000-off"),
        ),
        Property(
            "A signal is clear only while the one at which its path ends is proved lit.",
            "the cases of LAMP-3 and LAMP-4; while that signal changes its lamps (SIGNAL-9); an exit signal, and the "
            "last block signal, while the block is cancelled (AFBL); a signal that other equipment works",
            tuple(StopLampProperties(model, aspects, lamps).proved_ahead()),
        ),
        Property(
            "No level crossing is commanded open while its section is not clear, a route or overlap holds it, or a "
            "train is on the line within its warning. Where the line is too short for that, the exit signal waits.",
            "while its working is cancelled (CROSSING-2); a train that has run over it the way the line is oriented",
            tuple(roads.closed_in_time()),
            ("crossing open",),
        ),
        Property(
            "A neighbour is told nothing permissive that is not true.",
            "",
            tuple(told.to_neighbours()),
            _kinds("line", "receives asks consents idle exits-allowed signals-allowed rbc AFBL AFBLE AFBLI")
            + _kinds("line", "border-clear border-lit border-proceed"),
        ),
        Property(
            "The RBC is told nothing permissive that the inputs, the commands and the locks do not bear out.",
            "a crossing counts as working for the first second of a fault, and while it has its time to close",
            tuple(told.to_the_rbc()),
            _kinds("report", "connected routes unblocked crossings_working crossings_closed out in AFBL AFBLE AFBLI")
            + _kinds("report", "neighbour-AFBL neighbour-AFBLE neighbour-AFBLI neighbour-rbc border-proceed"),
        ),
        Property(
            "A signal that is passed at stop, or shows a stray permission, counts as overrun. No other signal then "
            "permits a movement into its way, and no point in that begins to move.",
            "MFMZ (OVERRUN-2); a movement past a signal onto the line, or past one with CH2 or CH3, may be explained "
            "by an aspect (OVERRUN-1)",
            tuple(OverrunProperties(model, aspects, lamps, clock).held()),
        ),
    )


def _beyond_induction(logic: Interlocking) -> tuple[Property, ...]:
    return (
        Property("Every timer has the length of its setting.", "", (), check=partial(wrong_lengths, logic)),
        Property(
            "The delays of DFP, of the start-up hold and of the timed releases each cover the time to stop.",
            "",
            (),
            check=partial(too_short, logic.plan.station),
        ),
        Property(
            "Every route can be set from the idle station, clears its signal, and can be released.",
            "",
            (),
            check=partial(unusable_routes, logic),
        ),
    )
