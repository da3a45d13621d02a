"""Prove, for any inputs, commands and timing, that a station's logic keeps the safety properties."""

from __future__ import annotations

import argparse
import shlex
import sys
import textwrap
from pathlib import Path

from controller.station.errors import BadInput
from controller.station.textfile import printable
from zavor.commands import FAILED, GOOD, add_station

# This Python by name: the pip on the user's path may belong to another.
PIP_INSTALL = f"{shlex.quote(sys.executable)} -m pip install 'zavor[proof]'"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_station(parser)
    parser.add_argument("--neighbour", metavar="STATION", help="prove the line to this station instead")
    parser.add_argument("--aiger", metavar="FILE", type=Path, help="also write the problem for another model checker")


def run(args: argparse.Namespace) -> int:
    from controller.circuit.bulk import in_bulk
    from controller.proof.bar import Bar
    from controller.rules.interlocking import Interlocking
    from controller.station.line_link import joined_lines
    from controller.station.loader import find_station, load_plan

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
    if args.aiger is not None and args.aiger.exists() and any(map(args.aiger.samefile, files)):
        raise BadInput(f"{args.aiger} is the station file itself. Give --aiger another name.")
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
    proved = 0
    for number, finding in enumerate(findings(problem, induction, _progress), 1):
        proved += finding.standing is Standing.PROVED
        print(_wrapped(f"{number}. {finding.standing}: {finding.about.statement}", ""))
        for line in finding.details():
            print(_wrapped(line, "   "))
    print(f"{proved} of {len(problem.properties)} properties proved")
    return GOOD if proved == len(problem.properties) else FAILED


def _wrapped(text: str, indent: str) -> str:
    return textwrap.fill(
        printable(text), 110, initial_indent=indent, subsequent_indent=indent + "   ", break_on_hyphens=False
    )


def _progress(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
