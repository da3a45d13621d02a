"""Joins two stations at the border of their areas into one layout, so that trains cross and one physics judges all.

Every name gets its station's before it, as in `Deal.X`. The joined plan has terminals but no routes: it is for the
field only, and each station keeps its own logic.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from controller.channel.bit_map import BitMap
from controller.station.errors import BadInput
from controller.station.line_link import joined_lines
from controller.station.model import BORDER, Block, Diamond, Element, Line, Point, Signal, Station
from controller.station.names import fold
from controller.station.plan import RBC_CONNECTED, Plan, Terminal


def full_name(station: Station, name: str) -> str:
    return f"{station.name}.{name}"


def on_the_field(station: Station, terminal: Terminal) -> Terminal:
    """The field has one RBC for both."""
    return terminal if terminal == RBC_CONNECTED else terminal._replace(name=full_name(station, terminal.name))


@dataclass(frozen=True, eq=False)
class JoinedPlan(Plan):
    parts: tuple[Plan, Plan]
    ends: tuple[tuple[Line, Line], ...]  # each line between them, as each part has it

    @cached_property
    def lamps(self) -> Mapping[Signal, tuple[str, ...]]:
        return {self._signal(part, signal): its for part in self.parts for signal, its in part.lamps.items()}

    @cached_property
    def inductors(self) -> Mapping[Signal, tuple[int, ...]]:
        return {self._signal(part, signal): its for part in self.parts for signal, its in part.inductors.items()}

    @cached_property
    def inputs(self) -> tuple[Terminal, ...]:
        return self._terminals(part.inputs for part in self.parts)

    @cached_property
    def outputs(self) -> tuple[Terminal, ...]:
        return self._terminals(part.outputs for part in self.parts)

    def tap(self, part: int, inputs: Sequence[Terminal], outputs: Sequence[Terminal]) -> tuple[BitMap, BitMap]:
        """Between some inputs and outputs of one station, and the field's."""
        placed = partial(on_the_field, self.parts[part].station)
        return BitMap([*map(placed, inputs)], self.inputs), BitMap([*map(placed, outputs)], self.outputs)

    def linked(self, part: int) -> set[Terminal]:
        """The terminals of one station that travel over the links, and so are not on the field."""
        plan, names = self.parts[part], {pair[part].name for pair in self.ends}
        return {each for each in (*plan.inputs, *plan.outputs) if each.kind == "line" and each.name in names}

    def _signal(self, part: Plan, signal: Signal) -> Signal:
        return self.station.signals[full_name(part.station, signal.name)]

    def _terminals(self, of_parts: Iterable[Sequence[Terminal]]) -> tuple[Terminal, ...]:
        found: dict[Terminal, None] = {}
        for n, terminals in enumerate(of_parts):
            linked = self.linked(n)
            found |= {on_the_field(self.parts[n].station, each): None for each in terminals if each not in linked}
        return tuple(found)


def join(one: Plan, other: Plan) -> JoinedPlan:
    """Raises BadInput if the two files do not fit together (AFBL-10)."""
    first, second = one.station, other.station
    if fold(first.name) == fold(second.name):
        raise BadInput(f"both stations are named {first.name}. A line needs two.")
    ends = tuple(joined_lines(first, second))
    for station, line in (
        (station, line) for pair in ends for station, line in zip((first, second), pair, strict=True)
    ):
        if line.relay:
            raise BadInput(f"line {line.name} of {station.name} leads to a relay interlocking, which has no link.")
        if len(station.elements[line.tracks[-1]].neighbours) > 1:
            raise BadInput(f"line {line.name} of {station.name} has no outer end at which to join it.")
    a = _renamed(first, {near.tracks[-1]: full_name(second, far.tracks[-1]) for near, far in ends})
    b = _renamed(second, {far.tracks[-1]: full_name(first, near.tracks[-1]) for near, far in ends})
    whole = Station(
        f"{first.name} and {second.name}",
        min(first.line_speed_kmh, second.line_speed_kmh),
        {**a.elements, **b.elements},
        {**a.signals, **b.signals},
        {**a.lines, **b.lines},
        first.settings,
        {**a.level_crossings, **b.level_crossings},
        foreign_signals={**a.foreign_signals, **b.foreign_signals},
    )
    return JoinedPlan(whole, (), (one, other), ends)


def _renamed(station: Station, beyond: Mapping[str, str]) -> Station:
    """`beyond` gives the track across the border from each line's last. Names that only the rules read are kept."""
    full = partial(full_name, station)
    elements = [_element(station, each, beyond.get(each.name)) for each in station.elements.values()]
    signals = [
        replace(s, name=full(s.name), rear=full(s.rear) if s.rear else beyond.get(s.ahead, BORDER), ahead=full(s.ahead))
        for s in (*station.signals.values(), *station.foreign_signals.values())
    ]
    # The field puts a simulated neighbour on every line with a block, and a joined line has a real one.
    lines = [
        replace(
            line,
            name=full(line.name),
            tracks=tuple(map(full, line.tracks)),
            block=Block.NONE if line.tracks[-1] in beyond else line.block,
        )
        for line in station.lines.values()
    ]
    roads = [replace(c, name=full(c.name), tracks=tuple(map(full, c.tracks))) for c in station.level_crossings.values()]
    return replace(
        station,
        elements={each.name: each for each in elements},
        signals={each.name: each for each in signals if not each.foreign},
        foreign_signals={each.name: each for each in signals if each.foreign},
        lines={each.name: each for each in lines},
        level_crossings={each.name: each for each in roads},
    )


def _element(station: Station, element: Element, beyond: str | None) -> Element:
    full = partial(full_name, station)
    changes: dict[str, object] = {"name": full(element.name), "section": element.section and full(element.section)}
    if isinstance(element, Point):
        changes |= {"tip": full(element.tip), "plus": full(element.plus), "minus": full(element.minus)}
    elif isinstance(element, Diamond):
        changes |= {"a": tuple(map(full, element.a)), "b": tuple(map(full, element.b))}
    else:
        changes["neighbours"] = (*map(full, element.neighbours), *([beyond] if beyond else []))
    if isinstance(element, Point | Diamond):
        changes["foul"] = tuple(map(full, element.foul))
    return replace(element, **changes)  # type: ignore[arg-type]
