"""Which routes a layout gives, and when one may be set."""

import pytest

from controller.station.routes import Kind
from tests.rules.helpers import edited, plan_of, run


def commands(station, kind, start=None):
    return [r.command for r in plan_of(station).routes if r.kind is kind and start in (None, r.start.name)]


def test_route_1_train_routes_run_from_signal_to_signal_or_line_and_never_over_a_derailer():
    assert commands("lunca", Kind.TRAIN) == [
        "ROUTE X XII +1",
        "ROUTE X X1 -1",
        "ROUTE Y YII +2",
        "ROUTE Y Y1 -2 -4",
        "ROUTE XII BLAY +2",
        "ROUTE X1 BLAY -4 -2",
        "ROUTE YII BLAX +1",
        "ROUTE Y1 BLAX -1",
    ]
    run(
        "lunca",
        "refuse ROUTE X1 3T because ROUTE-1; refuse ROUTE X Y because ROUTE-1; refuse ROUTE M1 X1 because ROUTE-1",
    )


def test_route_1_a_train_route_ends_at_a_running_tracks_buffer_stop_and_at_no_other():
    assert commands("halt", Kind.TRAIN, "X1") == ["ROUTE X1 3C +1"]
    assert commands("dual", Kind.TRAIN, "X1") == []
    run("halt", "do ROUTE X1 3C; expect signal X1 G")


def test_route_2_shunting_routes_end_at_a_signal_on_a_siding_or_inside_the_entry_signal():
    assert commands("lunca", Kind.SHUNT, "X1") == ["SHUNT X1 3TTM +4 -S1", "SHUNT X1 022TM -4 -2"]
    assert commands("lunca", Kind.SHUNT, "M1") == ["SHUNT M1 XII +1", "SHUNT M1 X1 -1"]
    assert "SHUNT X1 6TTM +14" in commands("campia", Kind.SHUNT)
    assert "SHUNT M3 M5 +3 +5" in commands("campia", Kind.SHUNT)
    run(
        "lunca",
        "refuse SHUNT X XII because ROUTE-2; refuse SHUNT XII BLAY because ROUTE-2; do SHUNT XII 022; "
        "expect signal XII Aa",
    )


def test_route_3_the_default_variant_has_the_fewest_minus_points_and_a_named_point_picks_another():
    assert [c for c in commands("campia", Kind.TRAIN, "X") if " XIII " in c] == [
        "ROUTE X XIII +1 +7 +11",
        "ROUTE X XIII -1 -3 -5 -7 +11",
    ]
    run(
        "campia",
        """do ROUTE X XIII; wait 6; expect signal X G; expect point 1 plus; do CANCEL X
        refuse ROUTE X XIII -11 because ROUTE-3; refuse ROUTE X XIII +1 -7 because ROUTE-3
        do ROUTE X XIII -5; wait 6; expect signal X 3G; expect point 1 minus; expect point 7 minus""",
    )


def test_route_4_the_signal_clears_only_after_the_points_are_thrown_and_detected():
    run(
        "lunca",
        "do ROUTE X X1; expect point 1 lost; expect signal X stop; wait 3; expect point 1 minus; expect signal X 3G",
    )


def test_route_4_everything_is_proved_again_after_the_throw():
    run("lunca", "do ROUTE X X1; occupy 1C; wait 9; expect point 1 minus; expect signal X stop; do CANCEL X")


@pytest.mark.parametrize("second", ["ROUTE X XII", "ROUTE Y YII", "ROUTE Y1 BLAX", "SHUNT M1 XII", "SHUNT M2 YII"])
def test_route_5_routes_that_share_a_section_are_incompatible(second):
    run("lunca", f"do ROUTE X XII; refuse {second} because ROUTE-5; do CANCEL X; do {second}")


def test_route_5_routes_that_cross_on_a_diamond_are_incompatible():
    run("halt", "do ROUTE X1 3C; refuse SHUNT M5 6T because ROUTE-5; do CANCEL X1; do SHUNT M5 6T")


def test_route_5_opposing_shunting_routes_may_share_a_running_track():
    run(
        "lunca",
        "do SHUNT M1 XII; do SHUNT M2 YII; expect signal M1 shunt; expect signal M2 shunt; do CANCEL M1; "
        "expect section IIC locked",
    )
    run("campia", "do SHUNT M1 X5; do SHUNT M4 Y5; wait 9; expect signal M1 shunt; expect signal M4 shunt")


def test_route_5_opposing_shunting_routes_share_no_other_track():
    plain = edited("lunca", ("length: 750, use: running", "length: 750"))
    run(plain, "do SHUNT M1 XII; refuse SHUNT M2 YII because ROUTE-5")


@pytest.mark.parametrize("section", ["011", "1", "IIC"])
def test_route_6_a_train_route_over_an_occupied_section_is_refused(section):
    run("lunca", f"occupy {section}; refuse ROUTE X XII because ROUTE-6; clear {section}; do ROUTE X XII")


def test_route_6_a_shunting_route_may_end_on_an_occupied_track_without_points():
    run(
        "lunca",
        "occupy IIC; do SHUNT M1 XII; expect signal M1 shunt; do CANCEL M1; occupy 1; "
        "refuse SHUNT M1 XII because ROUTE-6",
    )
    run("campia", "occupy 3-5; refuse SHUNT M3 M5 because ROUTE-6; refuse FORCE SHUNT M3 M5 because ROUTE-6")


def test_route_6_either_half_of_a_running_track_may_be_occupied_but_not_its_point():
    run(
        "campia",
        """occupy 5CA 5CB; do SHUNT M1 X5; wait 6; expect signal M1 shunt; do CANCEL M1
        refuse SHUNT M1 7T because ROUTE-6; occupy 15; refuse SHUNT M1 X5 because ROUTE-6""",
    )


def test_route_6_force_sets_a_route_at_stop_if_no_point_must_move_under_the_occupation():
    run(
        "lunca",
        """occupy 1; refuse FORCE X X1 because ROUTE-6; do FORCE X XII; wait 20
        expect section 1 locked; expect signal X stop; do CANCEL X; expect section 1 free""",
    )


def test_route_6_force_does_not_pass_another_route():
    run("lunca", "do ROUTE X XII; refuse FORCE Y YII because ROUTE-5")


def test_a_shunting_route_with_no_section_clears_and_is_released_by_its_movement():
    run(
        "halt",
        "occupy 3T; do SHUNT M3 4T; expect signal M3 shunt; refuse SHUNT M3 4T because ROUTE-5; clear 3T; "
        "expect signal M3 stop; do SHUNT M3 4T",
    )


def test_a_signal_at_the_edge_of_the_line_locks_its_first_section():
    run(
        "halt",
        "do ROUTE YE BLAX; expect signal YE V; expect section X1AD locked; occupy X1AD; expect signal YE stop; "
        "expect section X1AD free",
    )


@pytest.mark.parametrize(("first", "second"), [("M1", "M2"), ("M2", "M1")])
def test_route_5_opposing_shunting_routes_exclude_each_other_on_uncontrolled_track(first, second):
    run(
        "triaj",
        f"""do SHUNT {first} 2T; refuse SHUNT {second} 2T only because ROUTE-5
        refuse FORCE SHUNT {second} 2T because ROUTE-5; do CANCEL {first}; wait 5; do SHUNT {second} 2T""",
    )


@pytest.mark.parametrize(
    "track",
    [
        "2T: {ends: [1, 3T], length: 200, use: uncontrolled}\n  3T: {ends: [2T, 2], length: 200, use: uncontrolled}",
        "2T: {ends: [1, 3T], length: 200, section: T}\n  3T: {ends: [2T, 2], length: 200, section: T}",
    ],
    ids=["uncontrolled", "controlled"],
)
def test_route_5_and_on_any_track_of_several_elements_that_is_no_running_track(track):
    changes = [("plus: IC, minus: 2T", "plus: IC, minus: 3T"), ("from: 2T, to: 2", "from: 3T, to: 2")]
    station = edited("triaj", ("2T:   {ends: [1, 2], length: 400, use: uncontrolled}", track), *changes)
    one, other = (r.command for r in plan_of(station).routes if r.start.name in ("M1", "M2") and "-" in r.command)
    run(station, f"do {one}; refuse {other} only because ROUTE-5")


def test_route_5_a_movement_may_leave_uncontrolled_track_at_one_end_while_another_enters_at_the_other():
    run("triaj", "do SHUNT M1 2T; do SHUNT M4 022; wait 10; expect signal M1 shunt; expect signal M4 shunt")
