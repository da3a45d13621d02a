"""What the two stations of a line tell each other, and whether their files fit together (AFBL-10).

Both ends send the same bits. They are terminals like any other, so that they can travel over the vital link or, to a
relay interlocking, through contacts. A lost link reads as all off, and off is the safe value of each.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from controller.station.errors import BadInput
from controller.station.model import BORDER, Block, Line, Orientation, SignalKind, Station
from controller.station.names import fold

ALIVE = "alive"  # the station runs, and is out of its start-up hold
RECEIVES = "receives"  # its end of the line is oriented in
ASKS = "asks"  # SOBB
CONSENTS = "consents"  # COBB
IDLE = "idle"  # its part of the line is clear, and it has no exit route set toward it
EXITS_ALLOWED = "exits-allowed"  # no BESV
SIGNALS_ALLOWED = "signals-allowed"  # no BSLG
BORDER_CLEAR = "border-clear"  # its section at the border of the two areas is clear
BORDER_LIT = "border-lit"  # its signal at that border is not dark
BORDER_PROCEED = "border-proceed"  # that signal is proved at proceed
RBC = "rbc"  # it is connected to its RBC
# A cancellation of the block travels under the name of its command.
CANCELLATIONS = {Block.BLAI: ("AFBLE", "AFBLI"), Block.BLA: ("AFBL",), Block.BLAS: ("AFBL",), Block.NONE: ()}

_OF_ANY_BLOCK = (
    ALIVE,
    RECEIVES,
    ASKS,
    CONSENTS,
    IDLE,
    EXITS_ALLOWED,
    SIGNALS_ALLOWED,
    BORDER_CLEAR,
    BORDER_LIT,
    BORDER_PROCEED,
)

#: No message older than this is acted on. An exit signal waits as long after its line is oriented out.
MESSAGE_LIFE_S = 1.5


def has_rbc(line: Line) -> bool:
    return line.block is Block.BLAI and not line.relay


def bits_sent(line: Line) -> tuple[str, ...]:
    if line.block is Block.NONE:
        return ()
    return (*_OF_ANY_BLOCK, *CANCELLATIONS[line.block], *([RBC] if has_rbc(line) else []))


def bits_heard(line: Line) -> tuple[str, ...]:
    """A relay interlocking has no command that cancels the block."""
    return _OF_ANY_BLOCK if line.relay else bits_sent(line)


@dataclass(frozen=True)
class LineEnd:
    """One file's account of a line, in plain values, so that it can be sent to the other station."""

    station: str
    line: str
    neighbour: str | None
    neighbour_line: str | None
    block: str
    normal: str | None
    sections: tuple[str, ...]  # its area
    has_border_signal: bool
    signals_1ad: bool  # a signal ends 1AD, so that the exit signal need cover no more

    @classmethod
    def of(cls, station: Station, line: Line) -> LineEnd:
        sections = station.sections_of(line)
        last_of_1ad = sum(station.section_of(track) == sections[0] for track in line.tracks)
        ending = station.signal_at.get((line.tracks[last_of_1ad - 1], (*line.tracks, None)[last_of_1ad]))
        return cls(
            station.name,
            line.name,
            line.neighbour,
            line.neighbour_line,
            line.block.value,
            line.normal.value if line.normal else None,
            sections,
            has_border_signal=(BORDER, line.tracks[-1]) in station.signal_at,
            signals_1ad=len(sections) == 1 or (ending is not None and ending.kind is SignalKind.BLOCK),
        )

    def __str__(self) -> str:
        return f"line {self.line} of {self.station}"

    def names(self, other: LineEnd) -> bool:
        ours = (self.neighbour or "", self.neighbour_line or other.line)
        return tuple(map(fold, ours)) == (fold(other.station), fold(other.line))


def disagreements(one: LineEnd, other: LineEnd) -> Iterator[str]:
    """Why two line ends must not be joined."""
    for end, far in ((one, other), (other, one)):
        if not end.names(far):
            yield f"{end} does not name {far} as its neighbour"
        if not end.has_border_signal:
            yield f"{end} has no block signal into its last section, {end.sections[-1]}, from the neighbour's area"
        if not end.signals_1ad:
            yield f"{end} has no block signal at the outer end of {end.sections[0]}"
    if one.block != other.block:
        yield f"{one} has the block {one.block}, and {other} has {other.block}"
    if {one.normal, other.normal} not in ({None}, {Orientation.IN.value, Orientation.OUT.value}):
        yield f"{one} and {other} do not give opposite normal directions"
    for name in (name for name in one.sections if fold(name) in map(fold, other.sections)):
        yield f"both files list section {name}, which can belong to one station's area only"


def joined_lines(one: Station, other: Station) -> list[tuple[Line, Line]]:
    """The lines by which the first station names the second, each with its other end. Raises BadInput."""
    pairs = []
    for ours in (line for line in one.lines.values() if fold(line.neighbour or "") == fold(other.name)):
        near = LineEnd.of(one, ours)
        named = {line: far for line in other.lines.values() if near.names(far := LineEnd.of(other, line))}
        fitting = [line for line, far in named.items() if ours.neighbour_line or far.names(near)]
        if len(fitting) != 1:
            raise BadInput(
                f"{near} fits {len(fitting)} lines of {other.name}. Give both ends neighbour and neighbour_line."
            )
        if faults := list(disagreements(near, named[fitting[0]])):
            raise BadInput(*(f"{fault} (AFBL-10)." for fault in faults))
        pairs.append((ours, fitting[0]))
    if not pairs:
        raise BadInput(f"no line of {one.name} names {other.name} as its neighbour.")
    return pairs
