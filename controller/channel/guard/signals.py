"""Whether one signal may show what the outputs make it show."""

from __future__ import annotations

from collections.abc import Iterable, Set
from dataclasses import dataclass

from controller.channel.guard.flanks import Flanks
from controller.channel.guard.orders import Asked, Orders
from controller.channel.guard.roads import Roads
from controller.channel.guard.sight import Object, Sight, digits
from controller.channel.guard.surroundings import Surroundings
from controller.channel.guard.walk import Path, Unsafe, Walker, title
from controller.station.aspects import MAIN_LAMPS, SECOND_YELLOW, WHITE
from controller.station.model import Block, Lie, Line, Orientation, Signal, SignalKind, Station
from controller.station.settings import Signalling


@dataclass(frozen=True)
class Authority:
    """An aspect that was found safe. That stands until something in `grounds` changes, or `good_until_ms`."""

    asked: Asked | None  # none at a block signal
    path: Path
    flanks: list[tuple[str | None, Lie]]
    in_rear: list[Lie]
    entered: bool  # a shunting movement has begun to pass the signal
    grounds: Set[Object]
    good_until_ms: int | None


class Signals:
    def __init__(self, station: Station, sight: Sight, orders: Orders, roads: Roads) -> None:
        self._station, self._sight, self._orders, self._roads = station, sight, orders, roads
        self._walker, self._flanks = Walker(station, sight), Flanks(station)
        self._surroundings = Surroundings(station, sight, orders)

    def judge(self, signal: Signal, before: Authority | None) -> Authority:
        sight = self._sight
        sight.begin_judgement()
        shunting = not sight.permits_a_train(signal.name)
        asked = self._check_orders(signal, shunting)
        if not shunting and WHITE in sight.fed(signal.name):
            raise Unsafe("it shows another aspect too (SIGNAL-4)")
        path = self._walker.path(signal, shunting, with_overlap=signal.for_trains and not shunting)
        if asked is not None:
            path.check_end(asked.end)
        entered = shunting and before is not None and (before.entered or not all(map(sight.clear, path.sections[:1])))
        if shunting:
            self._check_shunting_track(path, entered)
        else:
            self._check_clear(path.sections, "on its way is not clear (SIGNAL-1)")
            self._check_clear((stride.section for stride in path.overlap), "in its overlap is not clear (OVERLAP-2)")
            self._check_line(path)
            self._check_speed(path)
        flanks = before.flanks if before is not None and before.path == path else self._flanks.owed(path)
        for _, lie in flanks:
            if doubt := sight.doubt(lie):
                raise Unsafe(f"its flank is open: {title(self._station.elements[lie.point])} {doubt} (FLANK-1)")
        in_rear = [] if asked is None else self._check_surroundings(path)
        authority = Authority(asked, path, flanks, in_rear, entered, sight.looked_at, sight.good_until_ms)
        sight.begin_judgement()
        return authority

    def _check_orders(self, signal: Signal, shunting: bool) -> Asked | None:
        self._orders.check_free(signal.name)
        if signal.kind is SignalKind.BLOCK:
            return None
        asked = self._orders.routes.get(signal.name)
        if asked is None or asked.withdrawn or asked.shunting is not shunting:
            raise Unsafe(f"no {'shunting' if shunting else 'train'} route from it stands accepted (SIGNAL-1)")
        if asked.stopped:
            raise Unsafe("TSLO has put it to stop (RSLL-1)")
        if asked.dropped and not asked.automatic:
            raise Unsafe("it has dropped, and no command has let it clear again (SIGNAL-2)")
        return asked

    def _check_surroundings(self, path: Path) -> list[Lie]:
        """The points that it needs in rear."""
        around = self._surroundings
        around.check_fouling(path)
        self._roads.check_closed(path)
        if not path.shunting:
            return around.check_middle(path.signal)
        in_rear = list(around.in_rear(path.signal))
        for lie in in_rear:
            if doubt := self._sight.doubt(lie):
                raise Unsafe(f"point {lie.point} in its rear {doubt} (REAR-1)")
        return in_rear

    def _check_clear(self, sections: Iterable[str], otherwise: str) -> None:
        for section in sections:
            if not self._sight.clear(section):
                raise Unsafe(f"section {section} {otherwise}")

    def _check_shunting_track(self, path: Path, entered: bool) -> None:
        """It may end on vehicles (ROUTE-6), and the movement itself may be passing the signal (SIGNAL-3)."""
        astride = [*path.sections[:1], self._station.section_of(path.signal.rear)]
        if not entered or any(section and self._sight.clear_for_long(section) for section in astride):
            spared = [name for name in path.destination if self._station.sections[name].is_plain]
            others = (section for section in path.sections if section not in spared)
            self._check_clear(others, "on its way is not clear, and no movement is passing the signal (SIGNAL-3)")

    def _check_line(self, path: Path) -> None:
        if (stretch := path.stretch) is None:
            return
        orders, line = self._orders, stretch.line
        if orders.restricts(line.name, "BSLG"):
            raise Unsafe(f"line {line.name} is under BSLG (BLOCK-4)")
        if stretch.outward and self._sight.tells(line.name, "receives"):
            raise Unsafe(f"the neighbour on line {line.name} is told that it may send (BLOCK-2)")
        if path.signal.kind is not SignalKind.BLOCK:
            self._check_exit(orders.routes[path.signal.name], line, stretch.sections)
        elif not orders.has("line", line.name, "AFBLE" if stretch.outward else "AFBLI"):
            orders.check_oriented(line, Orientation.OUT if stretch.outward else Orientation.IN)

    def _check_exit(self, asked: Asked, line: Line, covered: Iterable[str]) -> None:
        if asked.barred:
            raise Unsafe(f"its route was set while line {line.name} was under BILC or BESV (BILC-1, BLOCK-4)")
        if asked.forced and self._orders.has("line", line.name, "AFBLE"):
            return
        self._check_clear(covered, "of the line is not clear (BLOCK-1)")
        if line.block is not Block.NONE and not self._orders.has("line", line.name, "AFBL"):
            self._orders.check_oriented(line, Orientation.OUT)
            if self._sight.lacks("line", line.name, "receives"):
                raise Unsafe(f"the neighbour on line {line.name} is not known to be oriented in (BLOCK-2)")

    def _check_speed(self, path: Path) -> None:
        """A digit or second lamp that does not burn restricts nothing, so only a proved one counts (SIGNAL-6)."""
        if path.signal.kind is SignalKind.BLOCK or path.speed_kmh >= self._station.line_speed_kmh:
            return
        fed, proved = self._sight.fed(path.signal.name), self._sight.proved(path.signal.name)
        if any(10 * digit > path.speed_kmh for digit in digits(fed, "speed")):
            raise Unsafe(f"its way allows only {path.speed_kmh} km/h, and a digit says more (SIGNAL-4)")
        two_step = self._station.settings.signalling is Signalling.TWO_STEP
        if not fed.isdisjoint(MAIN_LAMPS) and not (SECOND_YELLOW in proved if two_step else digits(proved, "speed")):
            raise Unsafe(f"its way allows only {path.speed_kmh} km/h, and no lamp is proved that says so (SIGNAL-6)")
