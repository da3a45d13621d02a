"""Run the simulated field behind real Modbus and CAN, until SIGTERM or Ctrl-C. It prints every accident."""

from __future__ import annotations

import argparse
from pathlib import Path

from zavor.commands import GOOD, add_station


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_station(parser)
    parser.add_argument("--wiring", metavar="FILE", type=Path, help="serve these modules (default: the default wiring)")
    parser.add_argument(
        "--write-wiring", metavar="FILE", type=Path, help="write the wiring, with the ports that were really bound"
    )
    parser.add_argument("--socket", metavar="PATH", type=Path, help="the rig's control socket")
    parser.add_argument(
        "--rig-time", action="store_true", help="own railway time: it passes only when the socket is told to advance"
    )


def run(args: argparse.Namespace) -> int:
    from controller.channel.wiring import default_wiring, load_wiring
    from controller.service.local import RIG_SUFFIX, runtime_folder
    from controller.station.loader import find_station, load_plan
    from hil.rig import run_rig

    plan = load_plan(args.station)
    wiring = load_wiring(args.wiring, plan) if args.wiring else default_wiring(plan)
    socket = args.socket or runtime_folder() / f"{find_station(args.station).stem}{RIG_SUFFIX}"
    run_rig(plan, wiring, socket, args.write_wiring, owns_time=args.rig_time)
    return GOOD
