"""BRAKE-2: where a warning has to start further back, and where the file has no signal at which it could."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from controller.station.braking import braking_m, room_m
from controller.station.model import Block, SignalKind, Station
from controller.station.plan import Plan
from controller.station.spacing import STOP, Caution, Spacing, Spacings


class Late(NamedTuple):
    """A signal stands too near the stop, or the lower speed, that it warns of."""

    way: tuple[Spacing, ...]  # from that signal to that place
    speed_kmh: int
    to_kmh: int
    distance_m: int
    braking_m: int  # on the gradients of the way
    earlier: Spacing | None  # from the signal in rear that warns too; with none, this is a shortfall

    def sentence(self, language: str = "en") -> str:
        """A shortfall has its Romanian, since the control table carries it."""
        signal, (en, ro) = self.way[0].signal.name, _place(self.way[-1])
        if language == "ro":
            what = f"viteza de {self.to_kmh} km/h" if self.to_kmh else "oprirea"
            return (
                f"semnalul {signal}: anunță {what} {ro} cu {self.distance_m} m înainte, "
                f"iar frânarea de la {self.speed_kmh} km/h cere {self.braking_m} m; "
                "niciun semnal propriu nu îl precedă, ca să anunțe mai devreme (BRAKE-2)"
            )
        what = f"{self.to_kmh} km/h" if self.to_kmh else "a stop"
        earlier = self.earlier.signal.name if self.earlier else None
        rest = f"{earlier} warns too" if earlier else "no signal of ours stands next in rear to warn sooner"
        return (
            f"signal {signal}: it warns of {what} {en} only {self.distance_m} m ahead, "
            f"and braking from {self.speed_kmh} km/h takes {self.braking_m} m; {rest} (BRAKE-2)"
        )


def _place(last: Spacing) -> tuple[str, str]:
    if last.next_signal is not None:
        return f"at {last.next_signal.name}", f"la {last.next_signal.name}"
    if last.stretch is not None:
        return f"at the end of line {last.stretch.line.name}", f"la capătul liniei curente {last.stretch.line.name}"
    track = last.route.end.name if last.route else ""
    return f"at the buffer stop of {track}", f"la opritorul liniei {track}"


def sentences(lates: Iterable[Late], language: str = "en") -> list[str]:
    """Of the variants between two places, the one that lacks most."""
    worst: dict[object, Late] = {}
    for late in lates:
        key = (late.way[0].signal, _place(late.way[-1]), late.to_kmh, late.earlier and late.earlier.signal)
        worst[key] = max(worst.get(key, late), late, key=lambda each: each.braking_m - each.distance_m)
    return [late.sentence(language) for late in worst.values()]


def late_warnings(plan: Plan) -> Iterator[Late]:
    station, spacings = plan.station, Spacings(plan)
    waiting: list[tuple[tuple[Spacing, ...], Caution]] = [
        ((spacing,), spacings.caution(spacing, step))
        for each in spacings.of.values()
        for spacing in each
        for step in _steps_at_end(plan, spacing)
    ]
    seen = set()
    for way, caution in waiting:
        if (key := (way[0], _place(way[-1]), caution)) in seen or not spacings.is_late(caution):
            continue
        seen.add(key)
        signal = way[0].signal
        # A train comes from the line at speed. At any other signal that no route leads to, it starts from rest.
        if signal not in spacings.to and signal.kind in (SignalKind.ENTRY, SignalKind.BLOCK):
            yield _late(station, way, caution, None)
        for before in spacings.to.get(signal, ()):
            if spacings.is_late(caution, before.speed_kmh):
                arriving = caution._replace(speed_kmh=min(caution.speed_kmh, before.speed_kmh))
                # Nothing tells the equipment that works a foreign signal to warn sooner.
                yield _late(station, way, arriving, None if before.signal.foreign else before)
                waiting.append(((before, *way), spacings.caution(before, caution.step, caution.room_m)))


def _steps_at_end(plan: Plan, spacing: Spacing) -> Iterable[int]:
    """What its signal may have to warn of. Toward a line with no block and no signal, that is nothing (BLOCK-1)."""
    if spacing.next_signal is not None:
        return (STOP, *filter(None, plan.speed_steps.get(spacing.next_signal, ())))
    return () if spacing.stretch and spacing.stretch.line.block is Block.NONE else (STOP,)


def _late(station: Station, way: tuple[Spacing, ...], caution: Caution, earlier: Spacing | None) -> Late:
    joints = [joint for spacing in way for joint in _joints(spacing)]
    length_m = sum(station.elements[name].length_m for _, name in joints)
    level_m, to_kmh = braking_m(station, caution.speed_kmh, 10 * caution.step), 10 * caution.step
    needed_m = level_m * length_m / room_m(station, joints) if length_m else level_m
    return Late(way, caution.speed_kmh, to_kmh, int(length_m), max(round(needed_m), int(length_m) + 1), earlier)


def _joints(spacing: Spacing) -> Iterable[tuple[str, str]]:
    steps = [(step.came_from, step.element.name) for step in spacing.route.steps] if spacing.route else []
    return dict.fromkeys([*steps, *(spacing.stretch.joints if spacing.stretch else ())])
