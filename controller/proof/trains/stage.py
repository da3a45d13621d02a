"""The railway joined to the circuit, and the five things that it must never see."""

from __future__ import annotations

from controller.proof.locking import LockingProperties
from controller.proof.model import Model
from controller.proof.trains.accidents import Accidents
from controller.proof.trains.conduct import People
from controller.proof.trains.invariants import Ties
from controller.proof.trains.railway import Railway
from controller.proof.trains.step import Step


class Trains:
    def __init__(self, model: Model, locking: LockingProperties) -> None:
        self.railway = railway = Railway(model.board, model.station)
        people = People(model, railway, locking)
        self.step = Step(railway, model, people)
        accidents = Accidents(railway, people.guarded, people.vouched)
        self.assumed = (*self.step.inputs_follow(), *people.kept(self.step))
        wires = Ties(model, railway, self.step, people, accidents).all()
        self.invariants = tuple({wire.literal: wire for wire in wires}.values())
        #: No combined route is given. The proof does not assume this, but a run is easier to play with it.
        self.one_command = model.at_most_one(
            model.given(*words) for words in model.plant.commands if words[0] == "SHUNT"
        )
        #: By the statement of each property.
        self.claims = {
            "No train collides: head-on, from the rear or side-on.": tuple(accidents.collisions()),
            "No point moves under a train, or in front of one that cannot stop.": tuple(accidents.moving_points()),
            "No train runs through a point.": tuple(accidents.run_throughs()),
            "No train derails, or runs into a siding.": tuple(accidents.derailments()),
            "No road is open before a train.": tuple(accidents.open_roads()),
        }
