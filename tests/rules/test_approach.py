"""ROUTE-7: the sections in which a train makes the locking total."""

import pytest

from tests.rules.helpers import run, with_line

ENTRY = "orient BLAX in; do ROUTE X XA"


def is_total(station, routes, signal, section):
    bench = run(station, f"{routes}; wait 30; expect signal {signal} proceed; occupy {section}; wait 2")
    answer = bench.command(f"CANCEL {signal}")
    assert {reason.rule for reason in answer.reasons} <= {"ROUTE-8"}
    return bool(answer.reasons)


@pytest.mark.parametrize("section", ["5CA", "15", "5CB"])
@pytest.mark.parametrize(("route", "signal"), [("X5 BLAYF", "X5"), ("Y5 BLAXF", "Y5")])
def test_route_7_all_of_a_running_track_is_in_the_approach_with_its_middle_point(route, signal, section):
    assert is_total("campia", f"do ROUTE {route}", signal, section)


def test_route_7_a_shunting_route_has_the_whole_running_track_as_its_approach_too():
    run("campia", "occupy 5CA; do SHUNT X5 024; wait 30; expect signal X5 shunt; refuse CANCEL X5 because ROUTE-8")


def test_route_7_it_stays_total_when_the_far_half_is_clear_again():
    run("campia", "do ROUTE X5 BLAYF; wait 30; occupy 5CA; clear 5CA; wait 5; refuse CANCEL X5 because ROUTE-8")


def test_route_7_a_train_on_the_far_half_of_a_signal_that_never_cleared_leaves_it_preliminary():
    run("campia", "occupy 5CA; do BSL X5; do ROUTE X5 BLAYF; wait 30; do CANCEL X5")


@pytest.mark.parametrize(
    ("route", "signal", "section", "total"),
    [("YI BLAX", "YI", "IC", True), ("XI BLAY", "XI", "IC", True), ("XI BLAY", "XI", "IB", False)],
)
def test_route_7_the_approach_ends_at_the_previous_signal_of_that_direction(route, signal, section, total):
    assert is_total("triaj", f"do ROUTE {route}", signal, section) is total


def test_route_7_a_train_that_was_shown_a_better_aspect_for_it_further_back_makes_it_total():
    assert is_total("triaj", "do ROUTE XA XB; do ROUTE XB XI; do ROUTE XI BLAY", "XI", "IA")


@pytest.mark.parametrize(
    ("lengths", "signals", "last"),
    [
        ([1300, 1300, 1300], [], 2),
        ([200, 200, 200, 200, 1300], [], 4),
        ([1300, 1300, 1300], ["P X2AD X1AD"], 2),
        ([700, 700, 700, 700], ["P X4AD X3AD"], 3),
        ([700, 700, 700, 700], ["P X4AD X3AD worked: elsewhere"], 3),
        ([200, 200, 700, 700, 700], ["P1 X3AD X2AD", "P2 X5AD X4AD"], 4),
    ],
)
def test_route_7_on_a_line_it_reaches_as_far_as_a_train_cannot_stop_in_time(lengths, signals, last):
    station = with_line("X", lengths, *signals, block="BLA")
    totals = [is_total(station, ENTRY, "X", f"X{n}AD") for n in range(1, len(lengths) + 1)]
    assert totals == [n <= last for n in range(1, len(lengths) + 1)]


def test_route_7_a_longer_braking_distance_lengthens_the_approach():
    assert is_total(with_line("X", [700, 700, 700], block="BLA", settings="braking: {120: 1500}"), ENTRY, "X", "X3AD")
