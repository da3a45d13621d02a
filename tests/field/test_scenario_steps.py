"""A scenario is checked whole before it runs, and each of its steps can fail."""

import pytest

from controller.channel.messages import Side
from controller.rules.interlocking import Interlocking
from controller.station.errors import BadInput
from controller.station.loader import bundled_stations, load_plan
from hil.scenario import ScenarioFailed, Stations, load_scenario, parse_scenario, play, run_text


@pytest.fixture(scope="module")
def lunca():
    return Interlocking.build(load_plan("lunca"))


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ("expect signal X proceed", "expected signal X to show proceed, but it shows stop (lit: red)\n    why: "),
        ("do ROUTE X XII\nexpect signal X stop", "it shows G (lit: yellow)"),
        ("do ROUTE X XII\nexpect signal X 3G", "it shows G"),
        ("do SHUNT M1 XII\nexpect signal M1 proceed", "it shows Aa"),
        ("expect signal M1 shunt", "it shows stop"),
        ("expect point 1 minus", "it is detected plus"),
        ("expect point 1 lost", "it is detected plus"),
        ("fail point 1\nexpect point 1 plus", "its detection has failed"),
        ("expect point 1 locked", "it is free"),
        ("do ROUTE X XII\nexpect section 011 free", "it is locked\n    why: "),
        ("occupy 1\ndo THROW 1 minus", "POINT-1"),
        ("refuse THROW 1 minus", "it was accepted"),
        ("refuse MFMZ 1 minus", "it was accepted"),
        ("occupy 1\nrefuse THROW 1 minus because ROUTE-5", "other rules refused it"),
        ("train R from BLAY\nexpect train R gone", "it is on Y2AD, at 120 km/h"),
        ("occupy 1\nfail point 1\ntrail point 2\nrefuse ROUTE X X1 only because POINT-1", "refused it too"),
        ("do ROUTE X XII\nexpect released route x xii", "route X → XII to be released, but it is still set"),
        ("do ROUTE X XII\nexpect idle", "route X → XII is set"),
        ("expect alarm X", "there is no alarm"),
        ("fail lamp XII red\nexpect alarm X", "no alarm holds that\n    why: alarm: signal XII"),
        ("fail point 1\nexpect alarm 4", "no alarm holds that"),
        ("fail point 1\nfail lamp X red\nexpect alarm point X", "no alarm holds that"),
        ("fail point 4\nexpect idle", "point 4 has no detection"),
        ("restart\nexpect idle", "the start-up hold has not ended"),
        ("train R from BLAY speed 60 length 80\nexpect train R gone", "at 60 km/h"),
        ("train R from BLAY\nremove R\nexpect train R on Y2AD", "it is gone"),
        ("train R from BLAY\nreverse R", "only while it stands"),
        ("do ROUTE Y YII\ntrain R from BLAY\nwait 92\ntrail point 2", "accident: point moved under a train at 2"),
    ],
)
def test_a_step_that_does_not_hold_fails_at_its_line(lunca, steps, message):
    with pytest.raises(ScenarioFailed) as caught:
        run_text(steps, lunca)
    assert message in str(caught.value)
    assert caught.value.line == len(steps.splitlines())


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ("ocupy 1", "Did you mean occupy?"),
        ("occupy", "occupy SECTION…"),
        ("occupy 1 IIX", "Did you mean IIC?"),
        ("occupy S1", "it lies in section 4"),
        ("occupy 1#2", 'no section "1#2"'),
        ("refuse ROUTE X NOWHERE", "NOWHERE"),
        ("refuse RESUME because", "takes one rule ID"),
        ("do FLY X", "FLY"),
        ("wait -1", "number of seconds"),
        ("wait 99999999", "number of seconds"),
        ("wait 1.500", "ambiguous"),
        ("expect signl X stop", "Did you mean signal?"),
        ("expect signal X procede", "Did you mean proceed?"),
        ("expect point 1 left", "is not one of"),
        ("expect train R gone", 'no train "R"'),
        ("fail lamp M1 green", "has no lamp"),
        ("train R on IIC toward 4", "must face 1 or 2"),
        ("train R from BLAY length 0", "from 0.01 to 10000"),
        ("train R from BLAY length", "may end with"),
        ("remove R", 'no train "R"'),
        ("flicker 1 soon", "flicker takes a number of seconds"),
        ("stale input C section 1 clear", "is not one of a, b"),
        ("invert input A section 1 claer", "Did you mean section 1 clear?"),
        ("expect released THROW 1 plus", "not the command of a route"),
        ("restart now", "write this step as: restart"),
        ("orient BLAX in", "directly after station"),
        ("station lunca", "only one station"),
        ("expect authority BLAX both", "is not one of out, in, none"),
    ],
)
def test_a_malformed_step_is_bad_input_at_its_line(lunca, step, message):
    with pytest.raises(BadInput) as caught:
        parse_scenario(f"wait 1\n\n{step}  # a comment\n", "s.scn", stations=lunca)
    [problem] = caught.value.problems
    assert (problem.file, problem.line) == ("s.scn", 3)
    assert message in problem.cause


def test_all_problems_come_in_one_run_even_without_a_station():
    with pytest.raises(BadInput) as caught:
        parse_scenario("station lunka\nwait 1\njump\nexpect\n")
    assert [problem.line for problem in caught.value.problems] == [1, 3, 4]


def test_two_seconds_pass_after_a_step_but_none_after_expect(lunca):
    bench = run_text("", lunca)
    began_ms = bench.field.now_ms
    play(bench, "OCCUPY iic\nExpect Signal x STOP\nwait 0,5")
    assert bench.field.now_ms - began_ms == 2500


@pytest.mark.parametrize("fault", ["flicker IIC 0.1", "stale input a section IIC clear", "invert input B point 1 plus"])
def test_a_brief_or_one_sided_fault_drops_the_signal(lunca, fault):
    bench = run_text(f"do ROUTE X XII\nexpect signal X proceed\n{fault}", lunca)
    assert bench.field.aspect("X") == "stop"
    assert not bench.snapshot()["sections"]["IIC"]["occupied"]


def test_repairing_one_input_leaves_the_others_distorted(lunca):
    steps = "stale input A section 1 clear\nstale input A section 2 clear\nrepair input A section 1 clear"
    sections = run_text(steps, lunca).status()["sections"]
    assert (sections["1"], sections["2"]) == ([], ["occupied"])


@pytest.mark.parametrize(("seconds", "believed"), [(0.9, False), (1.5, True)])
def test_route_11_a_lost_shunt_counts_as_clear_only_after_the_delay(lunca, seconds, believed):
    bench = run_text("train R on IIC toward 2", lunca)
    bench.events.clear()
    play(bench, f"lose shunt IIC {seconds}")
    assert any(event.name == "IIC" and not event.on for _, event in bench.events) == believed
    assert bench.status()["sections"]["IIC"] == ["occupied"]


def test_a_line_starts_as_orient_says(lunca):
    lines = run_text("orient blax in", lunca).status()["lines"]
    assert [{"in", "out"}.intersection(lines[name]) for name in ("BLAX", "BLAY")] == [{"in"}, {"out"}]
    assert {"in", "out"}.isdisjoint(run_text("orient BLAX none", lunca).status()["lines"]["BLAX"])


def test_detection_that_belies_the_blades_does_not_pass(lunca):
    bench = run_text("", lunca)
    bench.field.trail_point("1")
    for side in Side:
        bench.distort(side, inverted=[("point", "1", "plus"), ("point", "1", "minus")])
    with pytest.raises(ScenarioFailed, match="detected plus, and its blades lie minus"):
        play(bench, "wait 2\nexpect point 1 plus")


def test_a_latched_channel_fails_the_scenario_and_is_no_refusal_by_a_rule(lunca):
    bench = run_text("", lunca)
    bench.executors[Side.B].trip("a test")
    with pytest.raises(ScenarioFailed, match=r"latched safe.*a test"):
        play(bench, "refuse ROUTE X XII")


def test_a_station_is_found_beside_the_scenario_and_compiled_once(tmp_path):
    (tmp_path / "my plans").mkdir()
    (tmp_path / "my plans" / "a.yaml").write_bytes(bundled_stations()["lunca"].read_bytes())
    (tmp_path / "one.scn").write_text("station my plans\\a.yaml\r\n", encoding="utf-16")
    (tmp_path / "my plans" / "two.scn").write_text("station a.yaml")
    stations = Stations()
    one, two = (load_scenario(tmp_path / file, stations) for file in ("one.scn", "my plans/two.scn"))
    assert one.logic is two.logic


def test_an_alarm_is_found_by_whole_words_in_any_case(lunca):
    run_text("fail lamp XII red\nexpect alarm xii\nexpect alarm RED Signal XII signal-6", lunca)


def test_a_driver_who_misses_a_signal_brakes_only_when_he_is_so_far_beyond_it(lunca):
    def stands_on(metres):
        bench = run_text(f"train R on IIC toward 1\nwait 5\nexpect train R on IIC\noverrun R {metres}\nwait 90", lunca)
        assert [each.kind.name for each in bench.field.overruns] == ["MISSED"]
        assert not bench.field.trains["R"].is_moving
        return bench.field.trains["R"].sections[0]

    assert (stands_on(""), stands_on("130")) == ("1", "011")
