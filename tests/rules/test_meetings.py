"""Movements that share no route section and could still meet, or find the road open."""

import pytest

from tests.rules.helpers import drive, edited, run

NO_OVERLAP = "overlap_m: 0, overlap_slow_m: 0"
#: A train that has drawn up to XII fouls point 2.
TIGHT = edited("lunca", ("minus: 4, length: 120}", "minus: 4, length: 120, foul: [plus]}"), settings=NO_OVERLAP)
ARRIVED = f"do ROUTE X XII; wait 5; {drive('X1AD', '011', '1', 'IIC')}; expect released ROUTE X XII"
ROUTE_SIGNALS = "  XA: {kind: route, from: IA, to: IB}\n  XB: {kind: route, from: IB, to: IC}\n"


@pytest.mark.parametrize("ending", ["wait 50; refuse SHUNT M2 YII because OVERLAP-4; wait 6", "clear IIC"])
def test_overlap_4_nothing_enters_from_the_other_end_until_an_arriving_train_has_had_time_to_stop(ending):
    refused = "refuse SHUNT M2 YII only because OVERLAP-4"
    run(edited("lunca", settings=NO_OVERLAP), f"{ARRIVED}; {refused}; {ending}; do SHUNT M2 YII")


def test_overlap_4_a_movement_may_follow_the_train_in():
    run(edited("lunca", settings=NO_OVERLAP), f"{ARRIVED}; do SHUNT M1 XII")


def test_overlap_4_nothing_passes_the_tight_joint_that_the_train_draws_up_to():
    run(TIGHT, f"{ARRIVED}; refuse SHUNT X1 022 only because OVERLAP-4; wait 60; do SHUNT X1 022")


@pytest.mark.parametrize(("first", "second"), [("ROUTE X XII", "SHUNT X1 022"), ("SHUNT X1 022", "ROUTE X XII")])
def test_foul_5_a_route_to_a_tight_joint_and_one_past_it_exclude_each_other(first, second):
    run(TIGHT, f"do {first}; wait 5; refuse {second} only because FOUL-5")
    run(edited("lunca", settings=NO_OVERLAP), f"do {first}; wait 5; do {second}")


def test_foul_5_the_onward_route_over_that_joint_is_compatible():
    run(TIGHT, "do ROUTE X XII; do ROUTE XII BLAY; wait 5; expect signal X V")


def test_foul_5_a_trains_signal_needs_the_point_beyond_the_joint_clear():
    run(TIGHT, "do ROUTE X XII; wait 5; expect signal X G; occupy 2; expect signal X stop")


def test_crossing_3_it_stays_closed_while_any_section_of_its_running_track_is_occupied():
    run(
        edited("campia", ("lines:", "level_crossings:\n  TN: {tracks: [5CB]}\nlines:")),
        """wait 30; expect crossing TN open; occupy 5CA; wait 30; expect crossing TN closed
        clear 5CA; occupy 4C; wait 30; expect crossing TN open""",
    )


def test_mid_4_the_timer_does_not_run_while_the_signal_shows_a_permission():
    run(
        edited("triaj", (ROUTE_SIGNALS, "  M5: {kind: shunt, from: 1, to: IA}\n")),
        """occupy 1; do SHUNT M5 XI; wait 5; occupy IA; wait 200; expect signal M5 shunt; expect section IC locked
        clear 1; expect signal M5 stop; wait 170; expect section IC locked; wait 15; expect section IC free""",
    )


def test_mid_5_call_on_needs_the_middle_point_too():
    run(
        "campia",
        """occupy 5CA; do ROUTE X5 BLAYF; wait 30; fail point 15; refuse CH1 X5 only because MID-1
        repair point 15; do CH1 X5""",
    )


def test_mid_5_a_movement_out_of_the_siding_needs_the_point_detected_toward_it():
    run("campia", "occupy 5CB; do SHUNT M7 011; wait 9; expect signal Y5 shunt; fail point 15; expect signal Y5 stop")


def test_mid_5_a_train_beyond_a_fouled_middle_point_gets_no_signal():
    station = edited("campia", ("minus: S3}", "minus: S3, foul: [minus]}"), ("7T], section: 15}", "7T]}"))
    run(station, "occupy S3; do ROUTE X5 BLAYF; wait 30; expect signal X5 proceed; occupy 5CA; expect signal X5 stop")


def test_mid_6_signals_back_to_back_do_not_both_permit_while_a_movement_may_draw_up_to_one():
    station = edited(
        "triaj", (ROUTE_SIGNALS, "  MA: {kind: shunt, from: IA, to: IB}\n  MB: {kind: shunt, from: IB, to: IA}\n")
    )
    both = "do SHUNT MB YI; wait 5; expect signal MB shunt; do SHUNT MA XI; wait 5"
    run(station, f"{both}; expect signal MA shunt; expect signal MB shunt")
    run(station, f"occupy IC; {both}; expect signal MA stop; expect signal MB stop")


@pytest.mark.parametrize(("first", "second"), [("SHUNT M3 M5", "SHUNT X1 022"), ("SHUNT X1 022", "SHUNT M3 M5")])
def test_mid_7_a_route_that_ends_foul_of_a_middle_point_and_the_tracks_signal_hold_each_other(first, second):
    both = f"do {first}; wait 5; do {second}; wait 5"
    run("middle", f"{both}; expect signal M3 shunt; expect signal X1 shunt")
    run("middle", f"occupy 1A; {both}; expect signal M3 stop; expect signal X1 stop")


@pytest.mark.parametrize(("standing", "state"), [("occupy 5CA", "locked"), ("wait 1", "free")])
def test_route_15_the_train_ahead_does_not_release_a_route_in_front_of_one_that_is_called_on(standing, state):
    ahead = "occupy 5CB; occupy 16; clear 5CB; do CH1 X5; occupy 10; clear 16"
    run("campia", f"{standing}; do ROUTE X5 BLAYF; wait 30; {ahead}; expect section 16 {state}")


def test_route_15_call_on_into_a_clear_first_section_releases_as_ever():
    following = "occupy X1AD; do CH1 X; occupy 011; occupy 1; clear 011"
    run("lunca", f"occupy IIC; do FORCE X XII; {following}; expect section 011 free")


def test_route_15_an_opposing_movement_does_not_release_the_track_in_front_of_a_shunting_one():
    shown = "occupy 011; do SHUNT XP X1; wait 5; expect signal XP shunt; do TSLO XP"
    run("halt", f"{shown}; occupy 1C; expect section 1C locked; clear 011; expect section 1C free")


def test_mid_6_a_signal_on_the_track_does_not_lead_toward_a_train_that_draws_up():
    both = "do ROUTE YI BLAX; wait 5; expect signal YI V; do ROUTE XA XB; wait 5"
    run("triaj", f"{both}; expect signal XA G; expect signal YI V")
    run("triaj", f"occupy IC; {both}; expect signal XA stop; expect signal YI stop")
