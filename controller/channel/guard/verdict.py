"""The guard's cycle: take in what changed, then judge each throw that begins and each output that it touches."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence, Set

from controller.channel.guard.calls import Calls
from controller.channel.guard.claims import Claims
from controller.channel.guard.holds import Holds
from controller.channel.guard.orders import Orders
from controller.channel.guard.overruns import Overruns
from controller.channel.guard.roads import Roads
from controller.channel.guard.sight import CALL_ON, Object, Sight, Wire
from controller.channel.guard.signals import Authority, Signals
from controller.channel.guard.walk import Unsafe, title
from controller.channel.guard.watch import NAMED, Watch
from controller.station.model import Lie, Line, Position, Station

#: These commands bear on no signal but those that they name. After any other, every aspect is judged again.
_LOCAL = frozenset({"ROUTE", "SHUNT", "FORCE", "CANCEL", "DFP", "THROW"})


class Guard:
    """`locked` says whether the logic has a route locked over a section, in the cycle that is being judged."""

    def __init__(
        self,
        station: Station,
        inputs: Sequence[Wire],
        outputs: Sequence[Wire],
        stored: Set[tuple[str, str, str]],
        locked: Callable[[str], bool],
    ) -> None:
        self._station = station
        self._sight = sight = Sight(station.settings, inputs, outputs)
        self._orders = orders = Orders(station.settings, stored)
        self._showing: dict[str, Authority] = {}
        roads = Roads(station, sight, orders)
        self._overruns = Overruns(station, sight, locked)
        self._signals = Signals(station, sight, orders, roads)
        self._calls = Calls(station, sight, orders, roads, self._overruns)
        self._claims = Claims(station)
        self._holds = Holds(station, sight, roads)
        self._watch = Watch(station, sight, orders, self._holds, roads, self._showing)
        self._calling: list[str] = []
        self._masks = (0, 0, 0)
        self._due_ms: int | None = None

    @property
    def idle_ms(self) -> int | None:
        """How long the last verdict stands if nothing changes; none if for ever."""
        return None if self._due_ms is None else self._due_ms - self._sight.now_ms

    def veto(
        self, on: int, off: int, words: Sequence[str], elapsed_ms: int, outputs: int, via: Sequence[str] = ()
    ) -> str | None:
        """Why this cycle's outputs must not be written. `words` are those of the command that it accepted, if any.

        `via` names the signals that a combined shunting route passes (CHAIN-1).
        After a veto the guard is spent: its channel latches safe.
        """
        sight = self._sight
        sight.now_ms += elapsed_ms
        if (on, off, outputs) == self._masks and not words and not self._is_due(self._due_ms):
            return None
        self._masks = on, off, outputs
        self._take(words, via, elapsed_ms)
        changed, switched = sight.update(on, off, outputs)
        self._holds.follow(changed, sight.now_ms - elapsed_ms)
        self._overruns.follow(changed, sight.now_ms - elapsed_ms)
        try:
            for kind, name, function in switched:
                if kind == "point" and function in sight.motors(name):
                    self._judge_throw(Lie(name, Position(function)), words)
            signals = [name for kind, name, _ in switched if kind == "signal"]
            self._judge_signals(changed, signals, (*words, *via))
            due = [*self._judge_calls(signals), *(each.good_until_ms for each in self._showing.values())]
            self._watch.judge(changed | {(NAMED, word) for word in words}, switched)
            due += (self._overruns.due_ms, *self._watch.good_until_ms.values())
            self._due_ms = min(filter(None, due), default=None)
        except Unsafe as why:
            return str(why)
        return None

    def _is_due(self, at_ms: int | None) -> bool:
        return at_ms is not None and self._sight.now_ms >= at_ms

    def _take(self, words: Sequence[str], via: Sequence[str], elapsed_ms: int) -> None:
        match words:
            case ["CANCEL", signal]:
                self._holds.cancel(signal, self._orders.routes.get(signal))
            case ["DFP", signal]:
                self._holds.force_release(signal, self._sight.now_ms - elapsed_ms)
        self._orders.take(words, via, self._sight.now_ms)

    def _judge_throw(self, lie: Lie, words: Sequence[str]) -> None:
        point, by_hand = self._station.movables[lie.point], tuple(words) == ("MFMZ", *lie)
        if len(self._sight.motors(lie.point)) > 1:
            why = "its motor is also driven the other way (POINT-1)"
        elif not self._orders.resumed:
            why = "the start-up hold has not ended (START-1)"
        elif self._orders.has("point", lie.point, "blocked"):
            why = "it is blocked (POINT-1)"
        elif not self._sight.clear(point.section) and not by_hand:
            why = f"section {point.section} is not clear, and no MFMZ was given (POINT-1)"
        elif (signal := self._holds.holder(lie.other)) is not None:
            why = f"signal {signal.name} has cleared for a movement that still needs it {lie.position.other} (POINT-1)"
        elif (signal := self._overruns.reaching(lie.point)) is not None and not by_hand:
            why = f"signal {signal.name} is overrun, and it lies in the way (OVERRUN-2)"
        else:
            return
        raise Unsafe(f"{title(point)} was about to be thrown to {lie.position}, but {why}")

    def _judge_signals(self, changed: set[Object], switched: list[str], words: Sequence[str]) -> None:
        every = bool(self._overruns.ways) or (bool(words) and words[0] not in _LOCAL)
        touched = [
            name
            for name, each in self._showing.items()
            if every or name in words or not changed.isdisjoint(each.grounds) or self._is_due(each.good_until_ms)
        ]
        before = {name: self._showing.pop(name, None) for name in dict.fromkeys([*touched, *switched])}
        for authority in filter(None, before.values()):
            self._claims.drop(authority.path)
        for name, was in before.items():
            if self._sight.permits(name):
                self._judge_signal(name, was, changed)
            elif was is not None and was.asked is not None:
                was.asked.dropped = True

    def _judge_calls(self, switched: list[str]) -> Iterator[int]:
        """The time by which each call-on must have ended."""
        names = dict.fromkeys([*self._calling, *switched])
        self._calling = [name for name in names if not CALL_ON.isdisjoint(self._sight.fed(name))]
        for name in self._calling:
            try:
                if name in self._showing:
                    raise Unsafe("it shows another aspect too (CALL-3)")
                yield self._calls.judge(self._station.signals[name])
                self._overruns.permitted(self._station.signals[name])
            except Unsafe as why:
                raise Unsafe(f"signal {name} was to show call-on, but {why}") from None

    def _judge_signal(self, name: str, before: Authority | None, changed: set[Object]) -> None:
        signal = self._station.signals[name]
        try:
            now = self._showing[name] = self._signals.judge(signal, before)
            self._claims.add(now.path)
            self._overruns.check(signal, now.path.covered)
        except Unsafe as why:
            aspect = "proceed" if self._sight.permits_a_train(name) else "the shunting aspect"
            raise Unsafe(f"signal {name} was to show {aspect}, but {why}") from None
        self._overruns.permitted(signal)
        if now.asked and (before is None or before.path != now.path or not set(now.in_rear) <= set(before.in_rear)):
            self._holds.begin(now, now.asked)
            changed.update([(NAMED, now.path.end.name)] if isinstance(now.path.end, Line) else [])
