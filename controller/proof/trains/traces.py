"""What the trains do in a run that ends in an accident, and what keeps such a run close to everyday working."""

from __future__ import annotations

from collections.abc import Iterator

from controller.circuit.board import Wire
from controller.proof.happenings import Act, Happening
from controller.proof.trains.railway import Railway
from controller.proof.trains.step import Step
from controller.station.model import Track

#: Something that happens in a cycle in which all these wires are true.
Sign = tuple[Happening, tuple[Wire, ...]]


def movements(railway: Railway, step: Step) -> Iterator[Sign]:
    """Before the circuit reads the field."""
    for name, wire in step.placed.items():
        yield Happening(f"vehicles stand on {name}", Act.PUT, (name,)), (wire, ~railway.vehicles[name])
    for line, wire in step.comes.items():
        yield Happening(f"a train comes in on {line.name}", Act.COMES, (line.name,)), (wire,)
    for signal, passes in step.passes.items():
        for gait, wire in passes.items():
            yield Happening(f"{gait} passes signal {signal.name}", Act.PASSES, (signal.name, gait)), (wire,)
    for traffic, enters in step.enters.items():
        for joint, wire in enters.items():
            yield Happening(f"{traffic.gait} enters {joint[1]}", Act.ENTERS, joint), (wire,)
    for name, wire in railway.vehicles.items():
        yield Happening(f"the last vehicle leaves {name}", Act.CLEARS, (name,)), (wire, ~step.vehicles[name])
    for lie, wire in step.blades.items():
        yield Happening("", Act.LIES, lie), (wire, ~railway.blades[lie])


def sightings(railway: Railway, step: Step) -> Iterator[Sign]:
    """After it has set the lamps."""
    for signal, gaits in railway.shown.items():
        for gait, relay in gaits.items():
            text = f"{gait} is shown the aspect of {signal.name}"
            yield Happening(text, Act.SHOWN, (signal.name, gait)), (step.shown(signal)[gait], ~relay)
    for (traffic, (_, name)), wire in step.starts.items():
        if traffic.signal is not None:
            text = f"it starts from {name} toward {traffic.signal.name}"
            yield Happening(text, Act.STARTS, (name, traffic.signal.name, traffic.gait)), (wire,)


def like_real_trains(railway: Railway, step: Step) -> Iterator[tuple[Wire, ...]]:
    """Clauses: vehicles are put only on tracks, and a head neither vanishes nor leaves a twin behind."""
    for name, wire in step.placed.items():
        yield (~wire, ~railway.vehicles[name]) if isinstance(railway.station.elements[name], Track) else (~wire,)
    for (traffic, joint), leaves in step.leaves.items():
        yield ~leaves, ~step.head[traffic][joint], step.enters[traffic][joint]
        yield ~traffic.head[joint], leaves, step.head[traffic][joint], step.stopped[traffic, joint]


def prompt_blades(railway: Railway, step: Step) -> Iterator[tuple[Wire, ...]]:
    """Clauses: driven blades open in one cycle, and close in the next."""
    for lie, driven in railway.driven.items():
        yield ~driven, ~step.blades[lie.other]
        yield ~driven, railway.blades[lie.other], step.blades[lie]
