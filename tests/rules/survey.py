"""Set every route of a station, alone, on the running logic, and hold what it then refuses against the table."""

from controller.channel.messages import Verdict
from controller.station.model import Orientation
from controller.station.routes import Kind
from controller.table.columns import INCOMPATIBLE
from controller.table.compare import expand
from controller.table.rows import ControlTable
from hil.bench import resume
from hil.virtual import VirtualBench


def each_route_alone(logic):
    bench = VirtualBench(logic, dict.fromkeys(logic.plan.station.lines, Orientation.OUT))
    resume(bench)
    for route in logic.plan.routes:
        assert bench.command(route.command).verdict is Verdict.ACCEPTED, route.command
        bench.wait(60_000)  # long enough for a level crossing
        yield bench, route
        assert bench.command(f"DFP {route.start.name}").verdict is Verdict.ACCEPTED
        bench.wait(181_000)


def is_refused(bench, route, expected):
    """A route that should be accepted is given as FORCE and never confirmed, so that nothing changes."""
    forced = "FORCE " + route.command.removeprefix("ROUTE " if route.kind is Kind.TRAIN else "")
    return bench.order(route.command if expected else forced)[0].verdict is Verdict.REFUSED


def table_mistakes(logic):
    table, mistakes = ControlTable(logic.plan), []
    rows = {row.route: row for row in table.rows}
    for bench, route in each_route_alone(logic):
        printed = {
            each
            for kind, columns in INCOMPATIBLE.items()
            for each in expand(table, kind, *map(rows[route].text, columns))
        }
        for other in logic.plan.routes:
            if is_refused(bench, other, other in printed) != (other in printed):
                mistakes.append((route.command, other.command))
    return mistakes
