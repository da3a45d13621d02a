"""A movement that passes a signal at stop, or a lamp that would let it."""

import pytest

from tests.rules.helpers import drive, edited, go_on, run, with_line

PAST_X = "occupy X1AD; occupy 011"
SHUNTING = "do SHUNT YIII 013; wait 20; expect signal YIII shunt"


def overrun(bench):
    return [name for name, states in bench.status()["signals"].items() if "overrun" in states]


def barred_points(bench):
    """Each is asked for the position that it is not in."""
    points = bench.status()["points"].items()
    answers = {name: bench.command(f"THROW {name} {'minus' if 'plus' in its else 'plus'}") for name, its in points}
    return {name for name, answer in answers.items() if any(each.rule == "OVERRUN-2" for each in answer.reasons)}


@pytest.mark.parametrize(
    ("steps", "signal"),
    [
        (PAST_X, "X"),
        ("occupy 1C; occupy 4", "X1"),
        ("occupy 022; occupy 2", "M2"),
        (f"do BSL X; do ROUTE Y YII; {PAST_X}", "X"),
        ("orient BLAX in; do BSLB PrX; wait 60; occupy X2AD; occupy X1AD", "PrX"),
    ],
)
def test_overrun_1_an_alarm_names_the_signal(steps, signal):
    assert overrun(run("lunca", f"{steps}; expect alarm {signal}")) == [signal]


@pytest.mark.parametrize(
    "steps",
    [
        "occupy 011",
        "occupy 011; occupy X2AD",
        "occupy 4",
        f"do ROUTE X XII; wait 5; {PAST_X}",
        f"do ROUTE X XII; wait 5; occupy X1AD; do TSLO X; {PAST_X}",
        f"do BSL X; do ROUTE X XII; {PAST_X}",
        f"occupy X1AD; do SHUNT YII 011; wait 5; {drive('IIC', '1', '011')}",
        f"occupy 1C; do ROUTE X XII; wait 5; {drive('X1AD', '011', '1', 'IIC')}",
        "occupy X1AD; stale input A section 011 clear",
        "stale input B section X1AD clear; occupy 011",
        f"do ROUTE YII BLAX; wait 5; {drive('IIC', '1', '011', 'X1AD', 'X2AD')}",
        f"orient BLAX in; wait 5; {drive('X2AD', 'X1AD')}",
    ],
)
def test_overrun_1_an_occupation_with_no_movement_behind_it_or_with_a_permission_is_none(steps):
    assert overrun(run("lunca", steps)) == []


def test_overrun_1_call_on_with_no_route_explains_it():
    assert overrun(run("campia", "occupy X1AD; do CH3 X; occupy 011")) == []


@pytest.mark.parametrize(("after_s", "found"), [(20, []), (90, ["X"])])
def test_overrun_1_a_permission_that_is_withdrawn_explains_it_only_while_a_train_cannot_stop(after_s, found):
    assert overrun(run("campia", f"occupy X1AD; do CH3 X; do TSLO X; wait {after_s}; occupy 011")) == found


def test_overrun_1_a_permission_explains_one_movement():
    assert overrun(run("campia", "occupy X1AD; do CH3 X; occupy 011; clear 011; wait 2; occupy 011")) == ["X"]


@pytest.mark.parametrize(("settings", "seconds"), [(None, 60), ("overrun_s: 100", 100)])
def test_overrun_1_it_ends_on_time_though_the_movement_still_stands_there(settings, seconds):
    bench = run(edited("lunca", settings=settings), f"{PAST_X}; wait {seconds - 3}")
    assert overrun(bench) == ["X"]
    go_on(bench, "wait 2; do THROW 1 minus")
    assert overrun(bench) == bench.status()["alarms"] == []


def test_overrun_1_each_occupation_along_the_way_starts_the_time_anew():
    bench = run("lunca", f"{PAST_X}; clear X1AD; wait 40; occupy 1; clear 011; wait 40; occupy IIC; clear 1; wait 54")
    assert "X" in overrun(bench)
    go_on(bench, "wait 4")
    assert overrun(bench) == []


def test_overrun_1_an_occupation_off_the_way_does_not():
    assert overrun(run("lunca", f"{PAST_X}; wait 40; occupy 1C; wait 20")) == []


def test_overrun_1_a_train_that_misses_the_signal_is_found():
    bench = run("lunca", "train A from BLAY; overrun A; wait 100; expect train A on IIC")
    assert overrun(bench) == ["Y", "M2"]


@pytest.mark.parametrize(
    ("before", "points"),
    [
        ("", {"1", "7", "11", "10"}),
        ("do THROW 11 minus; wait 5", {"1", "7", "11", "13", "16", "10"}),
        ("do THROW 7 minus; wait 5", {"1", "7", "11", "10"}),
        ("fail point 11", {"1", "7", "11", "10", "13", "16"}),
    ],
    ids=["as the points lie", "another lie", "through a point that lies against it", "both legs with no detection"],
)
def test_overrun_2_no_point_moves_in_the_way_which_runs_through_the_next_signals_overlap(before, points):
    assert barred_points(run("campia", f"{before}; {PAST_X}")) == points


def test_overrun_2_a_derailer_on_the_rail_ends_the_way():
    assert barred_points(run("lunca", "occupy 1C; occupy 4")) <= {"4", "S1"}


def test_overrun_2_mfmz_still_throws():
    run("lunca", f"{PAST_X}; refuse THROW 1 minus because OVERRUN-2; do MFMZ 1 minus; wait 5; expect point 1 minus")


def test_overrun_2_a_throw_that_has_begun_is_finished():
    run("lunca", "occupy X1AD; do THROW 1 minus; occupy 011; expect alarm X; wait 3; expect point 1 minus")


def test_overrun_2_no_route_throws_a_point_in_the_way():
    run("lunca", f"{PAST_X}; refuse SHUNT M1 X1 because OVERRUN-2; wait 5; expect point 1 plus")


def test_overrun_2_no_point_in_the_way_is_thrown_for_a_flank_or_an_overlap():
    bench = run("campia", f"do THROW 1 minus; wait 5; {PAST_X}")
    bench.command("ROUTE XF XII")
    go_on(bench, "wait 10; expect point 1 minus; expect signal XF stop")


@pytest.mark.parametrize(
    ("station", "permission", "signal"),
    [
        ("campia", SHUNTING, "YIII"),
        ("lunca", "do SHUNT M2 YII; wait 5; expect signal M2 shunt", "M2"),
        ("lunca", "do ROUTE XII BLAY; wait 5; expect signal XII V", "XII"),
        ("lunca", "do ROUTE Y YII; wait 5; expect signal Y G", "Y"),
        ("lunca", "do ROUTE Y YII; wait 5; do CH1 Y; expect signal Y call-on", "Y"),
    ],
)
def test_overrun_2_no_signal_permits_a_movement_onto_or_across_the_way(station, permission, signal):
    run(station, f"{permission}; {PAST_X}; expect signal {signal} stop; wait 70; expect signal {signal} stop")


def test_overrun_2_a_route_that_is_set_meanwhile_waits_until_the_overrun_ends():
    run("lunca", f"{PAST_X}; do SHUNT M2 YII; wait 50; expect signal M2 stop; wait 10; expect signal M2 shunt")


def test_overrun_2_call_on_with_no_route_is_not_given_onto_the_way():
    bench = run("campia", "occupy IIC; occupy 9; expect alarm YII")
    bench.command("CH3 XF")
    go_on(bench, "wait 2; expect signal XF stop")


def test_overrun_2_a_route_that_keeps_off_the_way_stays_clear():
    run("campia", f"do ROUTE Y YII; wait 20; {PAST_X}; expect alarm X; expect signal Y proceed")


def test_overrun_2_exit_and_block_signals_drop_for_an_overrun_toward_them():
    station = with_line("Y", [1300, 1300, 1300], "B1 Y1AD Y2AD", "B2 Y2AD Y3AD", "P Y3AD Y2AD", block="BLA")
    run(station, "do ROUTE XI BLAY; wait 5; expect signal XI V; light lamp Y white-flashing; expect signal XI stop")
    run(
        station,
        """do ROUTE XI BLAY; wait 5; expect signal B1 V; fail lamp P red; light lamp P green
        expect signal B1 stop; expect signal XI stop""",
    )


@pytest.mark.parametrize(
    "lamps",
    [
        "light lamp X white-flashing",
        "fail lamp X red; light lamp X green",
        "fail lamp X red; light lamp X yellow",
        "fail lamp M1 blue; light lamp M1 white",
    ],
)
def test_overrun_3_lamps_that_read_as_a_permission_count_as_an_overrun(lamps):
    bench = run("lunca", f"{lamps}; refuse THROW 1 minus because OVERRUN-2")
    assert overrun(bench) == [lamps.split()[2]]


@pytest.mark.parametrize("lamps", ["light lamp X green", "light lamp X speed-3", "fail lamp X red"])
def test_overrun_3_lamps_that_read_as_stop_do_not(lamps):
    assert overrun(run("lunca", f"{lamps}; do THROW 1 minus")) == []


def test_overrun_3_it_lasts_as_long_as_the_lamp_burns_and_60_s_more():
    bench = run("campia", f"{SHUNTING}; light lamp X white-flashing; expect signal YIII stop; wait 200")
    go_on(bench, "repair lamp X white-flashing; wait 56")
    assert overrun(bench) == ["X"]
    go_on(bench, "wait 4")
    assert overrun(bench) == []


def test_overrun_3_a_lamp_that_is_commanded_is_no_overrun():
    assert overrun(run("campia", "do CH3 X; wait 5; do TSLO X; do ROUTE X XIII; wait 9; do TSLO X")) == []


def test_overrun_1_an_aspect_whose_lamps_stayed_dark_explains_no_passing():
    dark = "do BSLB BL1; wait 60; fail lamp BL1 green; fail lamp BL1 yellow; do DSLB BL1; expect signal BL1 stop"
    run("lunca", f"{dark}; occupy X1AD; occupy X2AD; expect alarm BL1 overrun")
