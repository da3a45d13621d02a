"""How a family of rules has its say about a route."""

from __future__ import annotations

from collections.abc import Iterable

from controller.rules.conditions import Need
from controller.station.routes import Route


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
