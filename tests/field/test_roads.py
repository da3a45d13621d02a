"""Trains meet the roads of the level crossings, and a slow track circuit misses a fast one."""

import pytest

from hil.field import Mishap
from hil.scenario.runner import ScenarioFailed
from tests.field.rig import Rig
from tests.rules.helpers import edited, go_on, run

OPEN_TN1 = [(Mishap.ROAD_OPEN, "TN1")]


def with_open_road(crossing, station="vadu"):
    rig = Rig(station)
    rig.feed("crossing", crossing, "open")
    rig.advance(10_000)
    return rig


@pytest.mark.parametrize(("at_m", "from_outside_m"), [(800, 1500), (0, 2300), (900, 1400)])
def test_a_train_that_reaches_an_open_road_is_an_accident_at_that_very_place(at_m, from_outside_m):
    rig = with_open_road("TN3", edited("vadu", ("at: 800", f"at: {at_m}"), ("line_speed: 100", "line_speed: 72")))
    rig.show("Y", "yellow")
    rig.add_train("R", line="BLAY")
    rig.advance(600_000)
    assert rig.mishaps() == [(Mishap.ROAD_OPEN, "TN3")]
    assert rig.accidents[0].at_ms == 10_000 + from_outside_m * 50


@pytest.mark.parametrize(("closing_ms", "mishaps"), [(20_001, []), (19_999, OPEN_TN1)])
def test_the_barriers_must_be_wholly_down(closing_ms, mishaps):
    rig = with_open_road("TN1")
    rig.add_train("R", line="BLAX", speed_kmh=72)
    rig.advance(80_000 - closing_ms)
    rig.feed("crossing", "TN1")
    rig.advance(600_000)
    assert (rig.mishaps(), rig.snapshot()["crossings"]["TN1"]["trains"]) == (mishaps, 1)


@pytest.mark.parametrize(
    ("actions", "mishaps"),
    [
        (["jam"], []),
        (["guard"], []),
        (["fail"], OPEN_TN1),
        (["jam", "repair"], OPEN_TN1),
        (["guard", "unguard"], OPEN_TN1),
    ],
)
def test_only_a_jam_or_a_guard_excuses_an_open_road(actions, mishaps):
    rig = with_open_road("TN1")
    for action in actions:
        getattr(rig, f"{action}_crossing")("TN1")
    rig.add_train("R", line="BLAX")
    rig.advance(600_000)
    assert rig.mishaps() == mishaps


def test_barriers_that_are_still_late_from_a_jam_excuse_it():
    run("vadu", "wait 10; jam crossing TN1; train R from BLAX; wait 50; repair crossing TN1; wait 90")


def test_the_road_must_stay_closed_for_a_train_that_could_not_stop():
    rig = with_open_road("TN2")
    rig.show("Y", "yellow")
    rig.add_train("R", line="BLAY")
    rig.run_until(lambda: rig.trains["R"].head_m > 2200)
    rig.show("Y")
    rig.advance(600_000)
    assert (rig.mishaps(), rig.snapshot()["crossings"]["TN2"]["trains"]) == ([(Mishap.ROAD_OPEN, "TN2")], 1)


def test_a_train_placed_beyond_the_road_meets_it_only_when_it_has_turned():
    rig = with_open_road("TN2")
    rig.add_train("E", track="022", toward="2", shunting=True, length_m=20)
    rig.advance(60_000)
    assert rig.mishaps() == []
    rig.reverse_train("E")
    rig.advance(60_000)
    assert rig.mishaps() == [(Mishap.ROAD_OPEN, "TN2")]


def test_crossing_2_a_cancelled_crossing_must_be_guarded():
    steps = "do TCAF TN1; train R from BLAX; wait 120"
    run("vadu", f"guard crossing TN1; {steps}; expect train R on X1AD")
    with pytest.raises(ScenarioFailed, match=r"road not closed at TN1 \(train R\)"):
        run("vadu", steps)


def warning_at(bench, crossing):
    """The seconds from the start of the warning to the train's reaching the road, and its speed there."""
    road, began_ms = bench.field.ground.roads.barriers[crossing], None
    while not road.trains:
        began_ms = None if road.opening else began_ms or bench.field.now_ms
        bench.wait(100)
    assert bench.field.accidents == []
    return (bench.field.now_ms - began_ms) / 1000, round(bench.field.trains["R"].speed_kmh)


EASTWARD = "orient BLAX in; orient BLAY out; wait 20; do ROUTE XII BLAY; do ROUTE X XII; wait 30; train R from BLAX"
WESTWARD = "orient BLAX out; orient BLAY in; wait 20; do ROUTE YII BLAX; do ROUTE Y YII; wait 30; train R from BLAY"


@pytest.mark.parametrize("crossing", ["TN1", "TN3"])
@pytest.mark.parametrize("steps", [EASTWARD, WESTWARD], ids=["eastward", "westward"])
def test_crossing_1_a_line_crossing_warns_for_50_s_before_a_train_at_line_speed(steps, crossing):
    warning_s, speed_kmh = warning_at(run("vadu", steps), crossing)
    assert warning_s >= 50
    assert speed_kmh == 100


def test_crossing_1_so_it_does_when_the_exit_route_is_set_at_the_last_moment():
    bench = run("vadu", "orient BLAX in; do CLOSE TN2; wait 20; do ROUTE X XII; train R from BLAX")
    while bench.field.trains["R"].head_m < 3200:
        bench.wait(100)
    go_on(bench, "expect crossing TN3 open")
    bench.command("ROUTE XII BLAY")
    warning_s, speed_kmh = warning_at(bench, "TN3")
    assert warning_s >= 50
    assert speed_kmh == 100


@pytest.mark.parametrize(
    ("slow", "length_m", "speed_kmh", "seen"),
    [(True, 20, 160, False), (True, 41, 160, True), (True, 20, 120, True), (False, 20, 160, True)],
)
def test_a_slow_track_circuit_misses_only_a_short_fast_train(slow, length_m, speed_kmh, seen):
    rig = Rig("campia")
    for signal in ("X", "XIII"):
        rig.show(signal, "green")
    rig.slow_section("1")
    if not slow:
        rig.repair_section("1")
    train = rig.add_train("R", line="BLAX", length_m=length_m, speed_kmh=speed_kmh)
    rig.run_until(lambda: train.sections == ["1"])
    assert rig.occupied() == ({"1"} if seen else set())


def test_a_held_train_stays_until_it_is_started():
    run(
        "lunca",
        "train R from BLAY; hold R; wait 600; expect train R on Y2AD; start R; wait 600; expect train R on Y1AD",
    )
