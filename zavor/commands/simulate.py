"""Work a station with random traffic, commands and faults, in virtual time. The same seed gives the same run."""

from __future__ import annotations

import argparse
import sys
from functools import partial
from pathlib import Path

from controller.station.textfile import printable
from zavor.commands import FAILED, GOOD, add_journal, add_station

LEAST_HOURS = 0.01
MOST_HOURS = 100_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_station(parser)
    parser.add_argument("--neighbour", metavar="STATION", help="work the line to this station, with faults of its link")
    parser.add_argument("--seed", metavar="N", type=int, default=1, help="a whole number (default: 1)")
    parser.add_argument("--hours", metavar="H", type=hours, default=1.0, help="of railway time (default: 1)")
    parser.add_argument(
        "--output", metavar="FILE", type=Path, help="the scenario of a failure (default: STATION-seed-N.scn)"
    )
    add_journal(parser, writes=True)


def hours(word: str) -> float:
    value = float(word.replace(",", "."))
    if not LEAST_HOURS <= value <= MOST_HOURS:
        raise argparse.ArgumentTypeError(f"the hours must be from {LEAST_HOURS} to {MOST_HOURS}, not {word}")
    return value


def run(args: argparse.Namespace) -> int:
    from controller.station.errors import BadInput
    from controller.station.loader import find_station
    from controller.table.late_warnings import late_warnings, sentences
    from hil.field import Mishap
    from hil.recording import Recording
    from hil.scenario import Stations
    from hil.simulation import Tally, simulate, write_failure

    if args.neighbour is not None:
        return _run_line(args)
    station = find_station(args.station)
    file = args.output or Path(f"{station.stem}-seed-{args.seed}.scn")
    if file.is_dir() or not file.parent.is_dir() or file.resolve() == station.resolve():
        raise BadInput(f'no scenario can be written to "{file}": name a file of its own, in a folder that exists.')
    logic, tally = Stations().compile(station), Tally()
    if args.journal is None:
        failure = simulate(logic, args.seed, args.hours, tally)
    else:
        with Recording(args.journal) as recording:
            new_bench = partial(recording.bench, title=f"a shift of the simulation with seed {args.seed}")
            failure = simulate(logic, args.seed, args.hours, tally, new_bench)
    print(printable(f"{logic.plan.station.name}, seed {args.seed}: {tally.simulated_ms / 3_600_000:.2f} h in service"))
    print(*tally.lines(), sep="\n")
    if failure is None:
        print("passed: no accident, no latched channel, no stuck route")
        return GOOD
    what, *why = failure.complaint
    if any(kind in what for kind in (Mishap.PASSED_AT_STOP, Mishap.TOO_FAST)):
        shortfalls = sentences(late for late in late_warnings(logic.plan) if late.earlier is None)
        why += (f"    the layout itself falls short: {sentence}" for sentence in shortfalls)
    print(*map(printable, [f"FAILED in shift {failure.shift.number}: {what}", *why]), sep="\n", flush=True)
    print("shortening the scenario…", file=sys.stderr)
    write_failure(logic, failure, station, file)
    print(printable(f"to see it again: zavor scenario {file}"))
    return FAILED


def _run_line(args: argparse.Namespace) -> int:
    from controller.station.errors import BadInput
    from controller.station.loader import find_station
    from hil.line.simulation import simulate_line
    from hil.scenario import Stations
    from hil.simulation import Tally

    if args.output is not None:
        raise BadInput("a scenario has one station, so --neighbour writes none: it prints a failure's last steps.")
    if args.journal is not None:
        raise BadInput("a journal is that of one station, so --neighbour writes none.")
    one, other = (Stations().compile(find_station(name)) for name in (args.station, args.neighbour))
    tally = Tally()
    failure = simulate_line(one, other, args.seed, args.hours, tally)
    names = f"{one.plan.station.name} and {other.plan.station.name}"
    print(printable(f"{names}, seed {args.seed}: {tally.simulated_ms / 3_600_000:.2f} h in service"))
    print(*map(printable, tally.lines()), sep="\n")
    if failure is None:
        print("passed: no accident, no latched channel, no opposing exit signals, and the line works both ways")
        return GOOD
    what = f"FAILED in shift {failure.shift.number}: {failure.cause}"
    print(*map(printable, [what, *failure.last_steps]), sep="\n")
    return FAILED
