"""REAR, CHAIN and TURN."""

import pytest

from controller.channel.messages import Verdict
from tests.rules.helpers import drive, edited, logic_of, run
from tools.big_station import station as big_station

WRONG = "do THROW 5 minus; wait 3"


def test_rear_1_a_point_whose_heel_faces_the_signal_is_thrown_locked_and_proved():
    run(
        "campia",
        f"{WRONG}; do SHUNT M5 XII; expect signal M5 stop; wait 3; expect signal M5 shunt; "
        "expect point 5 locked; expect point 3 free; fail point 5; expect signal M5 stop",
    )


@pytest.mark.parametrize("obstacle", ["occupy 3-5", "do BMZ 5", "do BMAM X"])
def test_rear_1_the_route_is_refused_if_that_point_cannot_be_brought(obstacle):
    run("campia", f"{WRONG}; {obstacle}; refuse SHUNT M5 XII because REAR-1")
    run("campia", f"{obstacle}; do SHUNT M5 XII; expect signal M5 shunt")


def test_rear_1_the_lock_goes_with_the_first_section_or_with_the_route():
    run(
        "campia",
        f"occupy 3-5; do SHUNT M5 XII; occupy 9; clear 3-5; expect point 5 locked; {drive('9', 'IIC')}; "
        "expect point 5 free",
    )
    run("campia", "do SHUNT M5 XII; refuse ROUTE XF XIII because ROUTE-5; do CANCEL M5; expect point 5 free")


def test_rear_1_a_point_in_the_middle_of_a_running_track_is_locked_so_too():
    run("campia", "do SHUNT X5 024; expect point 15 locked; do CANCEL X5; do SHUNT Y5 011; expect point 15 free")
    run("campia", "do ROUTE X5 BLAYF; expect point 15 free")
    run(
        edited("campia", ("plus: 5CB, minus: S3}", "plus: 5CB, minus: S3, rear_lock: false}")),
        "do SHUNT X5 024; expect point 15 free",
    )


def test_rear_2_the_start_section_must_not_belong_to_another_route_unless_it_ends_at_the_signal():
    run("campia", "do SHUNT M3 M5; do SHUNT M5 XII; expect signal M5 shunt")
    run("campia", "do ROUTE XF XIII; refuse SHUNT M5 XII because REAR-2")
    leaving = f"do ROUTE YII BLAXF; {drive('9', '3-5')}; expect section 9 free"
    run("campia", f"{leaving}; refuse SHUNT M5 XII because REAR-2; {drive('3-5', '013')}; do SHUNT M5 XII")


def test_rear_3_a_route_to_the_start_of_a_shunting_route_with_such_points_stays():
    run(
        "campia",
        "do SHUNT M3 M5; do SHUNT M5 XII; refuse CANCEL M3 because REAR-3; refuse DFP M3 because REAR-3; "
        "do CANCEL M5; do DFP M3",
    )
    run("campia", "do SHUNT M1 X5; do SHUNT X5 024; refuse CANCEL M1 because REAR-3; refuse DFP M1 because REAR-3")


def test_rear_3_only_dfp_waits_for_a_train_route_and_only_with_a_point_in_the_running_track():
    run("campia", "do SHUNT M1 X5; do ROUTE X5 BLAYF; refuse DFP M1 because REAR-3; do CANCEL M1")
    run("campia", "do SHUNT M1 X4; do ROUTE X4 BLAYF; do DFP M1")


def test_chain_1_shunt_across_signals_sets_every_part_and_a_named_point_picks_the_way():
    run("lunca", "do SHUNT M1 022; expect signal M1 shunt; expect signal XII shunt; expect signal X1 stop")
    run("lunca", "do SHUNT M1 022TM -1; wait 5; expect signal M1 shunt; expect signal X1 shunt; expect signal XII stop")
    run("campia", "do SHUNT M3 6T; wait 5; expect signal M3 shunt; expect signal M5 shunt; expect signal X1 shunt")
    run("lunca", "refuse SHUNT M1 Y because ROUTE-2; refuse ROUTE X BLAY because ROUTE-1")


@pytest.mark.parametrize("section", ["1", "2"])
def test_chain_1_it_is_all_parts_or_none(section):
    run(
        "lunca",
        f"occupy {section}; refuse SHUNT M1 022 because ROUTE-6; refuse SHUNT M1 022 because CHAIN-1; "
        "expect section IIC free; expect section 022 free",
    )


def test_chain_1_its_signals_clear_from_the_first_to_the_last_with_no_gap():
    run(
        "campia",
        "do BSL M5; do SHUNT M3 022; wait 9; expect signal M3 shunt; expect signal XII stop; do DSL M5; "
        "expect signal XII shunt",
    )
    run("lunca", "do THROW 1 minus; wait 3; do SHUNT M1 022; expect signal XII stop; wait 3; expect signal XII shunt")
    run("lunca", "do BSL M1; do SHUNT M1 XII; do SHUNT XII 022; expect signal XII shunt")


def test_chain_1_a_route_through_many_yards_is_found():
    assert len(logic_of(big_station(4, 3)).decode("SHUNT Mw00 L3m1").commands) == 6


@pytest.mark.parametrize(
    "setting", ["do SHUNT M1 022", "do SHUNT M1 XII; do SHUNT XII 022", "do SHUNT XII 022; do SHUNT M1 XII"]
)
def test_chain_2_parts_are_cancelled_from_the_last_to_the_first(setting):
    run("lunca", f"{setting}; refuse CANCEL M1 because CHAIN-2; do CANCEL XII; do CANCEL M1")


def test_chain_2_a_train_route_is_no_part():
    run(
        "lunca",
        "do SHUNT M1 XII; do ROUTE XII BLAY; do CANCEL M1; do CANCEL XII; do ROUTE X XII; do SHUNT XII 022; "
        "do CANCEL X",
    )


OUT = f"occupy IIC; do SHUNT YII 011TM; expect signal YII shunt; {drive('IIC', '1', '011')}; do SHUNT M1 X1; wait 3"


def test_turn_1_a_movement_turns_inside_the_entry_signal():
    run(
        "lunca",
        f"{OUT}; expect signal M1 shunt; {drive('011', '1', '1C')}; expect point 1 free; expect section 1C free",
    )


def test_turn_2_vehicles_left_behind_keep_the_route_locked_until_dfp():
    bench = run(
        "lunca", f"{OUT}; {drive('1', '1C')}; clear 011; wait 600; expect point 1 locked; expect section 1C locked"
    )
    assert "vehicles were left on 011" in str([*map(str, bench.explain("section", "1"))])
    assert bench.command("DFP M1").verdict is Verdict.ACCEPTED
    bench.wait(60_100)
    assert bench.status()["routes"] == []


def test_turn_2_vehicles_may_be_left_on_any_other_track():
    run("lunca", f"occupy IIC; do SHUNT YII 011; {drive('1', '011')}; expect point 1 free")
