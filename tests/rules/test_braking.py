"""The braking distance, and the warnings that start further back. From 120 km/h a train needs 694.4 m."""

import pytest

from controller.station.plan import Terminal
from tests.rules.helpers import edited, go_on, plan_of, run, triaj_track, with_line

UP_TO_XI = "do ROUTE X XA; do ROUTE XA XB; do ROUTE XB XI; wait 5"
THROUGH = f"{UP_TO_XI}; do ROUTE XI BLAY; wait 5"
SLOW_EXIT = triaj_track("022", "length: 250, speed: 40")
#: XB also leads to a track at 40 km/h, so XA has the lamps that announce that speed.
BRANCH = [
    ("ends: [IA, IC]", "ends: [IA, 3]"),
    ("  IC:   {ends: [IB, 2]", "  3C: {ends: [3], length: 700, use: running}\n  IC:   {ends: [3, 2]"),
    ("points:\n", "points:\n  3: {tip: IB, plus: IC, minus: 3C, speed: 40}\n"),
    ("from: IB, to: IC", "from: IB, to: 3"),
]


def triaj(*changes, settings=None, **tracks):
    return edited("triaj", *changes, *(triaj_track(*each) for each in tracks.items()), settings=settings)


def shown(bench, signals="X XA XB"):
    return " ".join(bench.field.aspect(name) for name in signals.split())


@pytest.mark.parametrize(
    ("last_track", "settings", "aspects"),
    [
        ("length: 695", None, "V V G"),
        ("length: 694", None, "V G G"),
        ("length: 930, gradient: -20", None, "V V G"),
        ("length: 910, gradient: -20", None, "V G G"),
        ("length: 570, gradient: 20", None, "V V G"),
        ("length: 550, gradient: 20", None, "V G G"),
        ("length: 200", "deceleration_mps2: 3", "V V G"),
        ("length: 1000", "deceleration_mps2: 0.5", "V G G"),
        ("length: 200", "braking: {120: 200}", "V V G"),
        ("length: 800", "braking: {60: 300, 120: 900}", "V G G"),
        ("length: 800", "braking: {100: 500, 140: 900}", "V G G"),
    ],
)
def test_brake_1_the_distance_follows_from_the_deceleration_and_the_gradient_or_from_the_table(
    last_track, settings, aspects
):
    assert shown(run(triaj(IC=last_track, settings=settings), UP_TO_XI)) == aspects


def test_brake_1_a_gradient_is_read_from_the_first_end_of_its_track():
    rising_backward = triaj(("ends: [IB, 2], length: 200", "ends: [2, IB], length: 750, gradient: 20"))
    assert shown(run(rising_backward, UP_TO_XI)) == "V G G"


def test_brake_2_the_earlier_warning_comes_and_goes_with_the_stop():
    bench = run("triaj", THROUGH)
    assert shown(bench) == "V V V"
    go_on(bench, "do TSLO XI")
    assert shown(bench) == "V G G"
    go_on(bench, "do RSLL XI; wait 3")
    assert shown(bench) == "V V V"


def test_brake_2_a_stop_that_is_far_enough_is_warned_of_once():
    assert shown(run("triaj", "do ROUTE X XA; do ROUTE XA XB; wait 5")) == "V G stop"


@pytest.mark.parametrize(("middle_m", "aspects"), [(494, "G G G"), (495, "V G G")])
def test_brake_2_the_warning_goes_back_until_the_distances_add_up(middle_m, aspects):
    bench = run(triaj(IB=f"length: {middle_m}"), UP_TO_XI)
    assert shown(bench) == aspects
    go_on(bench, "do ROUTE XI BLAY; wait 5")
    assert shown(bench) == "V V V"


@pytest.mark.parametrize(
    ("tracks", "aspects"),
    [
        ({"IC": "length: 200, speed: 60"}, "V Vc6 6G"),
        ({"IC": "length: 200, speed: 70"}, "V G 7G"),
        ({"IB": "length: 700, speed: 60"}, "Vc6 6V G"),
        ({"IB": "length: 700, speed: 70"}, "Vc7 7G G"),
    ],
)
def test_brake_2_a_train_that_passes_the_signal_slowly_needs_less_room(tracks, aspects):
    assert shown(run(triaj(**tracks), UP_TO_XI)) == aspects


@pytest.mark.parametrize(
    ("changes", "settings", "aspects"),
    [
        ([triaj_track("IC", "length: 620")], None, "V V Vc4 4V"),
        ([triaj_track("IC", "length: 610")], None, "V G Vc4 4V"),
        (BRANCH, None, "V Vc4 Vc4 4V"),
        ([], "signalling: two-step", "V G Gc VG"),
        (BRANCH, "signalling: two-step", "V Gc Gc VG"),
    ],
)
def test_brake_2_a_lower_speed_is_announced_further_back_or_by_yellow_for_want_of_lamps(changes, settings, aspects):
    assert shown(run(triaj(SLOW_EXIT, *changes, settings=settings), THROUGH), "X XA XB XI") == aspects


def test_brake_2_two_step_signals_repeat_the_yellow():
    assert shown(run(triaj(settings="signalling: two-step"), UP_TO_XI)) == "V G G"


def test_brake_2_needs_no_new_terminal():
    near, far = plan_of(triaj(SLOW_EXIT)), plan_of(triaj(SLOW_EXIT, IC="length: 2000"))
    assert (near.inputs, near.outputs) == (far.inputs, far.outputs)


def test_brake_2_a_failed_green_that_gives_yellow_does_not_lift_the_warning():
    bench = run(triaj(SLOW_EXIT), f"{THROUGH}; fail lamp XB green; wait 3")
    assert shown(bench, "XA XB") == "G G"


@pytest.mark.parametrize(("first_m", "aspects"), [(100, "G G"), (700, "V G")])
def test_brake_2_a_block_signal_warns_for_an_entry_signal(first_m, aspects):
    line = with_line("X", [1300, 1300], "P X2AD X1AD", block="BLA", changes=[triaj_track("IA", f"length: {first_m}")])
    bench = run(line, "orient BLAX in; do ROUTE X XA; wait 5")
    assert shown(bench, "P X") == aspects
    go_on(bench, "do ROUTE XA XB; wait 5")
    assert shown(bench, "P X") == "V V"


@pytest.mark.parametrize(("first_m", "aspects"), [(300, "G G stop"), (700, "V G stop")])
def test_brake_2_a_block_signal_warns_for_a_block_signal(first_m, aspects):
    line = with_line("X", [first_m, 1300, 1300], "P1 X2AD X1AD", "P2 X3AD X2AD", block="BLA")
    assert shown(run(line, "orient BLAX in; wait 5"), "P2 P1 X") == aspects


@pytest.mark.parametrize(("second_m", "aspect"), [(300, "G"), (700, "V")])
def test_brake_2_an_exit_signal_warns_for_one_that_is_worked_elsewhere(second_m, aspect):
    signals = ("B1 Y1AD Y2AD worked: elsewhere", "B2 Y2AD Y3AD worked: elsewhere")
    line = with_line("Y", [1300, second_m, 1300], *signals, block="BLA")
    assert shown(run(line, "occupy Y3AD; do ROUTE XI BLAY; wait 5"), "XI") == aspect


@pytest.mark.parametrize(("second_m", "aspects"), [(300, "G G stop"), (700, "V G stop")])
def test_brake_2_an_exit_signal_warns_for_a_block_signal(second_m, aspects):
    line = with_line("Y", [1300, second_m, 1300], "B1 Y1AD Y2AD", "B2 Y2AD Y3AD", block="BLA")
    assert shown(run(line, "occupy Y3AD; do ROUTE XI BLAY; wait 5"), "XI B1 B2") == aspects


@pytest.mark.parametrize(("first_m", "told"), [(300, False), (700, True)])
def test_brake_2_the_neighbour_is_not_told_of_proceed_while_the_border_signal_warns_too_late(first_m, told):
    def border_proceed():
        return bool(bench.outputs >> bench.plan.outputs.index(Terminal("line", "BLAX", "border-proceed")) & 1)

    bench = run(with_line("X", [first_m], "P BLAX X1AD", block="BLA"), "orient BLAX in; wait 5; expect signal P G")
    assert border_proceed() is told
    go_on(bench, "do ROUTE X XA; wait 5; expect signal P V")
    assert border_proceed()
