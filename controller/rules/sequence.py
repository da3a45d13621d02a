"""ROUTE-10: the evidence on which a train releases the sections behind it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache

from controller.circuit.board import Wire
from controller.rules.approach import Approaches
from controller.rules.conditions import Condition, Need
from controller.rules.family import Family
from controller.rules.locks import Locks, Rest
from controller.rules.passing import Passing
from controller.rules.plant import Plant
from controller.rules.sections import Sections
from controller.station.compatibility import may_be_occupied
from controller.station.routes import Kind, Passage, Route
from controller.station.settings import SLOW_KMH

# How much later than its neighbour a track circuit may report.
SKEW_S = 0.5


class Sequence(Family):
    def __init__(
        self,
        plant: Plant,
        sections: Sections,
        locks: Locks,
        passing: Passing,
        approaches: Approaches,
        holding: Iterable[Family],
    ) -> None:
        self._plant, self._sections, self._locks, self._passing = plant, sections, locks, passing
        self._approaches, self._holding = approaches, tuple(holding)
        self._lingering = cache(self._lingering_occupation)
        self._untouched = cache(self._holds_no_evidence)
        #: The relays that remember a train: in a short section, and across the far joint of a passage.
        self.seen: dict[str, Wire] = {}
        self.crossed: dict[Passage, Wire] = {}
        self.before: dict[Passage, dict[Passage, None]] = {passage: {} for passage in locks.passage}
        self._continuations: dict[Passage, list[Rest]] = {passage: [] for passage in locks.passage}
        for rest in locks.rests.values():
            if rest.after is not None:
                self.before[rest.after.passage][rest.passage] = None
                self._continuations[rest.passage].append(rest.after)
        #: The passage has become occupied since it was locked.
        self.entered = {passage: self._entered_since_locking(passage) for passage in locks.passage}
        self._newcomer = {passage: self.entered[passage] & self._train_here(passage) for passage in locks.passage}
        self._train_in: dict[Rest, Wire] = {}
        for rest in locks.rests.values():
            further = self._train_beyond(rest.passage) if rest.after is None else self._train_in[rest.after]
            self._train_in[rest] = self._newcomer[rest.passage] | (locks.passage[rest.passage] & further)

        #: The train releases the passage in this cycle.
        self.releases = {each: self._left_behind(each) for each in locks.passage if not self.ends_here(each)}
        self.releases.update({each: self._arrived(each) for each in locks.passage if self.ends_here(each)})

    def to_show(self, route: Route) -> Iterator[Need]:
        """What an earlier movement left must not release the route in front of the train that the signal admits."""
        for at, passage in enumerate(route.passages):
            if passage in self.crossed and not (at and may_be_occupied(self._plant.station, passage)):
                yield self._untouched(passage)
        for only in (each for each in route.passages[:1] if self.ends_here(each)):
            yield self._plant.need("ROUTE-15", ~self.releases[only], "section {} is being released", only.section)

    def to_stay_automatic(self, route: Route) -> Iterable[Need]:
        return ()

    def to_call_on(self, route: Route) -> Iterable[Need]:
        return self.to_show(route)

    def _held_by_others(self, passage: Passage) -> list[Need]:
        return [need for family in self._holding for need in family.to_release(passage)]

    def _holds_no_evidence(self, passage: Passage) -> Condition:
        left = self.crossed[passage] & self._sections.clear[passage.section]
        return self._plant.need("ROUTE-10", ~left, "a movement has already run through section {}", passage.section)

    def ends_here(self, passage: Passage) -> bool:
        """The movement is not expected to leave it: a destination track, a buffer stop, or the shunting limit."""
        station = self._plant.station
        if self._continuations[passage]:
            return False
        at_limit = station.leaves_by(passage.steps[-1].element.name, passage.beyond)
        return passage.berth or passage.beyond is None or (passage.kind is Kind.SHUNT and at_limit)

    def _witness(self, section: str, kind: Kind, *, last: bool) -> Wire:
        """A train is in the section.

        That is the input as it stands, so that track circuits which return together, give or take a little, release
        nothing. Only a section that a movement's tail can cross before the one in rear counts as clear, and that has
        none after it to speak for it, remembers the train until it counts as clear itself.
        """
        speed_kmh = self._plant.station.line_speed_kmh if kind is Kind.TRAIN else SLOW_KMH
        reach_m = speed_kmh / 3.6 * (self._plant.settings.clear_delay_s + SKEW_S)
        if (last or kind is Kind.SHUNT) and self._plant.station.sections[section].length_m < reach_m:
            return self._lingering(section)
        return self._sections.occupied[section]

    def _lingering_occupation(self, section: str) -> Wire:
        self.seen[section] = relay = self._plant.board.relay(f"section {section} has seen a train")
        return relay.latches(self._sections.occupied[section], off=self._sections.clear[section])

    def _train_here(self, passage: Passage) -> Wire:
        return self._witness(passage.section, passage.kind, last=not self._continuations[passage])

    def _train_beyond(self, passage: Passage) -> Wire:
        """A train is in the section that follows a route's last one."""
        section = self._plant.station.section_of(passage.beyond)
        if section is None or self.ends_here(passage):
            return self._plant.board.false
        return self._witness(section, passage.kind, last=True)

    def _entered_since_locking(self, passage: Passage) -> Wire:
        lock = self._locks.passage[passage]
        relay = self._plant.board.relay(f"section {passage} was entered")
        entered = lock & (relay | self._sections.newly_occupied[passage.section])
        relay.follows(entered)
        return entered

    def _in_order(self, passage: Passage, released: list[Wire]) -> Condition:
        all_released = self._plant.board.all(released)
        return self._plant.need("ROUTE-10", all_released, "the section before {} is not released", passage.section)

    def _left_behind(self, passage: Passage) -> Wire:
        plant, board, sections, name = self._plant, self._plant.board, self._sections, passage.section
        lock, following = self._locks.passage[passage], plant.station.section_of(passage.beyond)
        self.crossed[passage] = crossed = board.relay(f"section {passage} was crossed")
        if following is None:
            further = board.true
            crossed.follows(lock & (crossed | sections.occupied[name]))
        else:
            further = self._further_on(passage)
            handed_over = plant.all_hold(
                plant.need("ROUTE-10", sections.occupied[name], "section {} was not occupied", name),
                plant.need("ROUTE-10", sections.occupied[following], "section {} was not occupied with it", following),
            )
            # The evidence lapses when the movement turns back, or vanishes.
            goes_on = plant.need("ROUTE-10", further | ~sections.clear[following], "the movement has turned back")
            crossed.follows(lock & (handed_over | (crossed & goes_on.holds)))
        conditions = plant.group(
            [
                self._in_order(passage, [~self._locks.passage[each] for each in self.before[passage]]),
                plant.need("ROUTE-10", crossed, "no train has run through section {} in order", name),
                plant.need("ROUTE-10", sections.clear[name], "section {} is occupied", name),
                plant.need("ROUTE-10", further, "no section further on than {} is occupied", name),
                *(() if self.before[passage] else self._approaches.to_release(passage)),
                *self._held_by_others(passage),
            ]
        )
        plant.explain("section", name, conditions, when=lock)
        return lock & conditions.holds

    def _further_on(self, passage: Passage) -> Wire:
        """The next section holds a train, or a later one has been entered. Vehicles that stood there are no train."""
        board, locks, onward = self._plant.board, self._locks, self._continuations[passage]
        if not onward:
            return self._train_beyond(passage)
        in_next = (locks.passage[each] & self._train_here(each) for each in dict.fromkeys(r.passage for r in onward))
        return board.any([*in_next, *(self._train_in[rest] for rest in onward)])

    def _arrived(self, passage: Passage) -> Wire:
        plant, locks, name = self._plant, self._locks, passage.section
        lock = locks.passage[passage]
        arrived = self._train_here(passage) if self.before[passage] else self._newcomer[passage]
        signal = plant.station.signal_at.get(passage.entry)
        if passage.kind is Kind.SHUNT and signal in self._passing.begun and not self.before[passage]:
            # The route's only section: it waits for the signal to be passed, and may have been occupied all along.
            relay = plant.board.relay(f"a movement has passed onto {passage}")
            relay.follows(passed := lock & self._train_here(passage) & (relay | self._passing.ended[signal]))
            arrived = passed | (arrived & ~self._passing.begun[signal])
        conditions = plant.group(
            [
                self._in_order(passage, [~locks.passage[each] | self.releases[each] for each in self.before[passage]]),
                plant.need("ROUTE-10", arrived, "no train has arrived in section {}", name),
                *(() if self.before[passage] else self._approaches.to_release(passage)),
                *self._held_by_others(passage),
            ]
        )
        plant.explain("section", name, conditions, when=lock)
        return lock & conditions.holds
