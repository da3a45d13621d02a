"""WHOLE and MID."""

import pytest

from controller.channel.messages import Side
from controller.station.errors import BadInput
from controller.station.plan import Terminal
from tests.rules.helpers import drive, edited, go_on, plan_of, run

SET = "do ROUTE X XIII; expect signal X G"
MISSED = drive("X1AD", "011", "7-11", "IIIC")
STAYS = "wait 100; expect section 1 locked; expect section 7-11 locked"


def test_whole_2_the_rest_is_released_together_10_s_after_all_is_clear_and_the_overlap_with_it():
    run(
        "campia",
        f"""{SET}; {MISSED}; {STAYS}; occupy 10; clear IIIC; wait 9; expect section 011 locked; expect point 10 locked
        wait 0.3; expect section 011 free; expect section IIIC free; expect point 10 free""",
    )


def test_whole_2_what_was_released_in_sequence_stays_released():
    passing = "occupy X1AD; occupy 011; clear X1AD; occupy 1; clear 011; clear 1; occupy 7-11"
    run(
        "campia",
        f"{SET}; {passing}; expect section 011 free; {drive('7-11', 'IIIC', '10')}; expect section 1 locked; "
        "wait 10; expect section 1 free",
    )


def test_whole_2_an_exit_route_waits_until_the_train_is_wholly_in_1ad():
    short = edited("campia", ("minus: 16, length: 120", "minus: 16, length: 60"))
    leaving = f"do ROUTE XIII BLAYF; {drive('IIIC', '4-6', '024')}"
    run(
        short, f"{leaving}; occupy YF1AD; wait 60; expect section 10 locked; clear 024; wait 10; expect section 10 free"
    )
    run(short, f"{leaving}; clear 024; wait 60; expect section 10 locked")


def test_whole_2_the_delay_has_a_minimum_and_covers_the_overlap():
    with pytest.raises(BadInput, match="whole_release_s"):
        plan_of(edited("campia", settings="whole_release_s: 9"))
    long = edited("campia", ("minus: 16, length: 120", "minus: 16, length: 800"))
    run(long, f"{SET}; {MISSED}; clear IIIC; wait 17; expect section 1 locked; wait 0.3; expect section 1 free")


@pytest.mark.parametrize(
    "station",
    [
        edited("campia", ("line_speed: 160", "line_speed: 159")),
        edited("campia", ("plus: 7, minus: 3, length: 70", "plus: 7, minus: 3, length: 110")),
    ],
    ids=["slower", "no short section"],
)
def test_whole_1_it_needs_160_kmh_and_a_short_section(station):
    run(station, f"{SET}; {drive('X1AD', '011', '1')}; clear 1; {drive('7-11', 'IIIC', '10')}; {STAYS}")


@pytest.mark.parametrize(
    "steps",
    [
        f"do BSL X; do ROUTE X XIII; {MISSED}",  # the signal had not cleared
        f"{SET}; do DFP X; {MISSED}",
        f"{SET}; {drive('011', '7-11', 'IIIC')}",  # the start section was never occupied
        f"{SET}; {MISSED}; occupy X1AD",
        f"{SET}; {drive('X1AD', '011', 'IIIC')}",  # long section 7-11 was never occupied
    ],
)
def test_whole_3_each_condition_is_needed(steps):
    run("campia", f"{steps}; occupy 10; clear IIIC; {STAYS}")


def test_whole_3_a_route_of_short_sections_is_not_released_by_its_approach_alone():
    tiny = edited("halt", ("name: Halt", "name: Halt\nline_speed: 160"), ("length: 700", "length: 100"))
    run(tiny, "do ROUTE XP X1; occupy 011; clear 011; wait 60; expect signal XP G")


@pytest.mark.parametrize(("length", "state"), [(40, "free"), (41, "locked")])
def test_whole_3_only_a_section_longer_than_110_m_must_have_been_occupied(length, state):
    station = edited("campia", ("minus: 5, section: 7-11, length: 70", f"minus: 5, section: 7-11, length: {length}"))
    run(station, f"{SET}; {drive('X1AD', '011', 'IIIC', '10')}; wait 10; expect section 7-11 {state}")


def test_whole_3_a_stale_input_is_no_train():
    bench = run("campia", f"{SET}; {drive('X1AD', '011', 'IIIC')}")
    bench.distort(Side.A, stale=[Terminal("section", "7-11", "clear")])
    bench.wait(2000)
    bench.distort(Side.A)
    go_on(bench, f"clear IIIC; {STAYS}")


def test_whole_4_a_new_occupation_during_the_delay_cancels_it_for_good():
    run("campia", f"{SET}; {MISSED}; clear IIIC; wait 5; occupy IIIC; clear IIIC; {STAYS}")
    run("campia", f"{SET}; {MISSED}; clear IIIC; wait 5; occupy 10; wait 3; expect section 1 free")


def test_whole_4_so_does_call_on():
    run("campia", f"{SET}; {MISSED}; clear IIIC; do CH1 X; {STAYS}")


SIDING = "do THROW 15 minus; wait 3"


@pytest.mark.parametrize(("route", "signal", "far"), [("ROUTE X5 BLAYF", "X5", "5CA"), ("ROUTE Y5 BLAXF", "Y5", "5CB")])
def test_mid_1_the_route_throws_and_locks_the_point_only_for_a_train_on_the_far_half(route, signal, far):
    run(
        "campia",
        f"{SIDING}; do {route}; wait 5; expect signal {signal} proceed; expect point 15 minus; "
        f"expect point 15 free; occupy {far}; expect signal {signal} stop; wait 9; expect point 15 minus",
    )
    run(
        "campia",
        f"{SIDING}; occupy {far}; do {route}; wait 5; expect signal {signal} proceed; expect point 15 plus; "
        f"expect point 15 locked; fail point 15; expect signal {signal} stop",
    )


def test_mid_1_the_point_stays_locked_while_the_train_draws_forward():
    run(
        "campia",
        f"do ROUTE X5 BLAYF; wait 5; {drive('5CA', '15', '5CB')}; expect signal X5 proceed; "
        f"expect point 15 locked; {drive('5CB', '16', '10')}; expect point 15 free",
    )


def test_mid_1_a_point_that_cannot_be_thrown_holds_the_signal():
    run(
        "campia",
        f"{SIDING}; do BMZ 15; occupy 5CA; do ROUTE X5 BLAYF; wait 9; expect signal X5 stop; do DMZ 15; "
        "do THROW 15 plus; wait 3; expect signal X5 proceed",
    )


def test_mid_1_a_shunting_movement_out_of_the_siding_keeps_its_own_way():
    run("campia", "occupy 5CB; do SHUNT M7 011; wait 9; expect signal Y5 shunt; expect point 15 minus")
    run("campia", f"{SIDING}; occupy 5CB; do SHUNT Y5 011; wait 5; expect signal Y5 shunt; expect point 15 plus")


ARRIVING = f"do ROUTE X X5; wait 5; {drive('011', '1', '7-11', '13')}; occupy 5CA"
HELD = "expect point 15 locked; expect section 5CB locked"
FREE = "expect point 15 free; expect section 5CA free; expect section 5CB free; expect point 16 free"


def test_mid_2_a_train_on_the_first_half_releases_the_rest_and_the_overlap_after_180_s():
    run("campia", f"{ARRIVING}; clear 13; wait 179; {HELD}; wait 0.4; {FREE}")


@pytest.mark.parametrize("steps", ["", "clear 13; clear 5CA"], ids=["section before occupied", "train gone"])
def test_mid_2_but_only_while_it_stands_wholly_there(steps):
    run("campia", f"{ARRIVING}; {steps}; wait 600; {HELD}")


def test_mid_2_a_route_that_no_train_has_entered_stays():
    run("campia", f"occupy 5CA; do SHUNT M1 X5; wait 600; {HELD}")
    from_the_edge = edited("campia", ("  M1: ", "  XP: {kind: route, from: 13, to: 5CA}\n  M1: "))
    run(from_the_edge, f"occupy 5CA; do FORCE XP X5; wait 600; {HELD}")


def test_mid_3_occupying_the_points_section_stops_the_timer():
    run("campia", f"{ARRIVING}; clear 13; wait 100; occupy 15; wait 600; {HELD}; clear 15; wait 600; {HELD}")


def test_mid_3_reaching_the_last_section_starts_180_s_anew():
    run("campia", f"{ARRIVING}; clear 13; wait 100; occupy 15; occupy 5CB; wait 178; {HELD}; wait 0.4; {FREE}")


def test_mid_3_a_train_that_runs_through_releases_in_sequence():
    run(
        "campia",
        f"{ARRIVING}; clear 13; {drive('5CA', '15', '5CB')}; expect point 15 free; expect section 5CB free; "
        "expect point 16 locked",
    )
