"""Track circuits, point machines and lamps."""

import json

import pytest

from controller.station.errors import BadInput
from hil.field.actions import apply_action
from hil.field.lamps import read_lamps
from tests.field.rig import Rig, plan_of


def test_the_field_begins_clear_at_plus_and_at_stop():
    rig = Rig()
    assert rig.occupied() == set()
    assert rig.closed("point", "1") == rig.closed("point", "S1") == {"plus"}
    assert (rig.closed("signal", "X"), rig.closed("signal", "M1")) == ({"red"}, {"blue"})
    assert rig.idle_ms is None


def test_a_changed_input_keeps_time_from_jumping_until_it_could_be_read():
    rig = Rig()
    rig.occupy("iic")
    assert (rig.occupied(), rig.idle_ms) == ({"IIC"}, 0)
    rig.advance(100)
    assert rig.idle_ms is None


def test_a_point_takes_four_seconds_of_current_and_has_no_detection_meanwhile():
    rig = Rig()
    rig.feed("point", "1", "minus")
    assert rig.closed("point", "1") == set()
    rig.advance(3999)
    assert (rig.closed("point", "1"), rig.idle_ms) == (set(), 1)
    rig.advance(1)
    assert rig.closed("point", "1") == {"minus"}


@pytest.mark.parametrize("current", [(), ("plus", "minus")])
def test_blades_stop_midway_without_current_one_way(current):
    rig = Rig()
    rig.feed("point", "1", "minus")
    rig.advance(3000)
    rig.feed("point", "1", *current)
    rig.advance(60_000)
    assert rig.closed("point", "1") == set()
    rig.feed("point", "1", "minus")
    rig.advance(1000)
    assert rig.closed("point", "1") == {"minus"}


def test_a_failed_point_still_moves_but_reports_nothing():
    rig = Rig()
    rig.fail_point("1")
    rig.throw("1", "minus")
    assert rig.closed("point", "1") == set()
    rig.repair_point("1")
    assert rig.closed("point", "1") == {"minus"}


def test_an_obstructed_point_can_only_go_back():
    rig = Rig()
    rig.obstruct_point("1")
    rig.throw("1", "minus")
    assert (rig.closed("point", "1"), rig.snapshot()["points"]["1"]["blades"]) == (set(), "between")
    rig.throw("1", "plus")
    assert rig.closed("point", "1") == {"plus"}
    rig.repair_point("1")
    rig.throw("1", "minus")
    assert rig.closed("point", "1") == {"minus"}


@pytest.mark.parametrize(
    ("lit", "code"),
    [
        ("yellow", "G"),
        ("yellow speed-3", "3G"),
        ("green speed-10", "10V"),
        ("green-flashing announce-3", "Vc3"),
        ("yellow-flashing", "Gc"),
        ("yellow second-yellow", "GG"),
        ("green second-yellow", "VG"),
        ("white", "Aa"),
        ("red white-flashing", "call-on"),
        *[(lit, "stop") for lit in ("", "red", "speed-3", "second-yellow", "white-flashing", "red green")],
        *[(lit, "stop") for lit in ("green yellow", "blue white", "white green", "green speed-3 speed-8")],
    ],
)
def test_the_driver_reads_the_lit_lamps_and_takes_doubt_for_stop(lit, code):
    """SIGNAL-4, SIGNAL-5"""
    assert read_lamps(set(lit.split())).code == code


def test_the_rig_reads_every_aspect_as_the_controller_means_it():
    plan = plan_of("campia")
    aspects = {aspect for route in plan.routes if route.kind == "train" for aspect in plan.aspects_of(route)}
    assert len(aspects) > 3
    assert all(read_lamps({aspect.main, *aspect.qualifiers}).code == str(aspect) for aspect in aspects)


def test_the_stop_lamp_burns_until_it_is_switched_off():
    """SIGNAL-9"""
    rig = Rig()
    rig.feed("signal", "X", "green")
    assert (rig.closed("signal", "X"), rig.aspect("X")) == ({"red", "green"}, "stop")
    rig.show("X", "green")
    assert (rig.closed("signal", "X"), rig.aspect("X")) == ({"green"}, "V")


def test_a_failed_colour_is_dark_both_steady_and_flashing():
    rig = Rig("campia")
    rig.fail_lamp("X", "green")
    rig.show("X", "green", "green-flashing", "announce-3")
    assert rig.closed("signal", "X") == {"announce-3"}
    rig.fail_lamp("X", "digit")
    rig.repair_lamp("X", "green")
    assert rig.closed("signal", "X") == {"green", "green-flashing"}


def test_a_lamp_can_burn_without_a_command():
    rig = Rig()
    rig.light_lamp("X", "green")
    assert rig.closed("signal", "X") == {"red", "green"}
    rig.repair_lamp("X", "green")
    assert rig.closed("signal", "X") == {"red"}


def test_actions_and_snapshots_survive_json():
    rig = Rig()
    apply_action(rig, json.loads('{"do": "add_train", "name": "R1", "track": "IIC", "toward": "2", "length_m": 90}'))
    snapshot = rig.snapshot()
    assert json.loads(json.dumps(snapshot, allow_nan=False)) == snapshot
    assert snapshot["trains"]["R1"]["sections"] == ["IIC"]


@pytest.mark.parametrize(
    ("action", "message"),
    [
        ({"do": "advance"}, "no field action"),
        ({"do": "occupy"}, '"section" is missing'),
        ({"do": "occupy", "section": "1", "hard": True}, 'takes no "hard"'),
        ({"do": "occupy", "section": "IIX"}, "Did you mean IIC"),
        ({"do": "fail_lamp", "signal": "M1", "lamp": "red"}, "It has blue, white"),
        ({"do": "add_train", "name": "R", "line": "BLAX", "length_m": float("nan")}, "length_m must be"),
        ({"do": "add_train", "name": "R", "track": "IIC"}, "must face 1 or 2"),
        ({"do": "add_train", "name": "R", "track": "3T", "toward": "S1", "length_m": 900}, "too long"),
        ({"do": "reverse_train", "name": "R"}, "no train"),
    ],
)
def test_a_bad_action_is_refused_and_changes_nothing(action, message):
    rig = Rig()
    with pytest.raises(BadInput, match=message):
        apply_action(rig, action)
    assert rig.snapshot() == Rig().snapshot()
