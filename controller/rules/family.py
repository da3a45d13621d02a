"""How a family of rules has its say about a route."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from controller.circuit.board import Wire
from controller.rules.conditions import Need
from controller.station.routes import Passage, Route


class TimedRelease(NamedTuple):
    """A release of what is left of a route: the timer's contact, and the wire that is true as it releases."""

    timer: Wire
    releases: Wire
    outwaits: bool = False  # it rests on the movement's having stopped, and not on its having gone


class Family:
    """A family overrides the questions on which its rules speak."""

    def to_set(self, route: Route) -> Iterable[Need]:
        """What must hold for the route's command to be accepted."""
        return ()

    def to_show(self, route: Route) -> Iterable[Need]:
        """What must hold for as long as its signal is clear."""
        return ()

    def to_clear(self, route: Route) -> Iterable[Need]:
        """What must also hold at the moment when its signal clears."""
        return ()

    def to_stay_automatic(self, route: Route) -> Iterable[Need]:
        """The part of `to_show` that a train passing in order does not take away (RAS-2)."""
        return self.to_show(route)

    def to_call_on(self, route: Route) -> Iterable[Need]:
        """What must hold for as long as its signal shows CH1."""
        return ()

    def to_cancel(self, route: Route) -> Iterable[Need]:
        return ()

    def to_force_release(self, route: Route) -> Iterable[Need]:
        return ()

    def to_release(self, passage: Passage) -> Iterable[Need]:
        """What must hold, beyond the sequence of ROUTE-10, for a train to release a passage."""
        return ()

    def timed_releases(self, route: Route) -> Iterable[TimedRelease]:
        return ()
