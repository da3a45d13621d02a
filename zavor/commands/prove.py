"""Prove, for any inputs, commands and timing, that a station's logic keeps the safety properties."""

from __future__ import annotations

import argparse
import shlex
import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

from controller.station.errors import BadInput
from controller.station.textfile import printable
from zavor.commands import FAILED, GOOD, add_station

if TYPE_CHECKING:
    from controller.proof.prover import Finding
    from controller.rules.interlocking import Interlocking

# This Python by name: the pip on the user's path may belong to another.
PIP_INSTALL = f"{shlex.quote(sys.executable)} -m pip install 'zavor[proof]'"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_station(parser)
    parser.add_argument("--neighbour", metavar="STATION", help="prove the line to this station instead")
    parser.add_argument("--aiger", metavar="FILE", type=Path, help="also write the problem for another model checker")
    parser.add_argument(
        "--output", metavar="FILE", type=Path, help="the scenario of an accident (default: STATION-proof.scn)"
    )


def run(args: argparse.Namespace) -> int:
    from controller.circuit.bulk import in_bulk
    from controller.proof.bar import Bar
    from controller.rules.assumptions import Assumption
    from controller.rules.interlocking import Interlocking
    from controller.station.line_link import joined_lines
    from controller.station.loader import find_station, load_plan
    from controller.table.late_warnings import late_warnings, sentences

    try:
        from controller.proof.aiger import export
        from controller.proof.induction import induce
        from controller.proof.joined import pose_joined
        from controller.proof.problem import pose
        from controller.proof.prover import Standing, findings
    except ModuleNotFoundError as error:
        if not (error.name or "").startswith("pysat"):
            raise
        raise BadInput(f"the prover needs python-sat. Install it with: {PIP_INSTALL}") from None

    plan = load_plan(args.station)
    files = [find_station(name) for name in (args.station, args.neighbour) if name is not None]
    for flag, file in (("--aiger", args.aiger), ("--output", args.output)):
        if file is not None and file.exists() and any(map(file.samefile, files)):
            raise BadInput(f"{file} is the station file itself. Give {flag} another name.")
        if file is not None and (file.is_dir() or not file.parent.is_dir()):
            raise BadInput(f'nothing can be written to "{file}": give {flag} a file, in a folder that exists.')
    with Bar(sys.stderr) as bar, in_bulk():
        bar.show(0, 0)
        logic = Interlocking.build(plan)
        if args.neighbour is None:
            problem = pose(logic)
        else:
            other = Interlocking.build(load_plan(args.neighbour))
            problem = pose_joined(logic, other, joined_lines(plan.station, other.plan.station))
        induction = induce(problem, lambda progress: bar.show(*progress))
    if args.aiger is not None:
        args.aiger.write_bytes(export(problem, induction.invariants))

    print(printable(problem.title))
    found = []
    for number, finding in enumerate(findings(problem, induction, _progress), 1):
        found.append(finding)
        print(_wrapped(f"{number}. {finding.standing}: {finding.about.statement}", ""))
        for line in finding.details():
            print(_wrapped(line, "   "))
    if problem.trains is not None:
        with_trains = found[-len(problem.trains.claims) :]
        print(f"Properties {len(found) - len(with_trains) + 1} to {len(found)} assume this of people and devices:")
        print(*(_wrapped(f"- {each.value}", "   ") for each in Assumption), sep="\n")
        if shortfalls := sentences(each for each in late_warnings(plan) if each.earlier is None):
            print("They hold only for trains that are slow enough where the file has no signal to warn in time:")
            print(*(_wrapped(f"- {each}", "   ") for each in shortfalls), sep="\n")
        if any(each.counterexample for each in with_trains):
            print(_wrapped(_write_scenario(logic, with_trains, files[0], args.output), ""))
    proved = sum(each.standing is Standing.PROVED for each in found)
    print(f"{proved} of {len(found)} properties proved")
    return GOOD if proved == len(found) else FAILED


def _write_scenario(logic: Interlocking, with_trains: list[Finding], station: Path, file: Path | None) -> str:
    """Of the first accident that the rig can play. Returns what to tell the user."""
    from hil.proof_scenario import MISHAPS, play
    from hil.simulation.shortening import station_step

    runs = ((each.counterexample, mishaps) for each, mishaps in zip(with_trains, MISHAPS, strict=True))
    tried = [(played, run) for run, mishaps in runs if run and (played := play(logic, run.cycles, mishaps))]
    if not tried:
        return "The rig cannot play any of these accidents, so no scenario is written."
    played, run = max(tried, key=lambda each: each[0].same_accident)
    file = file or Path(f"{station.stem}-proof.scn")
    heading = [f"# The proof has found that {run.claim.broken}.", f"# On the rig: {played.ending}"]
    file.write_text("\n".join([*heading, station_step(station, file), *played.steps, ""]), encoding="utf-8")
    ending = "to see the accident" if played.same_accident else "to see the guard step in before the accident"
    return f"{ending}: zavor scenario {file}"


def _wrapped(text: str, indent: str) -> str:
    return textwrap.fill(
        printable(text), 110, initial_indent=indent, subsequent_indent=indent + "   ", break_on_hyphens=False
    )


def _progress(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
