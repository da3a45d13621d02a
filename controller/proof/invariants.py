"""What is believed of every state that the circuit can reach. The induction proves each, or drops it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from controller.circuit.board import Wire
from controller.proof.flanks import FlankTerms
from controller.proof.functions import FunctionProperties
from controller.proof.lamps import LampTerms
from controller.proof.locking import LockingProperties
from controller.proof.model import Model
from controller.proof.roads import RoadProperties
from controller.station import line_link
from controller.station.compatibility import may_share
from controller.station.model import Position
from controller.station.routes import Passage


def invariants(
    model: Model,
    flanks: FlankTerms,
    locking: LockingProperties,
    functions: FunctionProperties,
    lamps: LampTerms,
    roads: RoadProperties,
) -> list[Wire]:
    families = (
        _memories(model, lamps, roads),
        ((one & other) | (~one & ~other) for one, other in model.twins()),
        of_the_rules(model),
        _flanks(model, flanks),
        _trains(model, locking),
        _fouling(model, functions),
        _start(model, locking),
    )
    return list({wire.literal: wire for family in families for wire in family}.values())


def of_the_rules(model: Model) -> Iterator[Wire]:
    """Those that speak of no relay of the proof's own."""
    for family in (_locks, _routes, _points, _cancellations):
        yield from family(model)


def _locks(model: Model) -> Iterator[Wire]:
    """A section is locked one way at a time, unless one route passes it twice."""
    locks, of = model.drawing.locks, model.of
    reentering: dict[frozenset[Passage], list[Wire]] = {}
    for rest in locks.rests.values():
        later = rest.after
        while later is not None:
            if later.passage.section == rest.passage.section:
                reentering.setdefault(frozenset((rest.passage, later.passage)), []).append(of(rest.held))
            later = later.after
    for passages in locks.in_section.values():
        for one, other in combinations(passages, 2):
            if not may_share(model.station, one, other):
                by_one_route = model.board.any(reentering.get(frozenset((one, other)), ()))
                yield ~(of(locks.passage[one]) & of(locks.passage[other])) | by_one_route


def _routes(model: Model) -> Iterator[Wire]:
    """Its last section tells which route is set."""
    locks, of = model.drawing.locks, model.of
    ending: dict[Passage, list[Wire]] = {}
    for route, live in locks.live.items():
        yield ~of(locks.total[route]) | of(live)
        if route.passages:
            ending.setdefault(route.passages[-1], []).append(of(live))
    for last, lives in ending.items():
        yield model.at_most_one(lives) & (~model.board.any(lives) | of(locks.passage[last]))


def _points(model: Model) -> Iterator[Wire]:
    """A point is commanded one way, and its motor runs only that way."""
    for state in model.drawing.points.detection.values():
        yield model.at_most_one(map(model.of, state.commanded.values()))
        yield from (~model.of(state.motor[each]) | model.of(state.commanded[each]) for each in Position)


def _flanks(model: Model, terms: FlankTerms) -> Iterator[Wire]:
    """A flank rests on substitutes only at a point that was dual, and they stay demanded."""
    flanks, of = model.drawing.flanks, model.of
    for branch, relay in flanks.on_substitutes.items():
        was_dual = terms.dual[branch.lie.point]
        yield ~(of(flanks.asked(branch)) & (model.board.true if branch.always_dual else of(relay))) | was_dual
        if branch in flanks.goes_on:
            yield ~of(relay) | of(flanks.goes_on[branch])


def _trains(model: Model, locking: LockingProperties) -> Iterator[Wire]:
    """The rules remember no train that the proof has not seen, and a promise is backed by a total lock."""
    locks, sequence, of = model.drawing.locks, model.drawing.sequence, model.of
    yield from (~of(seen) | locking.watch_train[name] for name, seen in sequence.seen.items())
    yield from (~of(crossed) | locking.watch_crossing[passage] for passage, crossed in sequence.crossed.items())
    for lie, promised in locking.watch_promise.items():
        yield ~promised | model.board.any(_backs_a_promise(model, locking, each) for each in locks.over.get(lie, ()))


def _backs_a_promise(model: Model, locking: LockingProperties, passage: Passage) -> Wire:
    """It is totally locked, and holds no evidence of any train but the one that is there now."""
    crossed = model.of(model.drawing.sequence.crossed.get(passage, model.plant.board.false))
    return locking.totally_locked([passage]) & (~crossed | locking.watch_train[passage.section])


def _fouling(model: Model, functions: FunctionProperties) -> Iterator[Wire]:
    """The rules remember every fouling that the proof does, and no AVG that it does not."""
    fouling, of = model.drawing.fouling, model.of
    yield from (~functions.watch_fouling[joint[:2]] | of(relay) for joint, relay in fouling.was_fouled.items())
    yield from (~of(relay) | functions.watch_avg[joint.point] for joint, relay in fouling.was_overridden)


def _memories(model: Model, lamps: LampTerms, roads: RoadProperties) -> Iterator[Wire]:
    """Of lamps, trains and requests, the rules remember nothing more permissive than the proof does."""
    relays = {relay.name: model.of_literal(2 * relay.node) for relay in model.logic.circuit.relays}
    pairs: list[tuple[Wire | None, Wire | None]] = []  # the first implies the second
    for signal, watch in lamps.watch_proceed.items():
        pairs.append((relays.get(f"signal {signal.name} was proved at proceed"), watch))
    for signal in model.station.signals.values():
        for lamp in lamps.every(signal):
            pairs.append(
                (model.before(lamps.proved(signal, lamp)), relays.get(f"signal {signal.name} {lamp} was proved"))
            )
    for (name, line, way), watch in roads.watch_receding.items():
        pairs.append((relays.get(f"a train leaves crossing {name} {way}ward on {line}"), watch))
    for name in model.station.sections:
        pairs.append((model.before(~model.shown("section", name, "occupied")), relays.get(f"section {name} was empty")))
    for block in model.drawing.lines.blocks.values():
        for relay, bit in ((block.end.asks, line_link.ASKS), (block.end.consents, line_link.CONSENTS)):
            pairs.append((model.of(relay), model.before(model.output("line", block.end.name, bit))))
    for one, other in pairs:
        if one is not None and other is not None and one.literal != other.literal:
            yield ~one | other


def _cancellations(model: Model) -> Iterator[Wire]:
    """A block is cancelled one way at a time."""
    for block in model.drawing.lines.blocks.values():
        yield model.at_most_one(map(model.of, block.end.cancelled_by.values()))


def _start(model: Model, locking: LockingProperties) -> Iterator[Wire]:
    """Nothing is locked or moving before RESUME."""
    drawing, resumed = model.drawing, model.of(model.plant.resumed)
    motors = (motor for state in drawing.points.detection.values() for motor in state.motor.values())
    overlaps = (lock.held for lock in drawing.overlaps.locks)
    calls = (relay for head in drawing.heads.values() for relay in head.call_on.values())
    ends = (block.end for block in drawing.lines.blocks.values())
    lines = (relay for end in ends for relay in (end.asks, end.consents, *end.cancelled_by.values()))
    yield ~resumed | locking.watch_resume
    for relay in (*drawing.locks.live.values(), *drawing.locks.passage.values(), *overlaps, *motors, *calls, *lines):
        yield resumed | ~model.of(relay)
