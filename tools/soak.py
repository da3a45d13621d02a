"""Simulate many seeds of an hour each, and print the totals. Each failing seed is written out as a scenario."""

from __future__ import annotations

import argparse
import sys
import time
from pathlib import Path

from controller.station.errors import BadInput
from controller.station.loader import find_station
from hil.scenario import Stations
from hil.simulation import Tally, simulate, write_failure


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stations", metavar="STATION", nargs="*", default=["campia"])
    parser.add_argument("--hours", type=int, default=100, help="for each station, one a seed (default: 100)")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--failures", metavar="FOLDER", type=Path, default=Path("build/soak"))
    args = parser.parse_args()
    seeds = range(args.first_seed, args.first_seed + args.hours)
    try:
        failed = sum(soak(find_station(name), seeds, args.failures) for name in args.stations)
    except BadInput as error:
        print(error, file=sys.stderr)
        return 2
    return 1 if failed else 0


def soak(station: Path, seeds: range, folder: Path) -> int:
    logic, tally, failed = Stations().compile(station), Tally(), 0
    wall_s, cpu_s = time.perf_counter(), time.process_time()
    for seed in seeds:
        if (failure := simulate(logic, seed, 1, tally)) is not None:
            failed += 1
            file = folder / f"{station.stem}-seed-{seed}.scn"
            print(f"{file}: {failure.complaint[0]}", flush=True)
            folder.mkdir(parents=True, exist_ok=True)
            write_failure(logic, failure, station, file)
        elif sys.stderr.isatty():
            print(f"seed {seed}", end="\r", file=sys.stderr)
    wall_s, cpu_s = time.perf_counter() - wall_s, time.process_time() - cpu_s
    print(f"{logic.plan.station.name}: {tally.simulated_ms / 3_600_000:.1f} h in service, in {wall_s:.0f} s", end="")
    print(f" ({cpu_s:.0f} s of CPU)", *tally.lines(), sep="\n")
    print(f"{len(seeds) - failed} seeds passed, {failed} failed", flush=True)
    return failed


if __name__ == "__main__":
    sys.exit(main())
