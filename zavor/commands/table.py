"""Print the control table that follows from a station's layout."""

from __future__ import annotations

import argparse

from zavor.commands import GOOD, add_station


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_station(parser)
    parser.add_argument("--format", choices=("json",), default="json")


def run(args: argparse.Namespace) -> int:
    import json

    from controller.station.loader import load_plan
    from controller.table.records import records

    print(json.dumps(records(load_plan(args.station))))
    return GOOD
