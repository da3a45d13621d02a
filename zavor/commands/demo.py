"""Start the rig, both channels and the service on this computer, and run trains through the station.

Meanwhile `zavor status` and `zavor send` work from another terminal. Ctrl-C stops everything.
"""

from __future__ import annotations

import argparse
import itertools
import os
import signal
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from controller.station.textfile import printable
from zavor.commands import FAILED, GOOD, add_station

if TYPE_CHECKING:
    from hil.demo import Demo
    from hil.journeys import Journey

FIRST_TRAIN = 1741
SPEED = 15
SPEED_ONCE = 40
PAUSE_AFTER_TROUBLE_MS = 60_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_station(parser, default="lunca")
    parser.add_argument("--once", action="store_true", help="run one train through, and exit")


def run(args: argparse.Namespace) -> int:
    from controller.service.local import SERVICE_SUFFIX, runtime_folder
    from controller.station.loader import find_station, load_plan
    from hil.bench import BenchFailure, normal_orientations, resume
    from hil.demo import Demo, Held
    from hil.journeys import find_journeys
    from hil.wire import WireBench

    plan = load_plan(args.station)
    journeys = find_journeys(plan)
    lines = normal_orientations(plan.station) | journeys[0].orientations
    socket = runtime_folder() / f"demo-{os.getpid()}{SERVICE_SUFFIX}"
    speed = SPEED_ONCE if args.once else SPEED
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    _note(f"Starting the rig, channels A and B and the service for {plan.station.name}.")
    try:
        with WireBench(find_station(args.station), plan, lines, socket) as bench:
            resume(bench)
            _note(f"The start-up hold is over. Railway time, on the left, runs {speed} times as fast as yours.")
            _note("Try zavor status or zavor send in another terminal. Ctrl-C stops.")
            demo = Demo(bench, lambda line: print(printable(line), flush=True), speed)
            if args.once:
                demo.run_train(str(FIRST_TRAIN), journeys[0])
            else:
                _run_for_ever(demo, journeys)
    except (BenchFailure, Held) as failure:
        _note(f"The demo failed: {failure}")
        return FAILED
    except KeyboardInterrupt:
        # It is the one way to end an endless demo, and so no failure there.
        if args.once:
            raise
    return GOOD


def _run_for_ever(demo: Demo, journeys: Sequence[Journey]) -> None:
    from hil.demo import Held

    for number, journey in zip(itertools.count(FIRST_TRAIN, 2), itertools.cycle(journeys)):
        try:
            demo.run_train(str(number), journey)
        except Held as held:
            _note(f"{held}. The next train follows shortly.")
            demo.pause(PAUSE_AFTER_TROUBLE_MS)


def _note(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)
