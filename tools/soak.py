"""Simulate many seeds of an hour each, and print the totals. Each failing seed of one station is written out."""

from __future__ import annotations

import argparse
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from controller.station.errors import BadInput
from controller.station.loader import bundled_stations, find_station
from hil.line.simulation import simulate_line
from hil.scenario import Stations
from hil.simulation import Tally, simulate, write_failure

LINE = "deal+vale"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    what = f"a station, or two neighbours as in {LINE} (default: every bundled station, and that line)"
    parser.add_argument("stations", metavar="STATION", nargs="*", default=[*bundled_stations(), LINE], help=what)
    parser.add_argument("--hours", type=int, default=300, help="in all, shared evenly, one a seed (default: 300)")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=None, help="processes (default: one a core)")
    parser.add_argument("--failures", metavar="FOLDER", type=Path, default=Path("build/soak"))
    args = parser.parse_args()
    each, spare = divmod(args.hours, len(args.stations))
    seeds = [range(args.first_seed, args.first_seed + each + (n < spare)) for n in range(len(args.stations))]
    try:
        with ProcessPoolExecutor(args.jobs) as pool:
            failed = sum(pool.map(partial(soak, folder=args.failures), args.stations, seeds))
    except BadInput as error:
        print(error, file=sys.stderr)
        return 2
    print(f"{args.hours - failed} seeds passed, {failed} failed")
    return 1 if failed else 0


def soak(name: str, seeds: range, folder: Path) -> int:
    files = [find_station(each) for each in ([name] if Path(name).exists() else name.split("+", 1))]
    logic, *neighbour = map(Stations().compile, files)
    tally, failed, cpu_s = Tally(), 0, time.process_time()
    for seed in seeds:
        if neighbour:
            if (on_the_line := simulate_line(logic, neighbour[0], seed, 1, tally)) is not None:
                failed += 1
                print(f"{name}, seed {seed}: {on_the_line.cause}", flush=True)
        elif (failure := simulate(logic, seed, 1, tally)) is not None:
            failed += 1
            file = folder / f"{files[0].stem}-seed-{seed}.scn"
            print(f"{file}: {failure.complaint[0]}", flush=True)
            folder.mkdir(parents=True, exist_ok=True)
            write_failure(logic, failure, files[0], file)
    hours, cpu_s = tally.simulated_ms / 3_600_000, time.process_time() - cpu_s
    print(f"{name}: {hours:.1f} h in service, in {cpu_s:.0f} s of CPU", *tally.lines(), sep="\n", flush=True)
    return failed


if __name__ == "__main__":
    sys.exit(main())
