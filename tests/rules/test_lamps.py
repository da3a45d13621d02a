"""The stop lamps that a route proves, and what a failed lamp does to an aspect."""

import pytest

from controller.channel.messages import Side
from controller.station.errors import BadInput
from controller.station.plan import Terminal
from tests.rules.helpers import alarms, edited, go_on, plan_of, run

THROUGH = "do ROUTE XII BLAY; do ROUTE X XII; expect signal X V"
TWO_STEP = edited("campia", settings="signalling: two-step")


def test_lamp_1_a_route_proves_the_stop_lamp_at_its_end():
    run(
        "lunca",
        "fail lamp XII red; do ROUTE X XII; expect signal X stop; repair lamp XII red; expect signal X G; "
        "fail lamp XII red; expect signal X stop",
    )
    run(
        "campia",
        "fail lamp M5 blue; do SHUNT M3 M5; expect signal M3 stop; repair lamp M5 blue; expect signal M3 shunt",
    )


def test_lamp_1_the_stop_lamp_is_not_needed_until_the_destination_drops():
    run("lunca", f"fail lamp XII red; {THROUGH}; do TSLO XII; expect signal X stop")
    run(
        "lunca",
        "fail lamp XII red; do SHUNT XII 022; do SHUNT M1 XII; expect signal M1 shunt; do TSLO XII; "
        "expect signal M1 stop",
    )


def test_lamp_1_a_signal_does_not_clear_on_a_lamp_that_is_only_being_tried():
    bench = run(
        "lunca", "fail lamp XII red; fail lamp XII green; fail lamp XII yellow; do ROUTE X XII; do ROUTE XII BLAY"
    )
    assert not [event for _, event in bench.events if (event.name, event.state) == ("X", "proceed")]


def test_lamp_2_a_route_onto_uncontrolled_track_proves_the_far_signal():
    run("scissors", "do SHUNT M9 4U; expect signal M9 shunt; fail lamp M11 red; expect signal M9 stop")


def spared(station, command="ROUTE X X1 +1"):
    plan = plan_of(station)
    return plan.by_command[command] not in plan.stop_lamps


def test_lamp_3_no_proof_with_a_zero_overlap():
    run(edited("flanks", ("to: 021}", "to: 021, overlap: 0}")), "fail lamp X1 red; do ROUTE X X1; expect signal X G")


def test_lamp_3_no_proof_where_only_shunting_routes_meet():
    run("scissors", "fail lamp M9 blue; do SHUNT M3 M9; expect signal M3 shunt")


@pytest.mark.parametrize(
    ("distance", "speed", "expected"),
    [(99, 120, True), (100, 120, False), (99, 40, True), (49, 30, True), (50, 30, False)],
)
def test_lamp_3_no_proof_close_to_the_point_of_conflict(distance, speed, expected):
    near = edited(
        "flanks",
        ("to: 021}", f"to: 021, conflict_distance: {distance}}}"),
        ("use: running", f"use: running, speed: {speed}"),
    )
    assert spared(near) is expected


@pytest.mark.parametrize(("distance", "expected"), [(49, True), (50, False)])
def test_lamp_3_no_proof_at_a_shunting_signal_close_to_a_train_route(distance, expected):
    assert (
        spared(
            edited("campia", ("from: 5, to: 9}", f"from: 5, to: 9, conflict_distance: {distance}}}")),
            "SHUNT M3 M5 +3 +5",
        )
        is expected
    )


@pytest.mark.parametrize(
    ("length", "speed", "expected"), [(140, 120, True), (139, 120, False), (40, 40, True), (39, 40, False)]
)
def test_lamp_3_by_setting_no_proof_before_a_long_free_run(length, speed, expected):
    changes = (("[021], length: 150", f"[021], length: {length}"), ("use: running", f"use: running, speed: {speed}"))
    assert spared(edited("flanks", *changes, settings="free_run: true")) is expected
    assert not spared(edited("flanks", *changes))


def test_lamp_3_the_free_run_counts_across_a_point_that_cannot_protect_unless_a_train_joins_there():
    trailing = edited(
        "flanks",
        ("[1C, 023]", "[1C, 2]"),
        ("[021], length: 150}", "[2], length: 150}\n  2T: {ends: [2], length: 50}"),
        ("points:\n", "points:\n  2: {tip: 023, plus: 021, minus: 2T}\n"),
        settings="free_run: true",
    )
    assert spared(trailing)
    assert not spared(edited("lunca", settings="free_run: true"), "ROUTE X XII +1")


GUARDED = ("from: 3T, to: 3}", "from: 3T, to: 3, protects: true}")


def test_lamp_4_a_signal_out_of_uncontrolled_track_can_end_a_search():
    run("flanks", "fail lamp M3 blue; do ROUTE X X1; expect signal X G")
    run(edited("flanks", GUARDED), "do ROUTE X X1; expect signal X G; fail lamp M3 blue; expect signal X stop")


def test_lamp_4_but_not_where_only_shunting_routes_meet():
    run(edited("flanks", GUARDED), "fail lamp M3 blue; do SHUNT M1 7T; wait 5; expect signal M1 shunt")


@pytest.mark.parametrize("signal", ["from: X1AD, to: 011}", "from: 011, to: 1}"])
def test_lamp_4_the_entry_signal_and_the_one_inside_it_never_protect(signal):
    with pytest.raises(BadInput, match="LAMP-4"):
        plan_of(edited("flanks", (signal, signal.replace("}", ", protects: true}"))))


@pytest.mark.parametrize(
    ("routes", "code"),
    [
        ("do ROUTE X XIII", "G"),
        ("do ROUTE XIII BLAY; do ROUTE X XIII", "Gc"),
        ("do ROUTE XIII BLAYF; do ROUTE X XIII", "V"),
        ("do ROUTE X X4", "GG"),
        ("do ROUTE X4 BLAYF; do ROUTE X X4", "VG"),
    ],
)
def test_signal_5_two_step_aspects(routes, code):
    run(TWO_STEP, f"orient BLAY out; {routes}; wait 6; expect signal X {code}")


def test_signal_6_a_failed_green_falls_to_yellow_and_a_failed_yellow_to_stop():
    bench = run("lunca", f"{THROUGH}; fail lamp XII green; expect signal XII G; expect signal X V")
    go_on(
        bench,
        "fail lamp XII yellow; expect signal XII stop; expect signal X G; repair lamp XII yellow; "
        "expect signal XII stop",
    )


def test_signal_6_a_failed_digit_or_second_lamp_never_shows_more_than_was_allowed():
    bench = run("lunca", "do ROUTE X1 BLAY; wait 5; expect signal X1 3V")
    bench.field.fail_lamp("X1", "digit")
    bench.wait(100)
    assert bench.snapshot()["signals"]["X1"]["lit"] == ["red"]
    run(
        TWO_STEP,
        "do ROUTE X4 BLAYF; do ROUTE X X4; wait 6; fail lamp X green; expect signal X GG; fail lamp X second; "
        "expect signal X stop",
    )
    run("campia", "orient BLAY out; do ROUTE XIII BLAY; do ROUTE X XIII; wait 6; fail lamp X digit; expect signal X G")


def test_signal_6_a_failed_white_lamp_falls_to_stop():
    bench = run("lunca", "do SHUNT M1 XII; fail lamp M1 white")
    assert bench.snapshot()["signals"]["M1"]["lit"] == ["blue"]


def test_signal_6_a_lamp_lit_without_a_command_is_a_fault():
    bench = run("lunca", "do ROUTE X XII; light lamp XII green; expect signal X stop")
    assert "XII has its green lamp lit without a command" in alarms(bench)
    go_on(bench, "do ROUTE XII BLAY")
    assert "proceed" not in bench.status()["signals"]["XII"]
    bench = run("lunca", f"{THROUGH}; light lamp X yellow")
    assert "proceed" not in bench.status()["signals"]["X"]


def test_signal_6_the_signal_in_rear_follows_what_is_proved():
    run("lunca", "fail lamp X1 digit; do ROUTE X X1 -4; wait 5; do ROUTE X1 BLAY; expect signal X 3G")
    bench = run("lunca", "fail lamp XII green; fail lamp XII yellow; do ROUTE X XII")
    bench.command("ROUTE XII BLAY")
    for _ in range(20):
        bench.wait(100)
        assert bench.field.aspect("X") == "G"


@pytest.mark.parametrize(
    ("steps", "active_hz"),
    [
        ("", [500, 1000, 2000]),
        ("do SHUNT XII 022", [500, 1000, 2000]),
        ("neighbour BLAY BSLB; do ROUTE XII BLAY", [1000]),
        ("do ROUTE XII BLAY", []),
        ("do ROUTE XII BLAY; fail lamp XII green", [1000]),
        ("do ROUTE XII BLAY; fail lamp XII green; fail lamp XII yellow", [500, 1000, 2000]),
        ("do ROUTE XII BLAY; restart", [500, 1000, 2000]),
    ],
)
def test_signal_7_inductors_follow_the_proved_aspect(steps, active_hz):
    assert run("lunca", steps).snapshot()["inductors"]["XII"]["active_hz"] == active_hz


def test_signal_7_a_speed_digit_is_a_restrictive_aspect():
    assert run("lunca", "do ROUTE X1 BLAY; wait 5; expect signal X1 3V").snapshot()["inductors"]["X1"]["active_hz"] == [
        1000
    ]


def test_signal_6_a_signal_that_fell_to_stop_does_not_clear_on_another_lamp():
    run("lunca", "do ROUTE X XII; fail lamp X yellow; do ROUTE XII BLAY; expect signal XII V; expect signal X stop")


@pytest.mark.parametrize(("unread", "alarmed"), [(("red", "yellow"), False), (("yellow",), True)])
def test_signal_6_a_lamp_whose_whole_signal_cannot_be_read_drops_it_and_is_not_reported_as_failed(unread, alarmed):
    bench = run("lunca", "do ROUTE X XII; expect signal X G")
    bench.distort(Side.B, stale=[Terminal("signal", "X", lamp) for lamp in unread])
    bench.wait(500)
    bench.distort(Side.B)
    go_on(bench, "wait 3; expect signal X stop")
    assert ("failed yellow lamp" in alarms(bench)) == alarmed
