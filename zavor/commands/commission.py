"""Test every route against every one of its conditions, and write an HTML report and JUnit XML."""

from __future__ import annotations

import argparse
import contextlib
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from controller.station.errors import BadInput
from controller.station.textfile import printable
from zavor.commands import FAILED, GOOD, add_station

if TYPE_CHECKING:
    from controller.rules.interlocking import Interlocking
    from hil.commission.benches import Wirings
    from hil.commission.case import Case
    from hil.commission.runner import Result


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_station(parser)
    add = parser.add_argument
    add("--route", action="append", default=[], help="only these routes, such as X or 'ROUTE X XII'; may be repeated")
    add("--html", metavar="FILE", type=Path, help="the report (default: STATION-commission.html)")
    add("--junit", metavar="FILE", type=Path, help="the JUnit XML (default: STATION-commission.xml)")
    add("--wire", action="store_true", help="go through the real processes and buses")
    add("--wiring", metavar="FILE", type=Path, help="with --wire: the controller's wiring (default: on loopback)")
    add("--rig-wiring", metavar="FILE", type=Path, help="with --wire: how the rig is wired (default: as --wiring)")


def run(args: argparse.Namespace) -> int:
    from controller.rules.interlocking import Interlocking
    from controller.station.loader import find_station, load_plan
    from hil.commission.benches import Wirings
    from hil.commission.catalogue import cases_of
    from hil.commission.junit import as_junit
    from hil.commission.page import as_html
    from hil.commission.report import Report, count_failed, tally

    if not args.wire and (args.wiring or args.rig_wiring):
        raise BadInput("--wiring and --rig-wiring need --wire: in virtual time there are no wires.")
    file = find_station(args.station)
    plan = load_plan(file)
    cases = cases_of(plan, args.route)
    wirings = Wirings.load(plan, args.wiring, args.rig_wiring) if args.wire else None
    logic = Interlocking.build(plan)
    html, junit = args.html or Path(f"{file.stem}-commission.html"), args.junit or Path(f"{file.stem}-commission.xml")
    with _reserved([html, junit], inputs=[file, args.wiring, args.rig_wiring]):
        facts = _facts(args, logic, wirings)
        report = Report(plan.station.name, facts, _run_all(cases, file, logic, wirings))
        html.write_text(as_html(report), encoding="utf-8")
        junit.write_text(as_junit(report), encoding="utf-8")
    print(printable(f"the reports are {html} and {junit}"), file=sys.stderr)
    print(tally(report.results))
    return FAILED if count_failed(report.results) else GOOD


def _run_all(cases: Sequence[Case], file: Path, logic: Interlocking, wirings: Wirings | None) -> list[Result]:
    from controller.station.model import Orientation
    from hil.commission.benches import open_bench
    from hil.commission.progress import Progress
    from hil.commission.report import failure_lines
    from hil.commission.runner import run_cases

    # An exit route needs its line oriented out, and an entry route needs no orientation (BLOCK-1).
    lines = dict.fromkeys(logic.plan.station.lines, Orientation.OUT)
    running = run_cases(cases, lambda: open_bench(file, logic, lines, wirings), wirings.controller if wirings else None)
    progress, results, failed = Progress(cases, sys.stderr), [], 0
    with contextlib.ExitStack() as stack:
        stack.callback(progress.erase)
        stack.callback(running.close)
        progress.show(0, 0)
        for result in running:
            results.append(result)
            if result.failure is not None:
                failed += 1
                progress.erase()
                heading = f"FAILED {result.case.group}: {result.case.title} ({result.case.rule})"
                print(*map(printable, [heading, *failure_lines(result)]), sep="\n    ", flush=True)
            progress.show(len(results), failed)
    return results


def _facts(args: argparse.Namespace, logic: Interlocking, wirings: Wirings | None) -> dict[str, str]:
    from datetime import datetime
    from importlib import metadata

    facts = {
        "Station": f"{logic.plan.station.name} ({args.station})",
        "Logic fingerprint": logic.fingerprint,
        "Routes": f"only {'; '.join(args.route)}" if args.route else f"all {len(logic.plan.routes)}",
        "Bench": "real processes and buses, against the rig" if wirings else "virtual time: no wire or bus is tested",
    }
    if wirings is not None:
        own = f"{args.wiring}, fingerprint {wirings.controller.fingerprint}" if args.wiring else "the default"
        rig = f"{args.rig_wiring}, fingerprint {wirings.rig.fingerprint}" if args.rig_wiring else "the controller's"
        facts |= {"Controller's wiring": own, "Rig's wiring": rig}
    began = datetime.now().astimezone().isoformat(" ", "seconds")
    return facts | {"Started": began, "Version": f"zavor {metadata.version('zavor')}"}


@contextlib.contextmanager
def _reserved(reports: Sequence[Path], inputs: Sequence[Path | None]) -> Iterator[None]:
    """A report that cannot be written is found at once, and an old one never passes for that of a broken-off run."""
    taken = [file.resolve() for file in inputs if file is not None]
    for report in reports:
        if report.resolve() in taken and not report.is_char_device():
            raise BadInput(f"{report} is named twice: a report would overwrite it.")
        taken.append(report.resolve())
    emptied = []
    try:
        for report in reports:
            report.write_text("")
            emptied.append(report)
        yield
    except BaseException:
        for report in emptied:
            if report.is_file() and not report.is_symlink():
                report.unlink()
        raise
