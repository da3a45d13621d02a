"""With one safety condition dropped from the rules, the guard vetoes the unsafe output before the field sees it."""

import pytest

from controller.channel.guard import Guard
from controller.channel.messages import Verdict
from controller.rules.interlocking import Interlocking
from controller.rules.plant import Plant
from hil.bench import resume
from hil.scenario import run_text
from hil.virtual import VirtualBench
from tests.guard.stations import FOULED_END
from tests.rules.helpers import edited, go_on, logic_of, plan_of

# The condition that is dropped; the steps before; the commands; the output that they would bring; the veto's cause.
CASES = [
    (
        ("SIGNAL-1", "section {} is occupied"),
        "occupy IIC",
        "FORCE X XII",
        "signal X yellow",
        "section IIC on its way is not clear",
    ),
    (("SIGNAL-1", "point {} is not detected {}"), "", "ROUTE X X1", "signal X yellow", "point 1 on its way"),
    (("SIGNAL-8", "signal {} is blocked"), "do BSL X", "ROUTE X XII", "signal X yellow", "it is blocked"),
    (("OVERLAP-2", "overlap section {} is occupied"), "occupy 2", "ROUTE X XII", "signal X yellow", "in its overlap"),
    (
        ("OVERLAP-2", "overlap point {} is not detected {}"),
        "fail point 2",
        "ROUTE X XII",
        "signal X yellow",
        "point 2 in its overlap has no detection",
    ),
    (
        ("BLOCK-1", "section {} is occupied"),
        "occupy Y1AD",
        "ROUTE XII BLAY",
        "signal XII yellow",
        "section Y1AD of the line",
    ),
    (
        ("AFBL-1", "the block of line {} is cancelled"),
        "do BSL BL1",
        "AFBLI BLAX, DSL BL1",
        "signal BL1 red-off",
        "not oriented out",
    ),
    (
        ("BLOCK-4", "BSLG holds the signals of line {} at stop"),
        "do BSLG BLAY",
        "ROUTE XII BLAY",
        "signal XII red-off",
        "under BSLG",
    ),
    (
        ("BLOCK-3", "section {} is occupied"),
        "do BSL BL1; occupy X2AD",
        "DSL BL1",
        "signal BL1 red-off",
        "section X2AD on its way",
    ),
    (
        ("FLANK-6", "flank point {} is not detected {}"),
        "fail point 4",
        "ROUTE XII BLAY",
        "signal XII green",
        "its flank is open: point 4",
    ),
    (
        ("SIGNAL-9", "the {} lamp of signal {} is not proved"),
        "fail lamp X digit",
        "ROUTE X X1",
        "signal X yellow",
        "allows only 30 km/h",
    ),
    (("POINT-1", "point {} is blocked"), "do BMZ 1", "THROW 1 minus", "point 1 minus", "it is blocked"),
    (("POINT-1", "section {} is occupied"), "occupy 1", "THROW 1 minus", "point 1 minus", "section 1 is not clear"),
    (
        ("ROUTE-8", "the route from signal {} is totally locked: only DFP releases it"),
        "do ROUTE X XII; expect signal X G; occupy X1AD; do TSLO X",
        "CANCEL X, THROW 1 minus",
        "point 1 minus",
        "signal X has cleared for a movement that still needs it plus",
    ),
    (
        ("ROUTE-9", "the DFP timer of {} is running"),
        "do ROUTE X XII; expect signal X G; occupy X1AD; do DFP X",
        "THROW 1 minus",
        "point 1 minus",
        "signal X has cleared for a movement that still needs it plus",
    ),
    (
        ("START-1", "the first {:g} s after the start have not passed"),
        "restart",
        "RESUME",
        "signal BL1 red-off",
        "the start-up hold has not ended",
    ),
]

CALL_ON = "signal X white-flashing"
FUNCTIONS = [
    ("lunca", ("CALL-1", "signal {} is blocked"), "do BSL X; do ROUTE X XII", "CH1 X", CALL_ON, "it is blocked"),
    (
        "lunca",
        ("CALL-1", "point {} is not detected {}"),
        "do ROUTE X XII; fail point 1",
        "CH1 X",
        CALL_ON,
        "point 1 on its way has no detection",
    ),
    ("campia", ("CALL-2", "end {} is not under BMAM"), "", "CH2 X", CALL_ON, "not under BMAM"),
    (
        edited("lunca", ("minus: 1C, length: 120", "minus: 1C, length: 120, foul: [minus]")),
        ("FOUL-4", "{} is fouled from section {}"),
        "occupy 1C",
        "ROUTE X XII",
        "signal X yellow",
        "point 1 is fouled",
    ),
    ("vadu", ("CROSSING-1", "crossing {} is not closed"), "", "ROUTE Y YII", "signal Y yellow", "level crossing TN2"),
    (
        "campia",
        ("REAR-1", "point {} in rear is not detected {}"),
        "do THROW 5 minus; wait 3",
        "SHUNT M5 XII",
        "signal M5 white",
        "point 5 in its rear",
    ),
    (
        "campia",
        ("MID-1", "a train stands beyond point {}, which is not locked {}"),
        "do THROW 15 minus; wait 3; do BMZ 15; occupy 5CA",
        "ROUTE X5 BLAYF",
        "signal X5 red-off",
        "a train stands in section 5CA",
    ),
    ("lunca", ("BILC-1", "line {} is closed"), "do BILC BLAY", "ROUTE XII BLAY", "signal XII green", "under BILC"),
    (
        "lunca",
        ("SIGNAL-2", "signal {} has dropped, and needs a new route"),
        "do ROUTE X XII; expect signal X G; do BSL X",
        "DSL X",
        "signal X yellow",
        "it has dropped",
    ),
    (
        "triaj",
        ("ROUTE-5", "track {} is taken from its other end"),
        "do SHUNT M1 2TTM; wait 9; expect signal M1 shunt",
        "SHUNT M2 2TTM",
        "signal M2 white",
        "also lets a movement onto track 2T",
    ),
    (
        "campia",
        ("ROUTE-7", "approach {} is occupied"),
        "occupy 5CA; do ROUTE X5 BLAYF; wait 20",
        "CANCEL X5, THROW 16 plus",
        "point 16 plus",
        "signal X5 has cleared for a movement that still needs it",
    ),
    (
        "triaj",
        ("BLOCK-1", "section {} is occupied"),
        "occupy Y2AD",
        "ROUTE XI BLAY",
        "signal XI red-off",
        "section Y2AD",
    ),
    (
        "triaj",
        ("BRAKE-2", "signal {} warns too late"),
        "do ROUTE XB XI; wait 2",
        "ROUTE XA XB",
        "signal XA green",
        "signal XB warns too late of signal XI",
    ),
    *(
        ("lunca", dropped, steps, "THROW 1 minus", "point 1 minus", "signal X is overrun")
        for dropped, steps in (
            (("OVERRUN-1", "a movement has passed signal {} at stop"), "wait 3; occupy X1AD; occupy 011"),
            (("OVERRUN-2", "{} {} is endangered"), "wait 3; occupy X1AD; occupy 011"),
            (("OVERRUN-3", "signal {} shows a permission with no command"), "light lamp X white-flashing; wait 3"),
        )
    ),
    (
        FOULED_END,
        ("FOUL-5", "section {} is occupied, and fouls the route's end"),
        "occupy 2",
        "ROUTE X XII",
        "signal X yellow",
        "fouls the end of its way",
    ),
    (
        FOULED_END,
        ("FOUL-5", "section {} would be fouled"),
        "do ROUTE X XII; wait 2",
        "SHUNT X1 022TM",
        "signal X1 white",
        "within the clearance of point 2",
    ),
    (
        "vadu",
        ("CROSSING-1", "a route or a train holds crossing {} closed"),
        "do CLOSE TN2; occupy 022",
        "OPEN TN2",
        "crossing TN2 open",
        "section 022 is not clear",
    ),
    (
        "vadu",
        ("CROSSING-1", "a train approaches crossing {}"),
        "wait 3; do CLOSE TN1; occupy X3AD",
        "OPEN TN1",
        "crossing TN1 open",
        "a train may be approaching from section X3AD",
    ),
]


def without(monkeypatch, rule, name, station="lunca"):
    need = Plant.need

    def need_unless_dropped(self, its_rule, holds, its_name, *about, **more):
        dropped = (its_rule, its_name) == (rule, name)
        return need(self, its_rule, self.board.true if dropped else holds, its_name, *about, **more)

    with monkeypatch.context() as patch:
        patch.setattr(Plant, "need", need_unless_dropped)
        return Interlocking.build(plan_of(station))


def attempt(logic, before, commands):
    """The bench, and every output that its field was given from the commands on."""
    bench = run_text(before.replace(";", "\n"), logic)
    seen, apply = set(), bench.field.apply

    def watch(outputs):
        seen.update(str(each) for bit, each in enumerate(logic.plan.outputs) if outputs >> bit & 1)
        apply(outputs)

    bench.field.apply = watch
    for command in commands.split(","):
        bench.command(command)
    bench.wait(20_000)
    return bench, seen


@pytest.mark.parametrize(
    ("station", "dropped", "before", "commands", "output", "cause"),
    [*(("lunca", *case) for case in CASES), *FUNCTIONS],
    ids=lambda value: value[0] if isinstance(value, tuple) else "",
)
def test_the_field_never_sees_what_a_dropped_condition_lets_through(
    monkeypatch, station, dropped, before, commands, output, cause
):
    faulty = without(monkeypatch, *dropped, station)
    bench, seen = attempt(faulty, before, commands)
    for executor in bench.executors.values():
        assert executor.fault.startswith("the guard vetoed the logic: ") and cause in executor.fault
    assert output not in seen and bench.outputs == 0

    sound, _ = attempt(logic_of(station), before, commands)
    assert sound.status()["fault"] is None

    monkeypatch.setattr(Guard, "veto", lambda *_: None)
    assert output in attempt(faulty, before, commands)[1]


def test_the_command_that_draws_a_veto_is_refused_with_its_sentence(monkeypatch):
    bench = run_text("do BMZ 1", without(monkeypatch, "POINT-1", "point {} is blocked"))
    answer = bench.command("THROW 1 minus")
    assert answer.verdict is Verdict.REFUSED
    assert "point 1 was about to be thrown to minus, but it is blocked (POINT-1)" in str(answer)
    assert any("the guard vetoed" in (event.alarm or "") for _, event in bench.events)


def test_call_4_a_call_on_that_outlasts_its_time_is_put_out(monkeypatch):
    faulty = without(monkeypatch, "CALL-4", "the call-on at {} has run out")
    bench = run_text("do ROUTE X XII\ndo TSLO X\ndo CH1 X", faulty)
    bench.wait(89_000)
    assert bench.status()["fault"] is None
    bench.wait(3000)
    assert "its time has run out" in bench.status()["fault"] and bench.outputs == 0


def test_a_veto_comes_at_the_same_moment_whether_or_not_time_jumps(monkeypatch):
    """The movement has passed the signal, which stays clear: the guard waits for that, and nothing else does."""
    faulty, moments = without(monkeypatch, "SIGNAL-3", "a movement has passed the signal, into {}"), []
    for jumps in (True, False):
        bench = VirtualBench(faulty, jumps=jumps)
        resume(bench)
        go_on(bench, "occupy 011; do SHUNT M1 XII; occupy 1; expect signal M1 shunt")
        bench.field.clear("011")
        bench.wait(60_000)
        moments.append([(ms, event.alarm) for ms, event in bench.events if event.state == "latched"])
    assert moments[0] == moments[1] and "no movement is passing the signal" in moments[0][0][1]
