"""What the guard sees of the field and of the outputs, by name."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set

from controller.station.aspects import MAIN_LAMPS, WHITE, WHITE_FLASHING
from controller.station.model import Lie, Position
from controller.station.settings import Settings

Wire = tuple[str, str, str]  # the kind of an object, its name, and the wire's function
Object = tuple[str, str]

#: Added to a time that the rules may take. They act only in whole cycles, and a late one may last half of this.
SLACK_MS = 1500

#: What the RBC is to be told comes among the outputs, each function with this before it.
REPORTED = "reported "
CALL_ON = frozenset({WHITE_FLASHING, f"{REPORTED}call_on"})
STOP_LAMP_OFF = frozenset({"red-off", "blue-off"})
_PROCEED = frozenset({*MAIN_LAMPS, f"{REPORTED}proceed"})
_NOT_FOR_A_ROUTE = CALL_ON | STOP_LAMP_OFF | {f"{REPORTED}unblocked"}


def digits(lamps: Set[str], sort: str) -> list[int]:
    """The speeds, in tens of km/h, of the `speed` or the `announce` lamps among these."""
    return [int(lamp.removeprefix(f"{sort}-")) for lamp in lamps if lamp.startswith(f"{sort}-")]


class Bits:
    """A set of wires that are on, kept by object. An update costs only as much as has changed."""

    def __init__(self, wires: Sequence[Wire]) -> None:
        self._wires = wires
        self._mask = 0
        self.of: defaultdict[Object, set[str]] = defaultdict(set)

    def update(self, mask: int) -> Iterator[Wire]:
        differing, self._mask = mask ^ self._mask, mask
        while differing:
            bit = differing.bit_length() - 1
            differing ^= 1 << bit
            kind, name, function = self._wires[bit]
            self.of[kind, name] ^= {function}
            yield kind, name, function


class Sight:
    """It notes what each judgement looked at, so that one is repeated only when its grounds change."""

    def __init__(self, settings: Settings, inputs: Sequence[Wire], outputs: Sequence[Wire]) -> None:
        self._on, self._off, self._fed = Bits(inputs), Bits(inputs), Bits(outputs)
        self._inputs = frozenset(inputs)
        self._clear_ms = round(settings.clear_delay_s * 1000) + SLACK_MS
        self._proof_ms = round(settings.lamp_proof_s * 1000) + SLACK_MS
        self._proceeding: set[str] = set()
        self._lingers_until_ms: dict[Object, int] = {}
        self._occupied_since_ms: dict[str, int] = {}
        self._changed_ms: dict[Object, int] = {}
        self.now_ms = 0
        self.looked_at: set[Object] = set()
        self.good_until_ms: int | None = None

    def update(self, on: int, off: int, outputs: int) -> tuple[set[Object], list[Wire]]:
        """The objects of which anything changed, and the outputs that did."""
        read, switched = list(self._on.update(on)), list(self._fed.update(outputs))
        changed = set()
        for kind, name, function in (*read, *self._off.update(off), *switched):
            changed.add((kind, name))
            if not function.startswith(REPORTED):
                self._changed_ms[kind, name] = self.now_ms
        for kind, name, _ in read:
            if kind == "section":
                if not self._on.of[kind, name] and self.now_ms >= self._lingers_until_ms[kind, name]:
                    self._occupied_since_ms[name] = self.now_ms
                self._lingers_until_ms[kind, name] = self.now_ms + self._clear_ms
        for wires, commanded in ((read, False), (switched, True)):
            for name in {name for kind, name, _ in wires if kind == "signal"}:
                self._follow_signal(name, commanded)
        return changed, switched

    def _follow_signal(self, name: str, commanded: bool) -> None:
        """The lamp that burns may be the one before a change, and each change has its own time to prove (SIGNAL-9)."""
        signal = ("signal", name)
        fed, burning = (not bits.of[signal].isdisjoint(_PROCEED) for bits in (self._fed, self._on))
        changes_again = commanded and fed and self.now_ms < self._lingers_until_ms.get(signal, 0)
        if fed and burning:
            self._proceeding.add(name)
        elif name in self._proceeding or changes_again:
            self._proceeding.discard(name)
            self._lingers_until_ms[signal] = self.now_ms + self._proof_ms

    def begin_judgement(self) -> None:
        self.looked_at, self.good_until_ms = set(), None

    def _look(self, bits: Bits, kind: str, name: str) -> Set[str]:
        self.looked_at.add((kind, name))
        return bits.of[kind, name]

    def _lingers(self, kind: str, name: str) -> bool:
        return self.before(self._lingers_until_ms.get((kind, name), 0))

    def before(self, until_ms: int) -> bool:
        """That time has not come. A judgement that rests on this is repeated when it does."""
        if self.now_ms < until_ms:
            self.good_until_ms = min(until_ms, self.good_until_ms or until_ms)
        return self.now_ms < until_ms

    def changed_ms(self, kind: str, name: str) -> int:
        """When any terminal of the object last changed."""
        self.looked_at.add((kind, name))
        return self._changed_ms.get((kind, name), 0)

    def changed_within(self, kind: str, name: str, time_s: float) -> bool:
        """So a timer of the rules that is this long may still be running."""
        return self.before(self.changed_ms(kind, name) + round(time_s * 1000) + SLACK_MS)

    def clear(self, section: str) -> bool:
        return bool(self._look(self._on, "section", section))

    def occupied(self, section: str) -> bool:
        """Both channels read it so. A stale or disputed section is neither clear nor occupied (ROUTE-11)."""
        return bool(self._look(self._off, "section", section))

    def clear_for_long(self, section: str) -> bool:
        """The rules, too, must count it as clear by now (ROUTE-11)."""
        return self.clear(section) and not self._lingers("section", section)

    def occupied_since_ms(self, section: str) -> int:
        """When it last ceased to be clear for long."""
        return self._occupied_since_ms.get(section, 0)

    def is_fed(self, wire: Wire) -> bool:
        return wire[2] in self._fed.of[wire[0], wire[1]]

    def reads(self, kind: str, name: str) -> Set[str]:
        return self._look(self._on, kind, name)

    def hears(self, line: str, bit: str) -> bool:
        return self.reads("line", line) >= {"alive", bit}

    def tells(self, line: str, bit: str) -> bool:
        return bit in self._look(self._fed, "line", line)

    def opens(self, crossing: str) -> bool:
        return "open" in self._look(self._fed, "crossing", crossing)

    def lacks(self, kind: str, name: str, function: str) -> bool:
        """The station has this input, and it is not on."""
        return (kind, name, function) in self._inputs and function not in self._look(self._on, kind, name)

    def motors(self, point: str) -> Set[str]:
        return self._look(self._fed, "point", point)

    def detected(self, point: str) -> Position | None:
        reported = self._look(self._on, "point", point)
        return Position(*reported) if len(reported) == 1 else None

    def doubt(self, lie: Lie) -> str | None:
        """Why a point or derailer cannot be relied on to lie so."""
        if lie.position.other in self.motors(lie.point):
            return f"is being thrown to {lie.position.other}"
        return None if self.detected(lie.point) is lie.position else f"is not detected {lie.position}"

    def fed(self, signal: str) -> Set[str]:
        return self._look(self._fed, "signal", signal)

    def permits(self, signal: str) -> bool:
        """It shows a proceed or a shunting aspect, or a part of one, or the RBC is told so. Call-on is neither."""
        return not self.fed(signal) <= _NOT_FOR_A_ROUTE

    def permits_a_train(self, signal: str) -> bool:
        return bool(self.fed(signal) - _NOT_FOR_A_ROUTE - {WHITE})

    def proved(self, signal: str) -> Set[str]:
        return self.fed(signal) & self._on.of["signal", signal]

    def proceeds_lately(self, signal: str) -> bool:
        """Its proceed aspect is commanded and proved, or was within the time that a change may take (SIGNAL-9)."""
        self.looked_at.add(("signal", signal))
        return signal in self._proceeding or self._lingers("signal", signal)
