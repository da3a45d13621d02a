"""Properties 17 and 18. To the induction a timer may run out at any moment; its length is judged here."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

from controller.circuit.board import Wire
from controller.proof.model import Model
from controller.proof.walks import Move, Path, beside, length_m, overlaps_of, paths_from, speed_kmh
from controller.rules.interlocking import Interlocking
from controller.station.braking import braking_m, room_m, stopping_s
from controller.station.line_link import MESSAGE_LIFE_S
from controller.station.model import Orientation, Signal, Station
from controller.station.plan import Plan
from controller.station.routes import Kind, Route

SHUNTING_KMH = 40


class Clock:
    """Lets a property speak of time, by a timer of the circuit whose length `wrong_lengths` vouches for."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._expiries = {timer.name: wire for timer, wire in model.expiries.items()}

    def expired(self, timer: str, wire: Wire) -> Wire:
        """The wire has been true for that timer's length. Never, if the circuit has no such timer."""
        return self._model.before(wire) & self._expiries.get(timer, self._model.board.false)


def _lengths_s(plan: Plan) -> dict[str, float]:
    """What each kind of timer is for: a pattern for its name, and the length that it must have."""
    settings = plan.station.settings
    return {
        r"section \S+ clear": settings.clear_delay_s,
        r"signal \S+ \S+ proving": settings.lamp_proof_s,
        r"ROUTE .+ DFP": settings.dfp_s,
        r"SHUNT .+ DFP": settings.dfp_shunt_s,
        r"point \S+ throw": settings.throw_timeout_s,
        r"overlap beyond .+ lingers": settings.overlap_release_s,
        r"arrival in .+": settings.overlap_release_s,
        r"overrun of \S+": settings.overrun_s,
        r"stopping at \S+": stopping_s(plan.station, plan.station.line_speed_kmh),
        r"release of .+ (first|last) half": settings.mid_release_s,
        r"call-on CH\d at \S+": settings.call_on_s,
        r"start-up hold": settings.start_hold_s,
        r"crossing \S+ closing": settings.closing_s,
        r"line \S+ request": settings.request_s,
        r"line \S+ settling": MESSAGE_LIFE_S,
        # These have no setting.
        r"line \S+ AFBL[EI] dropping": 1,
        r"line \S+ link": 1,
        r"crossing \S+ fault": 1,
        r"waking": 2,
    }


def _due_s(plan: Plan, name: str, usual: list[tuple[re.Pattern[str], float]]) -> float | None:
    station = plan.station
    if (route := plan.by_command.get(name.removesuffix(" whole release"))) is not None:
        return max(station.settings.whole_release_s, _clearing_s(station, route))
    if found := re.fullmatch(r"crossing (\S+) warning on (\S+)", name):
        crossing, line = station.level_crossings[found[1]], station.lines[found[2]]
        return max(
            beside(station, crossing, each)[Orientation.IN][1] for each in crossing.tracks if each in line.tracks
        )
    return next((seconds for pattern, seconds in usual if pattern.fullmatch(name)), None)


def _clearing_s(station: Station, route: Route) -> float:
    """WHOLE-2: the time in which a train's tail leaves the longest overlap."""
    end = route.end if isinstance(route.end, Signal) else None
    path = Path(route.start, route.kind is Kind.SHUNT, tuple(Move(*step) for step in route.steps), end, None)
    return max(map(length_m, overlaps_of(station, path))) / (speed_kmh(station, path) / 3.6)


def wrong_lengths(logic: Interlocking) -> Iterator[str]:
    usual = [(re.compile(pattern), seconds) for pattern, seconds in _lengths_s(logic.plan).items()]
    for timer in logic.circuit.timers:
        due_s = _due_s(logic.plan, timer.name, usual)
        if due_s is None:
            yield f'the proof does not know what the timer "{timer.name}" is for'
        elif abs(timer.delay_ms - 1000 * due_s) > 0.501:  # the circuit counts whole milliseconds
            yield f'the timer "{timer.name}" runs for {timer.delay_ms / 1000:g} s, and should run for {due_s:g} s'


def too_short(station: Station) -> Iterator[str]:
    """Each delay after which a movement is taken to have stopped."""
    line_kmh, shunting_kmh = station.line_speed_kmh, min(SHUNTING_KMH, station.line_speed_kmh)
    row_kmh = _row_kmh(station, shunting_kmh)
    shunting_s = stopping_s(station, row_kmh) * shunting_kmh / row_kmh
    train = (stopping_s(station, line_kmh), f"a train needs {{}} s to stop from {line_kmh} km/h")
    needs = {
        "dfp_s": train,
        "start_hold_s": train,
        "mid_release_s": train,
        "dfp_shunt_s": (shunting_s, f"a shunting movement needs {{}} s to stop from {shunting_kmh} km/h"),
        "overlap_release_s": (max(_arriving_s(station), default=0), "a train that has arrived needs {} s to stop"),
    }
    for setting, (needed_s, words) in needs.items():
        if (given_s := getattr(station.settings, setting)) < round(needed_s, 3):
            yield f"{setting} is {given_s:g} s, and {words.format(math.ceil(needed_s))}"


def _arriving_s(station: Station) -> Iterator[float]:
    """A train that is wholly on its destination track is no faster than lets it stop within that track."""
    signals = (signal for signal in station.signals.values() if signal.for_trains)
    arrivals = {
        (tuple(m for m in path.moves if m.element.section == path.sections[-1]), speed_kmh(station, path))
        for signal in signals
        for path in paths_from(station, signal, shunting=False)
        if path.end_signal is not None
    }
    for moves, route_kmh in arrivals:
        room = room_m(station, ((move.came_from, move.element.name) for move in moves))
        for kmh in range(route_kmh, 0, -1):
            row_kmh = _row_kmh(station, kmh)
            if (level_m := braking_m(station, row_kmh) * (kmh / row_kmh) ** 2) <= room:
                yield 2 * level_m * length_m(moves) / room / (kmh / 3.6)
                break


def _row_kmh(station: Station, kmh: int) -> int:
    """Below a row of a braking table, a movement brakes as hard as that row says."""
    return next((row for row, _ in station.settings.braking if row >= kmh), kmh)
