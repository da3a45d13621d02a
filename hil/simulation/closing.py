"""Liveness at the end of a shift: lawful commands make the station idle, and then every route works."""

from __future__ import annotations

import math

from controller.station.model import Block, Line, Orientation
from controller.station.routes import Kind, Route
from hil.simulation import chores, neighbours
from hil.simulation.script import Script
from hil.simulation.tally import CHECKS, Tally

#: Routes from one signal go one after the other, and a block may have to go before a point can be thrown.
MOST_ROUNDS = 8


def close(script: Script, tally: Tally) -> None:
    """Every fault must have been repaired. Nothing here is random, so it can follow a shortened shift too."""
    for name in [*script.field.waiting, *script.field.trains]:
        if name in script.field.waiting or name in script.field.trains:
            script.step(f"remove {name}")
    for step in [step for each in script.field.neighbours.values() for step in neighbours.undoings(each)]:
        script.step(step)
    _tidy_up(script)
    script.require("idle")
    for name, road in script.field.ground.roads.barriers.items():
        if road.guarded:
            script.step(f"unguard crossing {name}")
    for route in script.plan.routes:
        _try_route(script, route, tally)
    _tidy_up(script)
    script.require("idle")
    for way in (Orientation.OUT, Orientation.IN):
        for line in script.plan.station.lines.values():
            _turn(script, line, way, tally)
        for signal in (signal for signal, stretch in script.plan.stretches.items() if stretch.way is way):
            _try_block_signal(script, signal.name)
            tally.count(CHECKS, "block signal cleared again")
    script.require(*(f"crossing {name} open" for name in script.plan.station.level_crossings))
    tally.count(CHECKS, "road open again", len(script.plan.station.level_crossings))
    tally.count(CHECKS, "station idle again")


def _tidy_up(script: Script) -> None:
    settings = script.plan.station.settings
    # No timer is longer than these.
    timers_s = (settings.start_hold_s, settings.overlap_release_s, settings.throw_timeout_s, settings.call_on_s)
    pause_ms = _ms(max(*timers_s, settings.request_s, settings.overrun_s) + 2)
    for _ in range(MOST_ROUNDS):
        script.wait(pause_ms)
        status = script.status()
        withdrawals = (command for _, command in chores.withdrawals(script.plan, status))
        commands = ["RESUME"] * status["hold"] + [*chores.undoings(status), *withdrawals, *chores.rethrows(status)]
        if not commands:
            return
        for command in dict.fromkeys(commands):
            script.command(command)


def _turn(script: Script, line: Line, way: Orientation, tally: Tally) -> None:
    name = line.name
    if line.block is Block.NONE or neighbours.agreed_way(script, name) is way:
        return
    out = (f"do SOBB {name}", f"neighbour {name} COBB")
    for step in out if way is Orientation.OUT else (f"neighbour {name} SOBB", f"do COBB {name}"):
        script.step(step)
    tally.count(CHECKS, "line turned again")


def _try_route(script: Script, route: Route, tally: Tally) -> None:
    settings, signal, line = script.plan.station.settings, route.start.name, route.end
    if isinstance(line, Line):
        _turn(script, line, Orientation.OUT, tally)
    script.step(f"do {route.command}")
    script.wait(_ms(settings.throw_timeout_s + settings.clear_delay_s))
    if script.plan.station.level_crossings:
        script.wait(_ms(settings.warning_s))
    script.require(f"signal {signal} {'proceed' if route.kind is Kind.TRAIN else 'shunt'}")
    tally.count(CHECKS, "route cleared again")
    for _, command in chores.withdrawals(script.plan, script.status()):
        script.step(f"do {command}")
        if command.startswith("DFP"):
            script.wait(_ms(max(settings.dfp_s, settings.dfp_shunt_s)))


def _try_block_signal(script: Script, name: str) -> None:
    if script.field.aspect(name) == "stop":
        # A repaired lamp counts as failed until its signal next clears (SIGNAL-9).
        script.step(f"do BSL {name}")
        script.step(f"do DSL {name}")
    script.require(f"signal {name} proceed")


def _ms(seconds: float) -> int:
    return math.ceil(seconds) * 1000
