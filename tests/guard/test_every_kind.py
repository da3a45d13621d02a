"""Whatever kind of output a logic makes permissive wrongly, it is vetoed before the field or the RBC has it."""

import pytest

from controller.channel.guard import Guard
from controller.channel.messages import Side
from controller.channel.rbc_report import Report, Reporter
from controller.rules.drawing import Drawing
from controller.rules.interlocking import Interlocking
from controller.service.romanian import untranslated
from hil.scenario import run_text
from tests.output_kinds import KINDS, REPORTED, TERMINALS
from tests.rules.helpers import plan_of

TRIGGER = "BMZ 2"
#: What makes a kind wrong, where it is right at the idle station or would be vetoed for a lesser reason.
#: {} stands for the output's object.
WRONG_AFTER = {
    "point plus": "occupy 1",
    "point minus": "occupy 1",
    "signal green": "do ROUTE X XII",
    "signal green-flashing": "do ROUTE X XII",
    "signal yellow-flashing": "do ROUTE X XII",
    "signal announce-N": "do ROUTE X XII",
    "inductor 1000-off": "do ROUTE X XII",
    "crossing open": "occupy X3AD",
    "line alive": "restart",
    "line idle": "occupy Y2AD",
    "line exits-allowed": "do BESV {}",
    "line signals-allowed": "do BSLG {}",
    "line border-clear": "occupy Y2AD",
    "line border-lit": "fail lamp BL2 red",
    "line rbc": "fail rbc",
    "report running": "restart",
    "report connected": "fail rbc",
    "report unblocked": "do BSLB {}",
    "report crossings_working": "fail crossing {}",
    "report out": "do AFBLE {}",
    "report border-proceed": "neighbour {} BSLB",
    "report neighbour-rbc": "fail rbc {}",
}


def faulty_logic(kind):
    """It is sound until the trigger is given. From then on it holds the kind's example permissive."""
    station, target, permissive = REPORTED[kind] if kind in REPORTED else (*TERMINALS[kind], True)
    drawing = Drawing(plan_of(station))
    shown = {each[:3]: each for each in drawing.plant.indications}
    triggered = drawing.plant.indications[shown["point", "2", "blocked"]]
    wires, key = (drawing.plant.indications, shown[target]) if kind in REPORTED else (drawing.plant.outputs, target)
    wires[key] = wires[key] | triggered if permissive else wires[key] & ~triggered
    return Interlocking(drawing), target


def what_gets_out(logic, steps):
    """The bench, and what the field and the RBC are given before the trigger and in its cycle."""
    bench, reporter = run_text(f"{steps}\nwait 10", logic), Reporter(logic)
    assert bench.status()["fault"] is None

    def given():
        return bench.outputs, reporter.report(bench.executors[Side.A])

    before = given()
    bench.command(TRIGGER)
    return bench, before, given()


@pytest.mark.parametrize("kind", KINDS)
def test_a_wrong_permission_of_each_kind_is_vetoed_in_the_cycle_that_makes_it(monkeypatch, kind):
    logic, target = faulty_logic(kind)
    steps = WRONG_AFTER.get(kind, "").format(target[1])
    bench, _, after = what_gets_out(logic, steps)
    about = "START-1" if steps == "restart" else target[1]
    for executor in bench.executors.values():
        assert executor.fault.startswith("the guard vetoed the logic: ") and about in executor.fault
    assert untranslated(bench.status()["fault"]) == ()
    assert after == (0, Report(logic.plan.station.name, logic.fingerprint).encode())

    monkeypatch.setattr(Guard, "veto", lambda *_: None)
    _, before, after = what_gets_out(logic, steps)
    if kind in REPORTED:
        assert after[1] != before[1]
    else:
        assert after[0] & ~before[0] == 1 << logic.plan.outputs.index(target)
