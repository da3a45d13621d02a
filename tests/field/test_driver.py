"""The driver knows only what he has passed and what he can see, and brakes as BRAKE-1 says."""

import pytest

from controller.station.braking import braking_m
from hil.field import Mishap
from tests.field.rig import Rig
from tests.rules.helpers import edited

AN_HOUR_MS = 3_600_000
TABLE = "name: Lunca\nsettings: {braking: {40: 100, 80: 500, 120: 950}}"
FOREIGN = (
    "  BL1:",
    "  F1: {kind: block, from: Y1AD, to: Y2AD, worked: elsewhere}\n"
    "  F2: {kind: block, from: Y2AD, to: Y1AD, worked: elsewhere}\n  BL1:",
)


def toward_xi(at_xa, station="triaj"):
    """XB stands 200 m before XI, which is at stop."""
    rig = Rig(station)
    for signal, lamp in (("X", "green"), ("XA", at_xa), ("XB", "yellow")):
        rig.show(signal, lamp)
    rig.add_train("R", line="BLAX")
    return rig


@pytest.mark.parametrize(("at_xa", "mishaps"), [("yellow", []), ("green", [(Mishap.PASSED_AT_STOP, "XI")])])
def test_too_short_a_warning_ends_in_an_accident(at_xa, mishaps):
    rig = toward_xi(at_xa)
    rig.advance(AN_HOUR_MS)
    assert (rig.mishaps(), list(rig.overruns)) == (mishaps, [])


def test_it_is_none_if_the_signal_was_clear_when_he_was_told_so():
    rig = toward_xi("green")
    rig.show("XI", "green")
    rig.run_until(lambda: "IB" in rig.occupied())
    rig.show("XI")
    rig.advance(AN_HOUR_MS)
    assert (rig.mishaps(), [(each.kind, each.place) for each in rig.overruns]) == ([], [(Mishap.OVERRUN, "XI")])


def test_after_yellow_he_brakes_until_he_sees_better():
    rig = Rig()
    rig.show("Y", "yellow")
    rig.show("YII", "yellow")
    train = rig.add_train("R", line="BLAY")
    speeds = []
    rig.run_until(lambda: speeds.append(rig.trains["R"].speed_kmh) or "1" in train.sections)
    assert min(speeds) == pytest.approx((2 * 0.8 * 195) ** 0.5 * 3.6, abs=0.5)
    assert speeds[-1] > 80


def test_a_driver_who_has_stood_no_longer_trusts_what_he_was_told():
    rig = Rig()
    rig.show("PrX", "green")
    rig.show("X", "yellow")
    rig.add_train("R", line="BLAX")
    rig.run_until(lambda: "X1AD" in rig.occupied())
    rig.hold_train("R")
    rig.advance(AN_HOUR_MS)
    rig.show("X")
    rig.start_train("R")
    rig.advance(AN_HOUR_MS)
    assert (rig.occupied(), rig.mishaps(), list(rig.overruns)) == ({"X1AD"}, [], [])


@pytest.mark.parametrize(("at_prx", "mishaps"), [("yellow", []), ("green", [(Mishap.TOO_FAST, "1")])])
def test_a_lower_speed_that_nothing_announced_is_too_fast_over_the_point(at_prx, mishaps):
    rig = Rig()
    rig.throw("1", "minus")
    rig.show("PrX", at_prx)
    rig.show("X", "yellow", "speed-3")
    rig.add_train("R", line="BLAX")
    rig.advance(AN_HOUR_MS)
    assert rig.mishaps() == mishaps


@pytest.mark.parametrize(
    ("edit", "stop_m"),
    [
        (("name: Lunca", "name: Lunca"), 694.4),
        (("Y2AD: {ends: [Y1AD],", "Y2AD: {ends: [Y1AD], gradient: 20,"), 920.1),  # it falls toward the station
        (("Y2AD: {ends: [Y1AD],", "Y2AD: {ends: [Y1AD], gradient: -20,"), 557.7),
        (("name: Lunca", "name: Lunca\nsettings: {deceleration_mps2: 0.5}"), 1111.1),
        (("name: Lunca", TABLE), 950),
    ],
)
def test_a_train_stops_in_the_braking_distance(edit, stop_m):
    """BRAKE-1"""
    rig = Rig(edited("lunca", edit))
    train = rig.add_train("R", line="BLAY")
    rig.hold_train("R")
    rig.advance(AN_HOUR_MS)
    assert train.head_m == pytest.approx(stop_m, abs=0.1)


def test_between_two_rows_of_a_table_no_train_needs_more_than_the_controller_allows():
    rig = Rig(edited("lunca", ("name: Lunca", TABLE)))
    needs = [(rig.ground.brakes.distance_m(kmh / 3.6), braking_m(rig.plan.station, kmh)) for kmh in range(5, 121, 5)]
    assert all(0 < real_m <= allowed_m + 1e-6 for real_m, allowed_m in needs)


@pytest.mark.parametrize("edit", [("name: Lunca", TABLE), ("[022, Y2AD],", "[022, Y2AD], gradient: 35,")])
def test_he_allows_for_the_table_and_the_gradient(edit):
    rig = Rig(edited("lunca", edit))
    rig.add_train("R", line="BLAY")
    rig.advance(AN_HOUR_MS)
    assert (rig.snapshot()["trains"]["R"]["to_go_m"], rig.occupied()) == (5, {"Y1AD"})


def test_a_signal_that_other_equipment_works_is_at_stop_while_its_section_is_occupied():
    """BLOCK-1"""
    rig = Rig(edited("lunca", FOREIGN))
    rig.add_train("A", line="BLAY")
    rig.add_train("B", line="BLAY")
    rig.advance(AN_HOUR_MS)
    assert [train.sections for train in rig.trains.values()] == [["Y1AD"], ["Y2AD"]]
    rig.remove_train("A")
    rig.advance(AN_HOUR_MS)
    assert (rig.occupied(), rig.mishaps(), list(rig.overruns)) == ({"Y1AD"}, [], [])


def past_a_tight_joint(foul):
    rig = Rig(edited("lunca", ("minus: 1C, length: 120}", f"minus: 1C, length: 120, foul: [{foul}]}}")))
    rig.add_train("A", track="1C", toward="1")
    return rig


@pytest.mark.parametrize(("foul", "mishaps"), [("minus", [(Mishap.CONTACT, "1")]), ("plus", [])])
def test_a_vehicle_at_a_joint_without_clearance_is_struck(foul, mishaps):
    rig = past_a_tight_joint(foul)
    rig.show("YII", "yellow")
    rig.add_train("B", track="IIC", toward="1")
    rig.advance(AN_HOUR_MS)
    assert rig.mishaps() == mishaps


def test_shunting_stops_short_of_it():
    rig = past_a_tight_joint("minus")
    rig.show("M1", "white")
    rig.add_train("B", track="011", toward="1", shunting=True, length_m=20)
    rig.advance(AN_HOUR_MS)
    assert (rig.mishaps(), rig.trains["B"].sections) == ([], ["011"])


def test_a_train_that_draws_up_to_the_joint_strikes_what_is_on_the_point():
    rig = past_a_tight_joint("minus")
    rig.reverse_train("A")
    rig.advance(AN_HOUR_MS)
    rig.show("M1", "white")
    rig.add_train("B", track="011", toward="1", shunting=True, length_m=20)
    rig.run_until(lambda: rig.trains["B"].sections == ["1"])
    rig.hold_train("B")
    rig.reverse_train("A")
    rig.advance(AN_HOUR_MS)
    assert rig.mishaps() == [(Mishap.CONTACT, "1C")]


def trespassing():
    rig = Rig()
    rig.excuse_overruns()
    rig.add_train("A", track="1C", toward="1")
    rig.overrun_train("A")
    rig.advance(20_000)
    return rig


def test_what_a_trespasser_runs_into_can_be_excused():
    rig = trespassing()
    assert (rig.mishaps(), [each.kind for each in rig.excused]) == ([], [Mishap.RUN_THROUGH])


def test_a_point_that_starts_under_him_is_not():
    rig = trespassing()
    rig.throw("1", "plus")
    assert rig.mishaps() == [(Mishap.MOVED_UNDER_TRAIN, "1")]


def test_nor_is_a_train_that_is_signalled_to_where_he_stands():
    rig = trespassing()
    rig.show("X", "yellow", "speed-3")
    rig.add_train("B", track="X1AD", toward="011")
    rig.advance(AN_HOUR_MS)
    assert rig.mishaps() == [(Mishap.HEAD_ON, "1")]


@pytest.mark.parametrize(
    ("shown", "dark", "stray", "trespass"),
    [((), None, "white-flashing", "Y1"), ((), "red", "green", "Y1"), (("yellow",), None, "speed-3", None)],
)
def test_a_stray_lamp_makes_a_trespasser_only_if_it_allows_more(shown, dark, stray, trespass):
    rig = Rig()
    rig.throw("1", "minus")
    rig.show("Y1", *shown)
    if dark:
        rig.fail_lamp("Y1", dark)
    rig.light_lamp("Y1", stray)
    train = rig.add_train("R", track="1C", toward="1")
    rig.run_until(lambda: "1" in rig.occupied())
    assert train.trespass == trespass
