"""Print a station's default wiring, as a start for your own, or check a wiring file against the station."""

from __future__ import annotations

import argparse
import sys

from controller.station.textfile import printable
from zavor.commands import GOOD, add_station


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_station(parser)
    parser.add_argument("--check", metavar="FILE", help="check this wiring file, and print its fingerprint")


def run(args: argparse.Namespace) -> int:
    from controller.channel.wiring import default_wiring, dump_wiring, load_wiring
    from controller.station.loader import load_plan

    plan = load_plan(args.station)
    if args.check is None:
        # The output is a file, and must load again whatever the locale is.
        sys.stdout.buffer.write(dump_wiring(default_wiring(plan)).encode())
        return GOOD
    wiring = load_wiring(args.check, plan)
    print(f"{len(wiring.inputs)} inputs and {len(wiring.outputs)} outputs are wired in both channels")
    for side, channel in wiring.channels.items():
        print(f"channel {side}: buses {len(channel.buses)}, modules {len(channel.modules)}")
    for kind, name in dict.fromkeys(terminal[:2] for terminal in plan.inputs if terminal not in wiring.inputs):
        if kind == "line":
            print(printable(f"line {name} is left out: the installation must have it under neighbours"))
        else:
            print("the RBC's input is left out: it is on only while the installation's rbc link is up")
    print(f"fingerprint {wiring.fingerprint}")
    return GOOD
