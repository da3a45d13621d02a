"""Throwing, blocking and detecting points."""

import pytest

from controller.channel.messages import Side
from controller.station.plan import Terminal
from tests.rules.helpers import alarms, edited, go_on, run


def motor_runs(bench, point):
    outputs = bench.plan.outputs
    return any(bench.outputs >> outputs.index(Terminal("point", point, each)) & 1 for each in ("plus", "minus"))


@pytest.mark.parametrize("obstacle", ["do ROUTE X XII", "do BMZ 1", "occupy 1"])
def test_point_1_a_locked_blocked_or_occupied_point_does_not_move(obstacle):
    run(
        "lunca",
        f"{obstacle}; refuse THROW 1 minus because POINT-1; refuse THROW 1 plus because POINT-1; wait 9; "
        "expect point 1 plus",
    )


def test_point_1_mfmz_lifts_only_the_occupation():
    run(
        "lunca",
        """do ROUTE X XII; refuse MFMZ 1 minus because POINT-1; do BMZ 4; refuse MFMZ 4 minus because POINT-1
        do CANCEL X; occupy 1; do MFMZ 1 minus; wait 3; expect point 1 minus""",
    )


def test_point_1_a_route_does_not_throw_a_blocked_point_but_may_use_it_as_it_lies():
    run("lunca", "do BMZ 1; refuse ROUTE X X1 because POINT-1; do ROUTE X XII; expect signal X G")


def test_point_1_a_throw_that_has_begun_is_finished():
    run("lunca", "do THROW 1 minus; occupy 1; wait 1; expect point 1 minus")
    run("lunca", "do THROW 1 minus; do BMZ 1; wait 1; expect point 1 minus")
    run("lunca", "do THROW 1 minus; refuse THROW 1 plus because POINT-1; wait 1; expect point 1 minus")


def test_point_1_a_route_waits_for_a_running_throw_and_then_throws_back():
    run("lunca", "do THROW 1 minus; do ROUTE X XII; wait 3; expect signal X stop; wait 3; expect signal X G")


@pytest.mark.parametrize(
    ("obstacle", "removal"), [("occupy 1", "clear 1"), ("do BMZ 1", "do DMZ 1"), ("do BMAM X", "do DMAM X")]
)
def test_point_1_a_throw_that_a_route_could_not_begin_is_not_stored(obstacle, removal):
    bench = run("lunca", "")
    bench.command("THROW 1 minus")
    bench.command("ROUTE X XII")
    go_on(
        bench,
        f"{obstacle}; wait 9; {removal}; wait 9; expect point 1 minus; do THROW 1 plus; wait 3; expect signal X G",
    )


def test_point_2_detection_needs_one_contact_alone_in_both_channels():
    bench = run("lunca", "do ROUTE X XII; expect signal X G")
    both_closed = [Terminal("point", "1", "minus")]
    for sides in ([Side.A], list(Side)):
        for side in sides:
            bench.distort(side, inverted=both_closed)
        bench.wait(100)
        assert "plus" not in bench.status()["points"]["1"]
    go_on(bench, "expect signal X stop")


def test_point_3_the_motor_is_cut_after_12_s_with_an_alarm():
    bench = run("lunca", "obstruct point 1; do THROW 1 minus; wait 9.8")
    assert motor_runs(bench, "1")
    assert "POINT-3" not in alarms(bench)
    bench.wait(300)
    assert not motor_runs(bench, "1")
    assert "point 1 did not reach detection" in alarms(bench)
    go_on(bench, "repair point 1; wait 20; expect point 1 lost; do THROW 1 plus; wait 5; expect point 1 plus")
    assert not alarms(bench)


def test_point_3_a_route_tries_once_and_the_operator_may_try_again():
    bench = run("lunca", "obstruct point 1; do ROUTE X X1; wait 12; repair point 1; wait 20; expect signal X stop")
    go_on(bench, "refuse THROW 1 plus because POINT-1; do THROW 1 minus; wait 5; expect signal X 3G")


def test_point_4_lost_detection_is_an_alarm_that_ends_with_the_fault():
    bench = run("lunca", "fail point 1; expect point 1 lost")
    assert alarms(bench) == "point 1 has no detection (POINT-4)"
    go_on(bench, "repair point 1; expect point 1 plus")
    assert not alarms(bench)


def force_over(bench, point):
    for side in Side:
        bench.distort(side, inverted=[Terminal("point", point, each) for each in ("plus", "minus")])
    bench.wait(1000)


def test_point_4_detection_in_the_other_position_is_trailed_until_the_command():
    bench = run("lunca", "")
    force_over(bench, "1")
    go_on(bench, "restart; wait 180; do RESUME; expect point 1 lost")
    assert "point 1 is trailed" in alarms(bench)
    go_on(bench, "refuse THROW 1 plus because POINT-4; refuse ROUTE X XII because POINT-4; do TRAILED 1")
    assert bench.status()["points"]["1"] == ["minus"]


def test_point_4_a_trailed_point_takes_its_new_position_only_when_it_is_free():
    bench = run("lunca", "do ROUTE X XII")
    force_over(bench, "1")
    go_on(bench, "expect signal X stop; refuse TRAILED 1 because POINT-4; do CANCEL X; do TRAILED 1")
    assert bench.status()["points"]["1"] == ["minus"]


def test_point_4_a_loss_under_a_train_from_the_wrong_leg_is_trailed():
    run(
        "lunca",
        """occupy 1C; occupy 1; clear 1C; fail point 1; refuse TRAILED 1 because POINT-4; repair point 1; clear 1
        wait 60; expect point 1 lost; do ROUTE X XII; expect signal X stop; do TRAILED 1; expect signal X G""",
    )


@pytest.mark.parametrize("train", ["occupy IIC; occupy 1", "occupy 1C; do ROUTE X XII; occupy 011; occupy 1"])
def test_point_4_a_loss_under_a_train_that_came_the_right_way_is_not_trailed(train):
    run("lunca", f"{train}; fail point 1; repair point 1; expect point 1 plus")


def test_point_5_bmam_bars_routes_from_throwing_the_points_of_one_end():
    run(
        "lunca",
        """do BMAM X; refuse ROUTE X X1 because POINT-5; do ROUTE X1 BLAY; do THROW 1 minus; wait 3
        do ROUTE X X1; wait 3; expect signal X 3V""",
    )


def test_point_5_the_file_can_give_a_point_to_the_other_end():
    moved = edited("lunca", ("minus: 1C, length: 120", "minus: 1C, length: 120, end: Y"))
    run(moved, "do BMAM Y; refuse ROUTE X X1 because POINT-5; do DMAM Y; do BMAM X; do ROUTE X X1")
