"""When a signal clears and drops, and which aspect it shows."""

import pytest

from tests.rules.helpers import alarms, drive, edited, go_on, run

ARRIVING = "do ROUTE X XII; expect signal X G"


@pytest.mark.parametrize(
    "loss", [{"do": "occupy", "section": each} for each in ("011", "1", "IIC")] + [{"do": "fail_point", "point": "1"}]
)
def test_signal_1_a_signal_drops_in_the_cycle_that_sees_a_condition_lost(loss):
    bench = run("lunca", ARRIVING)
    bench.act(loss)
    bench.wait(100)
    assert bench.field.aspect("X") == "stop"


def test_signal_2_a_signal_that_has_not_cleared_clears_when_its_conditions_hold():
    run("lunca", "fail point 1; do ROUTE X XII; wait 20; expect signal X stop; repair point 1; expect signal X G")


def test_signal_2_a_signal_that_has_dropped_needs_a_new_route():
    run("lunca", f"{ARRIVING}; fail point 1; repair point 1; wait 60; expect signal X stop; do CANCEL X; {ARRIVING}")


def test_signal_3_a_train_signal_drops_when_its_first_section_is_occupied():
    run("lunca", f"{ARRIVING}; occupy X1AD; expect signal X G; occupy 011; expect signal X stop")


SHUNTING = "occupy 011; do SHUNT M1 XIII; expect signal M1 shunt; occupy 1; expect signal M1 shunt"


def test_signal_3_a_shunting_signal_stays_clear_until_the_movement_has_wholly_passed():
    run("campia", f"{SHUNTING}; occupy 7-11; occupy IIIC; expect signal M1 shunt; clear 011; expect signal M1 stop")


def test_signal_3_a_shunting_signal_drops_when_its_first_section_is_clear_again():
    run("campia", f"{SHUNTING}; clear 1; expect signal M1 stop")
    run("lunca", "do SHUNT M4 Y1; wait 6; occupy 4; expect signal M4 shunt; clear 4; expect signal M4 stop")


def test_signal_3_an_occupation_that_is_not_the_movement_drops_a_shunting_signal():
    run("campia", "do SHUNT M1 XIII; expect signal M1 shunt; occupy 1; expect signal M1 stop")
    run(
        "campia",
        "occupy 011; do SHUNT M1 X4; wait 6; occupy 1; expect signal M1 shunt; occupy 13; expect signal M1 stop",
    )
    run("campia", f"{SHUNTING}; fail point 7; expect signal M1 stop")


def test_signal_4_the_aspect_gives_the_routes_speed_and_announces_a_lower_one():
    run("campia", "do ROUTE XIII BLAYF; do ROUTE X XIII; expect signal XIII V; expect signal X V")
    run(
        "campia",
        "orient BLAY out; do ROUTE XIII BLAY; do ROUTE X XIII; wait 9; expect signal XIII 3V; expect signal X Vc3",
    )
    run("lunca", "do ROUTE X1 BLAY; do ROUTE X X1; wait 9; expect signal X 3V; do TSLO X1; expect signal X 3G")


def test_signal_4_both_digits_show_together():
    fast = edited("lunca", ("minus: 1C, length: 120", "minus: 1C, length: 120, speed: 85"))
    run(fast, "do ROUTE X1 BLAY; do ROUTE X X1; wait 9; expect signal X 8Vc3")


def test_signal_4_a_shunting_aspect_ahead_is_stop_for_a_train():
    run("lunca", "do SHUNT XII 022; do ROUTE X XII; expect signal XII Aa; expect signal X G")


def test_signal_4_stop_is_red_or_blue():
    signals = run("lunca", "").snapshot()["signals"]
    assert (signals["X"]["lit"], signals["M1"]["lit"]) == (["red"], ["blue"])


def test_signal_8_bsl_puts_and_holds_a_signal_at_stop():
    run(
        "lunca",
        f"{ARRIVING}; do BSL X; expect signal X stop; do DSL X; expect signal X stop; do TSLO X; "
        "refuse RSLL X because RSLL-2",
    )
    run("lunca", "do BSL X; do ROUTE X XII; expect signal X stop; expect point 1 locked; do DSL X; expect signal X G")
    run("lunca", "expect signal BL1 V; do BSL BL1; expect signal BL1 stop")


def lit_by_cycle(bench, signal, cycles):
    seen = []
    for _ in range(cycles):
        bench.wait(100)
        seen.append(sorted(bench.snapshot()["signals"][signal]["lit"]))
    return [each for before, each in zip([None, *seen], seen, strict=False) if each != before]


def test_signal_9_the_digit_is_proved_before_the_main_lamp_lights():
    bench = run("lunca", "do ROUTE X X1")
    assert lit_by_cycle(bench, "X", 40) == [["red"], ["red", "speed-3"], ["speed-3", "yellow"]]


def test_signal_9_a_lamp_has_half_a_second_to_prove():
    bench = run("lunca", "fail lamp X yellow")
    bench.command("ROUTE X XII")
    assert lit_by_cycle(bench, "X", 5) == [[]]
    assert lit_by_cycle(bench, "X", 1) == [["red"]]


def test_signal_9_a_change_ahead_does_not_drop_the_signal_in_rear():
    bench = run("lunca", "do ROUTE XII BLAY; do ROUTE X XII; expect signal X V")
    bench.command("TSLO XII")
    assert lit_by_cycle(bench, "X", 20) == [["yellow"]]


def test_signal_9_a_failed_lamp_counts_as_failed_until_the_signal_next_clears():
    bench = run("lunca", "do ROUTE XII BLAY; fail lamp XII green; repair lamp XII green; wait 20; expect signal XII G")
    assert "failed green lamp" in alarms(bench)
    go_on(bench, "do TSLO XII; do RSLL XII; expect signal XII V")
    assert not alarms(bench)


@pytest.mark.parametrize(("route", "signal", "aspect"), [("ROUTE X XII", "X", "G"), ("SHUNT M1 XII", "M1", "shunt")])
@pytest.mark.parametrize("everything", [False, True])
def test_rsll_1_clears_a_signal_that_tslo_put_to_stop(route, signal, aspect, everything):
    stop = f"do TSLO {'ALL' if everything else signal}; wait 30; expect signal {signal} stop"
    run("lunca", f"do {route}; {stop}; do RSLL {signal}; expect signal {signal} {aspect}; {stop}")


def test_tslo_holds_a_signal_that_has_not_cleared_yet_but_not_the_next_route():
    run("lunca", "do ROUTE X X1; do TSLO X; wait 9; expect signal X stop; do RSLL X; expect signal X 3G")
    run("lunca", f"do TSLO X; {ARRIVING}; do TSLO X; do CANCEL X; {ARRIVING}")


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ("do TSLO X; fail point 1", "do not hold"),
        ("do TSLO X; do BSL X", "is blocked"),
        ("", "no TSLO"),
        ("fail point 1; repair point 1; do TSLO X", "no TSLO"),
        ("do TSLO X; fail point 1; repair point 1", "was lost since the TSLO"),
        ("do TSLO X; do DFP X", "DFP timer"),
    ],
)
def test_rsll_2_each_cause_refuses(steps, cause):
    bench = run("lunca", f"{ARRIVING}; {steps}; refuse RSLL X because RSLL-2")
    assert cause in str(bench.command("RSLL X"))


def test_rsll_2_a_block_that_is_lifted_again_is_no_lost_condition():
    run("lunca", f"{ARRIVING}; do TSLO X; do BSL X; do DSL X; expect signal X stop; do RSLL X; expect signal X G")


@pytest.mark.parametrize("way", ["in", "none"])
def test_block_1_an_exit_route_needs_the_line_oriented_out_and_an_entry_route_nothing(way):
    run(
        "lunca",
        f"orient BLAY {way}; refuse ROUTE XII BLAY because BLOCK-1; refuse FORCE XII BLAY because BLOCK-1; "
        "do ROUTE Y YII; expect signal Y G",
    )


def test_block_1_the_exit_signal_follows_1ad_and_2ad():
    run(
        "lunca",
        "occupy Y1AD Y2AD; do ROUTE XII BLAY; expect signal XII stop; clear Y1AD; expect signal XII stop; "
        "clear Y2AD; expect signal XII V",
    )


def test_block_1_without_a_block_the_line_needs_no_orientation():
    plain = edited("lunca", ("block: BLA}", "block: none}"))
    run(
        plain,
        "orient BLAY none; do ROUTE XII BLAY; expect signal XII V; occupy Y1AD; expect signal XII stop",
    )


def test_block_3_block_signals_follow_the_orientation_the_track_and_the_next_signal():
    run(
        "lunca",
        f"""orient BLAX in; expect signal BL1 stop; expect signal PrX G; {ARRIVING}; expect signal PrX V
        {drive("X1AD", "011")}; expect signal PrX G; occupy X1AD; expect signal PrX stop""",
    )


def test_signal_3_out_of_uncontrolled_track_onto_its_destination_a_signal_drops_as_the_movement_enters():
    run(
        "scissors",
        "do SHUNT M11 6T; expect signal M11 shunt; occupy 6T; expect signal M11 stop; expect section 6T free",
    )
