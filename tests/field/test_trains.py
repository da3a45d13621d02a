"""Trains obey the lamps and follow the blades, and the field judges them by its own physics."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from controller.station.errors import BadInput
from hil.field import Mishap
from tests.field.rig import CROSSING, Rig

AN_HOUR_MS = 3_600_000


def through_lunca():
    rig = Rig()
    for signal in ("Y", "YII", "BL1"):
        rig.show(signal, "green")
    return rig


def test_a_train_stops_short_of_a_red_signal_and_goes_on_when_it_clears():
    rig = Rig()
    train = rig.add_train("R", line="BLAY")
    rig.advance(AN_HOUR_MS)
    assert (rig.occupied(), rig.snapshot()["trains"]["R"]["to_go_m"], rig.idle_ms) == ({"Y1AD"}, 5, None)
    rig.show("Y", "yellow")
    rig.advance(AN_HOUR_MS)
    assert (rig.occupied(), train.speed_mps, rig.accidents) == ({"IIC"}, 0, [])


def test_a_train_runs_through_in_the_time_that_its_speed_and_length_give():
    rig = through_lunca()
    rig.add_train("R", line="BLAY", speed_kmh=72, length_m=310)
    length_m = 4 * 1300 + 2 * 250 + 2 * 120 + 750
    rig.advance((length_m + 310) * 50 - 1)
    assert rig.occupied() == {"X2AD"}
    rig.advance(2)
    assert (rig.occupied(), dict(rig.trains), rig.snapshot()["left"]) == (set(), {}, 1)


def test_a_train_follows_the_blades_at_the_speed_of_the_digit():
    rig = Rig()
    rig.throw("2", "minus")
    rig.throw("4", "minus")
    rig.show("Y", "yellow", "speed-3")
    rig.add_train("R", line="BLAY")
    rig.run_until(lambda: "022" in rig.occupied())
    assert rig.trains["R"].speed_kmh == pytest.approx(30)
    rig.show("Y")
    rig.run_until(lambda: "1C" in rig.occupied())
    assert (rig.trains["R"].sections, rig.trains["R"].speed_kmh) == (["1C", "4", "2", "022"], pytest.approx(30))


def test_a_digit_holds_until_the_whole_train_is_on_the_open_line():
    rig = Rig()
    rig.throw("2", "minus")
    rig.throw("4", "minus")
    rig.show("X1", "green", "speed-3")
    rig.add_train("R", track="1C", toward="4")
    rig.run_until(lambda: rig.occupied() == {"Y1AD"})
    assert rig.trains["R"].speed_kmh == pytest.approx(30, abs=0.5)
    rig.advance(10_000)
    assert rig.trains["R"].speed_kmh > 50


def test_shunting_needs_white_at_every_signal_and_stops_inside_the_entry_signal():
    rig = Rig()
    rig.add_train("L", track="IIC", toward="1", shunting=True, length_m=20)
    rig.show("YII", "green")
    rig.advance(AN_HOUR_MS)
    assert rig.occupied() == {"IIC"}
    rig.show("YII", "white")
    rig.advance(AN_HOUR_MS)
    assert rig.occupied() == {"011"}
    rig.reverse_train("L")
    rig.throw("1", "minus")
    rig.advance(AN_HOUR_MS)
    assert rig.occupied() == {"011"}
    rig.show("M1", "white")
    rig.advance(AN_HOUR_MS)
    assert (rig.occupied(), rig.accidents) == ({"1C"}, [])


def test_a_train_does_not_take_white_for_proceed():
    rig = Rig()
    rig.add_train("R", track="IIC", toward="1")
    rig.show("YII", "white")
    rig.advance(AN_HOUR_MS)
    assert rig.occupied() == {"IIC"}


def test_shunting_passes_a_lowered_derailer_and_stops_before_the_buffer():
    rig = Rig()
    rig.throw("S1", "minus")
    rig.show("X1", "white")
    rig.add_train("L", track="1C", toward="4", shunting=True, length_m=20)
    rig.advance(AN_HOUR_MS)
    seen = rig.snapshot()["trains"]["L"]
    assert (seen["element"], seen["to_go_m"], rig.occupied(), rig.accidents) == ("3T", 5, set(), [])


def test_two_shunting_movements_onto_one_track_stop_short_of_each_other():
    rig = Rig()
    rig.show("M1", "white")
    rig.show("M2", "white")
    rig.add_train("A", track="011", toward="1", shunting=True, length_m=50)
    rig.advance(20_000)
    rig.add_train("B", track="022", toward="2", shunting=True, length_m=50)
    rig.advance(AN_HOUR_MS)
    gap_m = sum(train["to_go_m"] for train in rig.snapshot()["trains"].values()) - 750
    assert (rig.occupied(), rig.accidents, rig.idle_ms) == ({"IIC"}, [], None)
    assert 4 < gap_m < 8


def test_the_next_train_waits_outside_until_the_way_to_its_first_signal_is_clear():
    rig = Rig()
    rig.add_train("A", line="BLAY")
    rig.add_train("B", line="BLAY")
    rig.advance(AN_HOUR_MS)
    assert rig.waiting == ["B"]
    rig.show("Y", "yellow")
    rig.run_until(lambda: not rig.waiting)
    assert "Y1AD" not in rig.occupied()


def test_a_held_train_stands_and_only_then_can_reverse():
    rig = through_lunca()
    rig.add_train("R", line="BLAY")
    rig.advance(10_000)
    rig.hold_train("R")
    with pytest.raises(BadInput, match="only while it stands"):
        rig.reverse_train("R")
    rig.advance(AN_HOUR_MS)
    assert rig.occupied() == {"Y2AD"}
    rig.reverse_train("R")
    rig.start_train("R")
    rig.run_until(lambda: not rig.trains)
    assert rig.occupied() == set()


def test_clearing_a_section_by_hand_does_not_hide_a_train():
    rig = Rig()
    rig.add_train("R", track="IIC", toward="2")
    rig.clear("IIC")
    assert rig.occupied() == {"IIC"}
    rig.remove_train("R")
    assert rig.occupied() == set()


@pytest.mark.parametrize(("toward", "kind"), [("2", Mishap.HEAD_ON), ("1", Mishap.REAR)])
def test_a_train_signalled_onto_an_occupied_track_collides(toward, kind):
    rig = Rig()
    rig.add_train("A", track="IIC", toward=toward)
    rig.show("Y", "yellow")
    rig.add_train("B", line="BLAY")
    rig.advance(AN_HOUR_MS)
    assert rig.mishaps() == [(kind, "IIC")]
    assert rig.accidents[0].trains == ("B", "A")


@pytest.mark.parametrize(("delay_ms", "mishaps"), [(5000, [(Mishap.SIDE_ON, "D")]), (40_000, [])])
def test_two_trains_on_a_diamond_at_once_collide_side_on(delay_ms, mishaps):
    rig = Rig(CROSSING)
    rig.add_train("A", track="W", toward="D")
    rig.advance(delay_ms)
    rig.add_train("B", track="N", toward="D")
    rig.advance(AN_HOUR_MS)
    assert rig.mishaps() == mishaps


def test_two_trains_from_both_legs_of_a_point_collide_side_on():
    rig = Rig()
    rig.add_train("A", track="IIC", toward="1")
    rig.add_train("B", track="1C", toward="1")
    rig.show("YII", "green")
    rig.advance(8000)
    rig.show("Y1", "green")
    rig.advance(AN_HOUR_MS)
    assert rig.mishaps() == [(Mishap.SIDE_ON, "1")]


def test_a_point_that_moves_under_a_train_is_reported_but_not_under_a_false_occupation():
    rig = through_lunca()
    rig.occupy("4")
    rig.throw("4", "minus")
    rig.add_train("R", line="BLAY")
    rig.run_until(lambda: "2" in rig.occupied())
    rig.feed("point", "2", "plus")
    assert rig.accidents == []
    rig.throw("2", "minus")
    assert rig.mishaps() == [(Mishap.MOVED_UNDER_TRAIN, "2")]


def test_trailing_from_the_wrong_leg_forces_the_blades():
    rig = Rig()
    rig.show("Y1", "yellow", "speed-3")
    rig.add_train("R", track="1C", toward="1")
    rig.advance(AN_HOUR_MS)
    assert (rig.mishaps(), rig.closed("point", "1")) == ([(Mishap.RUN_THROUGH, "1")], {"minus"})


def test_a_derailer_on_the_rail_derails():
    rig = Rig()
    rig.show("M4", "white")
    rig.add_train("L", track="3T", toward="S1", shunting=True, length_m=20)
    rig.advance(AN_HOUR_MS)
    assert (rig.mishaps(), rig.occupied()) == ([(Mishap.DERAILMENT, "S1")], {"4"})


def test_a_point_in_mid_stroke_derails():
    rig = through_lunca()
    rig.feed("point", "2", "minus")
    rig.advance(1000)
    rig.feed("point", "2")
    rig.add_train("R", line="BLAY")
    rig.advance(AN_HOUR_MS)
    assert rig.mishaps() == [(Mishap.DERAILMENT, "2")]


def test_a_runaway_passes_a_signal_at_stop():
    rig = through_lunca()
    rig.show("Y")
    rig.add_train("R", line="BLAY", heeds_signals=False)
    rig.advance(AN_HOUR_MS)
    assert rig.mishaps() == [(Mishap.PASSED_AT_STOP, "Y")]


@pytest.mark.parametrize(("before_m", "overruns"), [(710, []), (680, ["Y"])])
def test_a_signal_that_drops_once_its_distant_is_passed_is_recorded_and_is_no_accident(before_m, overruns):
    """From 120 km/h at 0.8 m/s² a train needs 694 m."""
    rig = through_lunca()
    train = rig.add_train("R", line="BLAY")
    rig.advance((2600 - before_m) * 30)
    rig.show("Y")
    rig.advance(AN_HOUR_MS)
    assert ([overrun.place for overrun in rig.overruns], rig.accidents, train.speed_mps) == (overruns, [], 0)


def history(step_of):
    rig = through_lunca()
    rig.show("YII")
    rig.add_train("R", line="BLAY", length_m=333, speed_kmh=97)
    changes, steps = {}, 0
    while rig.now_ms < 300_000:
        rig.advance(step_of(rig))
        changes.setdefault(rig.inputs(), rig.now_ms)
        steps += 1
    return list(changes.items())[1:], steps


def test_jumping_by_the_idle_time_misses_no_change():
    stepped, _ = history(lambda rig: 10)
    jumped, steps = history(lambda rig: 300_000 if rig.idle_ms is None else max(10, rig.idle_ms // 10 * 10))
    assert jumped == stepped
    assert len(stepped) > 5
    assert steps < 50


SIGNALS = ("Y", "YII", "XII", "X1", "Y1", "M1", "M2", "M4", "PrX", "X", "BL1")
MOVES = st.one_of(
    st.tuples(st.just("show"), st.sampled_from(SIGNALS), st.booleans()),
    st.tuples(st.just("throw"), st.sampled_from(["1", "2", "4", "S1"]), st.sampled_from(["plus", "minus"])),
    st.tuples(st.just("enter"), st.sampled_from(["BLAX", "BLAY"]), st.integers(10, 900)),
    st.tuples(st.just("reverse"), st.integers(0, 3), st.booleans()),
)


def make(rig, number, verb, name, how):
    if verb == "show":
        rig.show(name, *(["white" if name.startswith("M") else "yellow"] if how else []))
    elif verb == "throw":
        rig.feed("point", name, how)
    elif verb == "enter":
        rig.add_train(f"R{number}", line=name, length_m=how)
    elif standing := [train for train in rig.trains.values() if train.speed_mps == 0]:
        rig.reverse_train(standing[name % len(standing)].name, shunting=how)


@settings(max_examples=150, deadline=None, database=None)
@given(st.lists(st.tuples(MOVES, st.integers(0, 120_000)), min_size=10, max_size=40))
def test_whatever_is_done_trains_stay_whole_and_track_circuits_show_them(moves):
    rig = Rig()
    for number, (move, ms) in enumerate(moves):
        make(rig, number, *move)
        rig.advance(ms)
        trains = rig.trains.values()
        assert rig.occupied() == {section for train in trains for section in train.sections}
        assert all(0 <= train.speed_kmh <= 120.001 for train in trains)
        assert Mishap.PASSED_AT_STOP not in dict(rig.mishaps())


def test_a_shunting_movement_follows_a_slower_one_without_touching_it():
    rig = Rig()
    rig.show("M1", "white")
    rig.add_train("A", track="011", toward="1", shunting=True, length_m=50, speed_kmh=5)
    rig.run_until(lambda: "011" not in rig.occupied())
    rig.add_train("B", track="011", toward="1", shunting=True, length_m=50)
    rig.advance(10_000)
    assert not rig.trains["B"].is_moving  # one aspect serves one movement
    rig.show("M1")
    rig.show("M1", "white")
    rig.advance(AN_HOUR_MS)
    a, b = rig.snapshot()["trains"].values()
    assert (rig.occupied(), rig.accidents) == ({"IIC"}, [])
    assert b["to_go_m"] - a["to_go_m"] == pytest.approx(55, abs=1)
