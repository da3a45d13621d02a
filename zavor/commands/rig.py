"""Run the simulated field behind real Modbus and CAN, until SIGTERM or Ctrl-C. It prints every accident.

With --neighbour it is one field for two stations. Give --wiring and --write-wiring twice then, in the same order.
"""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from controller.station.errors import BadInput
from zavor.commands import GOOD, add_station

if TYPE_CHECKING:
    from controller.station.plan import Plan
    from hil.rig import Served


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_station(parser)
    parser.add_argument("--neighbour", metavar="STATION", help="a second station, joined to the first by their line")
    parser.add_argument(
        "--wiring", metavar="FILE", type=Path, action="append", help="serve these modules (default: the default wiring)"
    )
    parser.add_argument(
        "--write-wiring",
        metavar="FILE",
        type=Path,
        action="append",
        help="write the wiring, with the ports that were really bound",
    )
    parser.add_argument("--socket", metavar="PATH", type=Path, help="the rig's control socket")
    parser.add_argument(
        "--rig-time", action="store_true", help="own railway time: it passes only when the socket is told to advance"
    )


def run(args: argparse.Namespace) -> int:
    from controller.service.local import RIG_SUFFIX, runtime_folder
    from controller.station.loader import find_station
    from hil.rig import run_rig

    plan, stations = _two_stations(args) if args.neighbour else _one_station(args)
    socket = args.socket or runtime_folder() / f"{find_station(args.station).stem}{RIG_SUFFIX}"
    run_rig(plan, stations, socket, owns_time=args.rig_time)
    return GOOD


def _one_station(args: argparse.Namespace) -> tuple[Plan, list[Served]]:
    from controller.channel.bit_map import BitMap
    from controller.channel.wiring import default_wiring, load_wiring
    from controller.station.loader import load_plan
    from hil.rig import Served

    plan = load_plan(args.station)
    (file,), (write_to,) = _files(args, 1)
    wiring = load_wiring(file, plan) if file else default_wiring(plan)
    return plan, [Served(wiring, BitMap(wiring.inputs, plan.inputs), BitMap(wiring.outputs, plan.outputs), write_to)]


def _two_stations(args: argparse.Namespace) -> tuple[Plan, list[Served]]:
    from controller.channel.wiring import default_wiring, load_wiring
    from controller.station.loader import load_plan
    from hil.line.joining import join
    from hil.rig import Served

    plan = join(load_plan(args.station), load_plan(args.neighbour))
    if not (args.wiring or args.write_wiring):
        raise BadInput("two stations cannot share the default ports: give --wiring or --write-wiring for each.")
    stations = []
    for n, (part, file, write_to) in enumerate(zip(plan.parts, *_files(args, 2), strict=True)):
        linked = plan.linked(n)
        wiring = load_wiring(file, part, linked) if file else default_wiring(part, free_ports=True).without(linked)
        stations.append(Served(wiring, *plan.tap(n, wiring.inputs, wiring.outputs), write_to))
    return plan, stations


def _files(args: argparse.Namespace, stations: int) -> list[list[Path | None]]:
    """Each station's wiring to read, and each one's to write."""
    given = {"--wiring": args.wiring, "--write-wiring": args.write_wiring}
    for flag, files in given.items():
        if files and len(files) != stations:
            raise BadInput(f"give {flag} once for each station, or not at all.")
    return [files or [None] * stations for files in given.values()]
