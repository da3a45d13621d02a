"""BILC, RAS and reminders."""

import pytest

from tests.rules.helpers import drive, go_on, run

THROUGH = "do ROUTE X XIII; do ROUTE XIII BLAYF"
ON = f"{THROUGH}; do RAS X"
TRAIN = f"{drive('X1AD', '011', '1', '7-11', 'IIIC', '10', '4-6', '024', 'YF1AD', 'YF2AD')}; clear YF2AD"


def test_bilc_1_a_closed_line_takes_no_exit_route():
    run(
        "lunca",
        """refuse DILC BLAX because BILC-1; do ROUTE YII BLAX; refuse BILC BLAX because BILC-1; do CANCEL YII
        do BILC BLAX; refuse BILC BLAX because CMD-4; refuse ROUTE YII BLAX because BILC-1
        refuse FORCE Y1 BLAX because BILC-1; do ROUTE X XII; do ROUTE XII BLAY
        restart; do BILC BLAY; wait 180; do RESUME; refuse ROUTE YII BLAX because BILC-1; do DILC BLAX
        do ROUTE YII BLAX""",
    )


def test_ras_1_the_routes_stay_locked_and_the_signals_clear_again_train_after_train():
    run(
        "campia",
        f"{ON}; {TRAIN}; wait 200; expect signal X V; expect point 1 locked; {TRAIN}; expect signal X V; "
        "expect signal XIII V",
    )


def test_ras_1_real_trains_follow_one_another():
    run(
        "campia",
        f"{ON}; train A from BLAX; wait 30; train B from BLAX; wait 600; expect train A gone; "
        "expect train B gone; expect signal X V",
    )


@pytest.mark.parametrize(
    ("steps", "signal"),
    [
        ("do ROUTE X XIII", "X"),
        ("do ROUTE XIII BLAYF", "X"),
        ("do FORCE X XIII; do ROUTE XIII BLAYF", "X"),
        ("do ROUTE X XIII; do FORCE XIII BLAYF", "X"),
        ("do ROUTE X4 BLAYF; do ROUTE X X4; wait 5", "X"),
        (f"{THROUGH}; do TSLO XIII", "X"),
        (f"{THROUGH}; fail point 7; repair point 7", "X"),
        (THROUGH, "XIII"),
        ("do ROUTE XF XII", "XF"),
    ],
)
def test_ras_1_it_needs_both_routes_of_a_through_track_set_by_route(steps, signal):
    run("campia", f"{steps}; refuse RAS {signal} because RAS-1")


def test_ras_1_a_single_line_has_none_and_stop_is_absolute():
    run("lunca", "do ROUTE X XII; do ROUTE XII BLAY; refuse RAS X because RAS-1")
    run("campia", f"{ON}; {drive('X1AD', '011')}; refuse CH1 X because RAS-1")


def test_ras_1_after_dras_the_next_train_releases_the_routes():
    run(
        "campia",
        f"refuse DRAS X because CMD-4; {ON}; refuse RAS X because CMD-4; {TRAIN}; do DRAS X; expect signal X V; "
        f"{TRAIN}; expect section 1 free; expect section 024 free",
    )


@pytest.mark.parametrize(
    "loss",
    [
        "fail point 7; repair point 7",
        "fail point 5; repair point 5",
        "fail point 4; repair point 4",
        "occupy 7-11; clear 7-11",
        "occupy YF1AD; clear YF1AD",
        "occupy X1AD; occupy 011; clear X1AD; clear 011",
        "do TSLO XIII; do RSLL XIII",
        "do BSL X; do DSL X",
        "light lamp XIII yellow; repair lamp XIII yellow",
        "do REMIND 024 catenary",
        "do CANCEL XIII",
    ],
)
def test_ras_2_any_other_loss_ends_it(loss):
    bench = run("campia", ON)
    assert "automatic" in bench.status()["signals"]["X"]
    go_on(bench, f"{loss}; refuse DRAS X because CMD-4")


def test_ras_2_a_loss_behind_a_train_ends_it_and_the_signal_stays_at_stop():
    run(
        "campia",
        f"{ON}; {drive('X1AD', '011', '1')}; fail point 3; repair point 3; refuse DRAS X; "
        f"{drive('1', '7-11', 'IIIC')}; expect section 1 free; expect signal X stop",
    )


def test_ras_2_a_train_that_passes_a_signal_at_stop_ends_it():
    run("campia", f"{ON}; {drive('X1AD', '011', '1', '7-11')}; {drive('X1AD', '011')}; refuse DRAS X")


@pytest.mark.parametrize("kind", ["block", "catenary"])
def test_route_12_a_route_over_a_reminder_needs_force_and_its_signal_then_clears(kind):
    run(
        "lunca",
        f"""do REMIND IIC {kind}; refuse ROUTE X XII because ROUTE-12; refuse SHUNT M1 XII because ROUTE-12
        refuse SHUNT M1 022 because ROUTE-12; do FORCE SHUNT M1 XII; expect signal M1 shunt; do CANCEL M1
        do FORCE X XII; expect signal X G; do CANCEL X; do FORGET IIC; do ROUTE X XII""",
    )


def test_route_12_caution_bars_nothing_and_a_reminder_on_the_line_bars_the_exit():
    run("lunca", "do REMIND IIC caution; do ROUTE X XII; do REMIND Y1AD block; refuse ROUTE XII BLAY because ROUTE-12")


def test_route_12_reminders_survive_a_restart_and_are_given_once():
    run(
        "lunca",
        "refuse FORGET 1 because CMD-4; do REMIND 1 block; refuse REMIND 1 block because CMD-4; restart; "
        "do REMIND 1 caution; wait 180; do RESUME; refuse ROUTE X X1 because ROUTE-12",
    )


def test_afbl_6_on_the_line_a_block_reminder_stands_only_on_1ad():
    run("lunca", "refuse REMIND X2AD block because AFBL-6; do REMIND X2AD caution; do REMIND X1AD block")
