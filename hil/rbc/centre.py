"""The simulated RBC of one line of two stations. It gives, shortens and revokes authorities (RBC-1 to RBC-4)."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from controller.channel.link import SILENCE_MS
from controller.channel.messages import Side
from controller.channel.rbc_report import Report
from controller.rules.interlocking import Interlocking
from controller.station.errors import BadInput
from controller.station.line_link import joined_lines
from controller.station.routes import Kind as RouteKind
from controller.station.routes import Route
from hil.rbc.knowledge import CANCELLED, End, Knowledge, Working
from hil.rbc.messages import (
    AskTrackAheadFree,
    Authority,
    Briefing,
    HandOver,
    Mode,
    Position,
    Revoke,
    Shorten,
    ToTrain,
    Trip,
)
from hil.rbc.path import Kind, Mark, Path, path_of

AFBL_KMH = 100
ON_SIGHT_KMH = 20
#: A driver is asked whether the track is free only this close to the signal.
SIGHT_M = 200
MOST_TRAINS = 256


class Rbc:
    """Both stations are its own, unless `own` names one: the other then has an RBC of its own."""

    def __init__(self, name: str, one: Interlocking, other: Interlocking, own: Collection[str] = ()) -> None:
        self.name = name
        self._logic = {each.plan.station.name: each for each in (one, other)}
        self.knowledge = Knowledge(own or self._logic)
        self.trips: dict[str, Trip] = {}
        self._far: dict[End, End] = {}
        for ours, theirs in joined_lines(one.plan.station, other.plan.station):
            near, far = End(one.plan.station.name, ours.name), End(other.plan.station.name, theirs.name)
            self._far.update({near: far, far: near})
        self._peer: tuple[int, Briefing] | None = None

    def hear(self, station: str, side: Side, raw: bytes, now_ms: int) -> None:
        """Take a channel's report. After one that raises ValueError, nothing is believed of that station."""
        self.knowledge.forget(station, side)
        report = Report.decode(raw)
        if report.station != station or station not in self.knowledge.own:
            raise ValueError("it is of another station")
        if report.logic != self._logic[station].fingerprint:
            raise ValueError("the station runs another logic than the RBC's track data were made from")
        self.knowledge.hear(side, report, now_ms)

    def briefing(self, now_ms: int) -> Briefing:
        reports = {name: self.knowledge.believed(name, now_ms) for name in self.knowledge.own}
        peer = self._briefed(now_ms)
        return Briefing(self.name, reports, dict(self.trips), frozenset(peer.trips if peer else ()))

    def hear_peer(self, briefing: Briefing, now_ms: int) -> None:
        # The other forgets a train as it hands it over, which may be before the train first reports here.
        before = self._peer[1].trips if self._peer else {}
        gone = [(name, trip) for name, trip in before.items() if name not in briefing.trips and name not in self.trips]
        self._peer = now_ms, replace(briefing, trips={**dict(gone[-MOST_TRAINS:]), **briefing.trips})
        self.knowledge.hear_from_peer(briefing.reports, now_ms)

    def end_mission(self, train: str) -> None:
        self.trips.pop(train, None)

    def supervise(self, position: Position, now_ms: int) -> ToTrain | None:
        """Answer a train's report, which it makes in every cycle."""
        route, trip = self._trip(position, now_ms)
        near, far = position.origin, self._far[position.origin]
        one, other = (self._logic[end.station].plan.station for end in (near, far))
        path = path_of(one, route, one.lines[near.line], other, other.lines[far.line])
        working = self.knowledge.working(near, far, now_ms)

        held = position.authority
        stranded = position.past_exit and (trip.needs_running_order or self._is_stranded(position, working, now_ms))
        if stranded:
            message: ToTrain | None = Revoke() if held else None
        elif working is None or not (position.past_exit or self._exit_mode(route, near, now_ms)):
            message = Shorten(0) if held and held.end_m > 0 else None
        else:
            message = self._authorise(position, route, path, working, now_ms)
        self.trips[position.train] = Trip(route.command, position.mode, held, stranded)
        if message is None and working is not None:
            message = self._ask_at_border(position, path, now_ms)
        return message or self._hand_over(position, path, now_ms)

    def _trip(self, position: Position, now_ms: int) -> tuple[Route, Trip]:
        """Before the signal its route is the one that is set; past it, the one that it left by."""
        if position.train not in self.trips and len(self.trips) >= MOST_TRAINS:
            raise BadInput(f"{self.name} already supervises {MOST_TRAINS} trains.")
        routes = self._exit_routes(position)
        peer = self._briefed(now_ms)
        trip = self.trips.get(position.train) or (peer.trips.get(position.train) if peer else None)
        if trip is None:
            # An authority that no RBC knows of is not one to run on.
            trip = Trip(routes[0].command, position.mode, None, position.past_exit and position.authority is not None)
        chosen = {trip.route} if position.past_exit else self.knowledge.believed(position.origin.station, now_ms).routes
        return next((each for each in routes if each.command in chosen), routes[0]), trip

    def _exit_routes(self, position: Position) -> list[Route]:
        station, line = position.origin
        if position.origin not in self._far:
            raise BadInput(f"{self.name} has no line {line} from {station}.")
        plan = self._logic[station].plan
        toward = plan.routes_to[plan.station.lines[line]]
        routes = [each for each in toward if each.kind is RouteKind.TRAIN and each.start.name == position.exit_signal]
        if not routes:
            raise BadInput(f"{station} has no exit route from {position.exit_signal} to line {line}.")
        return routes

    def _is_stranded(self, position: Position, working: Working | None, now_ms: int) -> bool:
        """RBC-2: past the exit signal, a train keeps only an authority of the working that still holds."""
        if (held := position.authority) is not None:
            return working is not (Working.AFBL if held.under_afbl else Working.BLOCK)
        ends = (position.origin, self._far[position.origin])
        return any(self.knowledge.states(end, now_ms) & CANCELLED for end in ends)

    def _exit_mode(self, route: Route, near: End, now_ms: int) -> Mode | None:
        report = self.knowledge.believed(near.station, now_ms)
        from_signal = {each.command for each in self._logic[near.station].plan.routes_from[route.start]}
        # While what is left of an older route still stands, the report does not say which one the aspect is for.
        if from_signal & report.routes != {route.command}:
            return None
        if route.start.name in report.call_on:
            return Mode.ON_SIGHT
        return Mode.FULL_SUPERVISION if route.start.name in report.proceed else None

    def _authorise(self, position: Position, route: Route, path: Path, working: Working, now_ms: int) -> ToTrain | None:
        held = position.authority
        if not position.past_exit:
            start_m, mode = 0.0, self._exit_mode(route, position.origin, now_ms)
        elif held is not None:
            start_m, mode = held.start_m, held.mode
        elif position.free_to_m == path.border_m and self._sees_border_proceed(position, path, now_ms):
            start_m, mode = path.border_m, Mode.FULL_SUPERVISION
        else:
            return None
        if mode is None or position.mode is Mode.TRIP:
            return None
        if position.mode is Mode.STAFF_RESPONSIBLE and position.free_to_m != start_m:
            return AskTrackAheadFree(start_m) if start_m - position.front_m <= SIGHT_M else None

        ahead = (mark for mark in path.marks if mark.at_m >= max(position.front_m, start_m))
        end_m = next((mark.at_m for mark in ahead if not self._is_passable(mark, working, now_ms)), path.end_m)
        if held is not None and end_m < held.end_m:
            return Shorten(end_m)
        under_afbl = working is Working.AFBL
        if under_afbl and position.past_exit:
            return None  # RBC-2: not even a longer one
        limits = [*([AFBL_KMH] if under_afbl else []), *([ON_SIGHT_KMH] if mode is Mode.ON_SIGHT else [])]
        speeds = tuple((at_m, min([kmh, *limits])) for at_m, kmh in path.speeds)
        authority = Authority(start_m, end_m, speeds, mode, under_afbl)
        return authority if authority != held and end_m > start_m else None

    def _is_passable(self, mark: Mark, working: Working, now_ms: int) -> bool:
        """RBC-3: under AFBL a block signal counts only if BSLB holds it, since an occupation also puts it to stop."""
        report = self.knowledge.believed(mark.station, now_ms)
        if mark.kind is Kind.CROSSING:
            return mark.name in report.crossings_working
        return mark.name in (report.unblocked if working is Working.AFBL else report.proceed)

    def _sees_border_proceed(self, position: Position, path: Path, now_ms: int) -> bool:
        """RBC-4: the signal is the other station's, and its state comes by way of the train's own."""
        near = 0 <= path.border_m - position.front_m <= SIGHT_M
        return near and "border-proceed" in self.knowledge.states(position.origin, now_ms)

    def _ask_at_border(self, position: Position, path: Path, now_ms: int) -> AskTrackAheadFree | None:
        unasked = position.mode is Mode.STAFF_RESPONSIBLE and position.free_to_m != path.border_m
        asks = unasked and self._sees_border_proceed(position, path, now_ms)
        return AskTrackAheadFree(path.border_m) if asks else None

    def _hand_over(self, position: Position, path: Path, now_ms: int) -> HandOver | None:
        """The train stays ours until the other RBC knows of it."""
        beyond = position.front_m > path.border_m and self._far[position.origin].station not in self.knowledge.own
        peer = self._briefed(now_ms)
        if not beyond or peer is None or position.train not in peer.expected:
            return None
        self.end_mission(position.train)
        return HandOver(peer.rbc)

    def _briefed(self, now_ms: int) -> Briefing | None:
        return self._peer[1] if self._peer is not None and now_ms - self._peer[0] < SILENCE_MS else None
