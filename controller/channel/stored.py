"""What survives a restart, and how two channels' copies of it are merged (START-2, START-3)."""

from __future__ import annotations

from collections.abc import Mapping

from controller.channel.messages import Stored
from controller.station.model import Orientation


def _is_orientation(relay: tuple[str, str, str]) -> bool:
    return relay[0] == "line" and relay[2] in (Orientation.OUT, Orientation.IN)


def merge(a: Stored, b: Stored) -> Stored:
    """Any block or alarm stands. An orientation stands only if both have it, and not beside its opposite."""
    agreed = {relay for relay in a.relays & b.relays if _is_orientation(relay)}
    one_way = {relay for relay in agreed if sum(other[1] == relay[1] for other in agreed) == 1}
    restrictions = {relay for relay in a.relays | b.relays if not _is_orientation(relay)}
    counters: dict[str, int] = {}
    for verb, count in a.counters + b.counters:
        counters[verb] = max(count, counters.get(verb, 0))
    return Stored(frozenset(restrictions | one_way), tuple(sorted(counters.items())))


def oriented(lines: Mapping[str, Orientation]) -> Stored:
    """The state of a first start, with these lines oriented."""
    return Stored(frozenset(("line", name, way.value) for name, way in lines.items() if way is not Orientation.NONE))
