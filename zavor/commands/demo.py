"""Start the rig, both channels and the service on this computer, and run trains through the station.

Meanwhile `zavor status` and `zavor send` work from another terminal. Ctrl-C stops everything.
With --line there are two stations, Deal and Vale, and trains cross between them in both directions.
"""

from __future__ import annotations

import argparse
import itertools
import os
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from controller.station.errors import BadInput
from controller.station.textfile import printable
from zavor.commands import FAILED, GOOD, add_station

if TYPE_CHECKING:
    from hil.demo import Demo

STATION = "lunca"
LINE = ("deal", "vale")
FIRST_TRAIN = 1741
SPEED = 15
SPEED_ONCE = 40
PAUSE_AFTER_TROUBLE_MS = 60_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_station(parser, default=STATION)
    parser.set_defaults(station=None)
    parser.add_argument("--line", action="store_true", help="two stations, joined by the line block")
    parser.add_argument("--once", action="store_true", help="run one train through, or one each way, and exit")


def run(args: argparse.Namespace) -> int:
    from hil.bench import BenchFailure
    from hil.demo import Held

    if args.line and args.station is not None:
        raise BadInput(f"--line takes no STATION: it runs {' and '.join(LINE)}.")
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    speed = SPEED_ONCE if args.once else SPEED
    try:
        if args.line:
            _show_line(speed, once=args.once)
        else:
            _show_station(STATION if args.station is None else args.station, speed, once=args.once)
    except (BenchFailure, Held) as failure:
        _note(f"The demo failed: {failure}")
        return FAILED
    except KeyboardInterrupt:
        # It is the one way to end an endless demo, and so no failure there.
        if args.once:
            raise
    return GOOD


def _show_station(station: str, speed: int, *, once: bool) -> None:
    from controller.station.loader import find_station, load_plan
    from hil.bench import normal_orientations, resume
    from hil.demo import Demo
    from hil.journeys import find_journeys
    from hil.wire import WireBench

    plan = load_plan(station)
    journeys = find_journeys(plan)
    lines = normal_orientations(plan.station) | journeys[0].orientations
    _note(f"Starting the rig, channels A and B and the service for {plan.station.name}.")
    with WireBench(find_station(station), plan, lines, _socket("")) as bench:
        resume(bench)
        _note(f"The start-up hold is over. Railway time, on the left, runs {speed} times as fast as yours.")
        _note("Try zavor status or zavor send in another terminal. Ctrl-C stops.")
        demo = Demo(bench, _say, speed)

        def run_train(n: int) -> None:
            demo.run_train(str(FIRST_TRAIN + 2 * n), journeys[n % len(journeys)])

        _run_trains(demo, run_train, 1 if once else None)


def _show_line(speed: int, *, once: bool) -> None:
    from controller.station.loader import find_station, load_plan
    from hil.line.bench import resume_both
    from hil.line.demo import LineDemo
    from hil.line.joining import join
    from hil.line.wire import WireLine

    plan = join(*map(load_plan, LINE))
    sockets = [_socket(f"-{name}") for name in LINE]
    _note(f"Starting the rig, and channels A and B and the service for each of {plan.station.name}.")
    with WireLine([*map(find_station, LINE)], plan, service_sockets=sockets) as bench:
        resume_both(bench)
        _note(f"The start-up hold is over. Railway time, on the left, runs {speed} times as fast as yours.")
        _note(f"Try zavor status --socket {sockets[0]} in another terminal. Ctrl-C stops.")
        demo = LineDemo(bench, _say, speed)
        _run_trains(demo, lambda n: demo.cross(str(FIRST_TRAIN + n), n % 2, n // 2), 2 if once else None)


def _run_trains(demo: Demo, run_train: Callable[[int], None], count: int | None) -> None:
    """With no count it goes on for ever, and a train that is held is no failure."""
    from hil.demo import Held

    for n in itertools.islice(itertools.count(), count):
        try:
            run_train(n)
        except Held as held:
            if count is not None:
                raise
            _note(f"{held}. The next train follows shortly.")
            demo.pause(PAUSE_AFTER_TROUBLE_MS)


def _socket(suffix: str) -> Path:
    from controller.service.local import SERVICE_SUFFIX, runtime_folder

    return runtime_folder() / f"demo-{os.getpid()}{suffix}{SERVICE_SUFFIX}"


def _say(line: str) -> None:
    print(printable(line), flush=True)


def _note(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)
