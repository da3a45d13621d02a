"""The cases: sound stations pass, and a logic that lacks a condition fails in just the right ones."""

from contextlib import nullcontext
from dataclasses import replace

import pytest

from controller.channel.guard import Guard
from controller.rules.automatic import Automatic
from controller.rules.block import Lines
from controller.rules.chain import Chains
from controller.rules.crossings import Crossings
from controller.rules.flank import Flanks
from controller.rules.fouling import Fouling
from controller.rules.interlocking import Interlocking
from controller.rules.middle import MiddleLocking, MiddleRelease
from controller.rules.overlap import Overlaps
from controller.rules.overrun import Overruns
from controller.rules.rear import RearLocking
from controller.rules.reminders import Reminders
from controller.rules.setting import Setting
from controller.rules.stop_lamp import StopLamps
from controller.rules.turn import Turning
from controller.rules.whole import WholeRelease
from controller.station.errors import BadInput
from hil.bench import BenchFailure
from hil.commission.case import Case, Subject
from hil.commission.catalogue import cases_of
from hil.commission.runner import run_cases
from hil.commission.steps import Do, Drops, Fail, Refuse, Shows, Wait
from tests.commission.helpers import failures, new_bench
from tests.rules.helpers import LAYOUTS, edited, logic_of, plan_of, triaj_track, with_line
from tests.rules.test_braking import BRANCH, SLOW_EXIT
from tools.mutants import dropping
from tools.old_rules import OLD_RULES

VARIANTS = {
    "two-step": edited("lunca", settings="signalling: two-step"),
    "slow": edited("lunca", settings="clear_delay_s: 9, lamp_proof_s: 3, overlap_release_s: 300, overlap_leg: minus"),
    "hasty": edited("lunca", settings="clear_delay_s: 0.1, overlap_release_s: 1, dfp_s: 1, dfp_shunt_s: 1"),
    "inductors": edited("lunca", ("X1AD, to: 011}", "X1AD, to: 011, inductors: [2000]}")),
}
STATIONS = ["lunca", "vadu", "deal", "triaj", "campia", *sorted(file.stem for file in LAYOUTS.glob("*.yaml"))]


@pytest.mark.parametrize("station", [*STATIONS, *VARIANTS])
def test_a_sound_station_passes(station):
    logic = logic_of(VARIANTS.get(station, station))
    # The variants differ from Lunca in their train routes and their times, so some routes are enough.
    chosen = ["X", "X1", "XII", "M4"] if station in VARIANTS else []
    if station == "campia":  # `make commission` runs all of it; these have every function that Lunca lacks
        chosen = ["ROUTE X XIII", "ROUTE XF X5", "ROUTE X5 BLAYF", "ROUTE Y YII", "SHUNT M4 YIII", "SHUNT M5 XII"]
    assert failures(cases_of(logic.plan, chosen), logic) == {}


def test_rear_2_alone_may_be_what_refuses_an_incompatible_route():
    signals = "  M2: {kind: shunt, from: 1, to: 2C}\n  M4: {kind: shunt, from: 1, to: 1C}\n  M5: "
    logic = logic_of(edited("halt", ("  M5: ", signals)))
    assert failures(cases_of(logic.plan, ["M2", "M4"]), logic) == {}


def test_a_route_is_tried_against_each_thing_that_it_needs():
    cases = cases_of(plan_of("lunca"), ["ROUTE X X1"])
    ways = {case.group for case in cases if case.drops}
    assert ways == {"ROUTE X X1 -1", "ROUTE X X1 -1 -4 -2"}
    dropped_by = [str(case.failed) for case in cases if case.drops and case.group == "ROUTE X X1 -1 -4 -2"]
    assert dropped_by == [
        *("section 011", "section 1", "section 1C", "point 1"),
        *("section 4", "section 2", "point 4", "point 2", "point S1"),
        *("the yellow lamp of signal X", "the speed-3 lamp of signal X", "the red lamp of signal X1"),
    ]


@pytest.mark.parametrize(
    ("family", "words"), [(Flanks, ": flank point"), (Overlaps, ": overlap "), (StopLamps, " lamp of signal ")]
)
def test_a_logic_that_does_not_prove_a_condition_fails_those_cases_and_no_others(monkeypatch, family, words):
    plan = plan_of("lunca")
    monkeypatch.setattr(family, "to_show", lambda *_: ())
    cases = [case for case in cases_of(plan, ["ROUTE X X1"]) if case.group.startswith("ROUTE")]
    meant = {name for case in cases if words in (name := f"{case.group}: {case.title}")}
    assert set(failures(cases, Interlocking.build(plan))) == meant != set()


@pytest.mark.parametrize(
    ("family", "method", "station", "chosen", "rule"),
    [
        (Fouling, "to_pass", "campia", "ROUTE Y YII +2", "FOUL-4"),
        (Crossings, "to_show", "vadu", "ROUTE XII", "CROSSING-1"),
        (Crossings, "to_set", "vadu", "ROUTE XII", "CROSSING-2"),
        (Crossings, "to_call_on", "vadu", "ROUTE XII", "CALL-1"),
        (RearLocking, "to_show", "campia", "SHUNT M5", "REAR-1"),
        (MiddleLocking, "to_show", "campia", "ROUTE Y5", "MID-1"),
        (MiddleRelease, "timed_releases", "campia", "ROUTE X X5", "MID-2"),
        (WholeRelease, "timed_releases", "campia", "ROUTE X XIII", "WHOLE-2"),
        (Turning, "to_release", "vadu", "SHUNT M1", "TURN-2"),
        (Chains, "to_clear", "vadu", "SHUNT M1", "CHAIN-1"),
        (Reminders, "to_set", "vadu", "ROUTE X X1", "ROUTE-12"),
        (Lines, "to_set", "vadu", "ROUTE YII", "BILC-1"),
        (Lines, "to_show", "vadu", "ROUTE YII", "BLOCK-2"),
        (Overruns, "to_show", "vadu", "ROUTE X XII", "OVERRUN-1"),
        (Automatic, "to_release", "campia", "ROUTE X XIII", "RAS-1"),
    ],
)
def test_a_logic_that_lacks_a_station_function_fails_its_cases(monkeypatch, family, method, station, chosen, rule):
    """The guard is silenced, so that the cases themselves must notice."""
    plan = plan_of(station)
    monkeypatch.setattr(family, method, lambda *_: ())
    monkeypatch.setattr(Guard, "veto", lambda *_: None)
    monkeypatch.setattr(Guard, "idle_ms", None)
    cases = [case for case in cases_of(plan, [chosen]) if case.rule == rule and case.group.startswith(chosen)]
    assert failures(cases[:1], Interlocking.build(plan))


@pytest.mark.parametrize(
    ("rule", "station", "chosen", "fault"),
    [
        ("ROUTE-5", "triaj", "SHUNT M1 2T", OLD_RULES["ROUTE-5"]),
        ("ROUTE-7", "campia", "ROUTE X5 BLAYF", OLD_RULES["ROUTE-7"]),
        ("BLOCK-1", "lunca", "ROUTE XII BLAY", OLD_RULES["BLOCK-1"]),
        ("BRAKE-2", "triaj", "ROUTE XA", lambda: dropping(lambda file, line, name: name.startswith("BRAKE-2"))),
        ("OVERRUN-3", "triaj", "ROUTE X", lambda: dropping(lambda file, line, name: name.startswith("OVERRUN-3"))),
    ],
)
def test_a_logic_with_a_rule_of_the_first_release_fails_that_rules_cases(monkeypatch, rule, station, chosen, fault):
    monkeypatch.setattr(Guard, "veto", lambda *_: None)
    monkeypatch.setattr(Guard, "idle_ms", None)
    with fault():
        logic = Interlocking.build(plan_of(station))
    assert failures([case for case in cases_of(logic.plan, [chosen]) if case.rule == rule], logic)


@pytest.mark.parametrize(
    "station",
    [
        edited("triaj", SLOW_EXIT, triaj_track("IB", "length: 300"), *BRANCH),
        edited("triaj", SLOW_EXIT, settings="signalling: two-step"),
        with_line("Y", [1300, 300, 1300], "B1 Y1AD Y2AD", "B2 Y2AD Y3AD", block="BLA"),
        with_line("Y", [100, 1300, 1300], "B Y1AD Y2AD worked: elsewhere", block="BLA"),
    ],
    ids=["two signals back", "a lower speed", "block signals", "worked elsewhere"],
)
def test_brake_2_a_station_whose_warnings_start_further_back_passes(station):
    cases = cases_of(plan_of(station), ["ROUTE X", "ROUTE XA", "ROUTE XB", "ROUTE XI"])
    assert "BRAKE-2" in {case.rule for case in cases}
    assert failures(cases, logic_of(station)) == {}


def test_a_logic_that_accepts_an_incompatible_route_fails(monkeypatch):
    plan = plan_of("lunca")
    monkeypatch.setattr(Setting, "to_set", lambda *_: ())
    found = failures(cases_of(plan, ["ROUTE X XII"]), Interlocking.build(plan))
    assert "to be refused, but it was accepted" in found["ROUTE X XII +1: each incompatible route is refused"]


def test_overlap_3_a_logic_that_releases_the_overlap_early_fails():
    found = failures(
        cases_of(plan_of("lunca"), ["ROUTE X XII"]), logic_of(edited("lunca", settings="overlap_release_s: 45"))
    )
    assert list(found) == ["ROUTE X XII +1: a train releases it section by section"]


def test_the_explanation_of_each_drop_names_the_object_that_the_case_failed():
    logic, asked = logic_of("lunca"), []

    class Explains:
        def __init__(self, case):
            self.case = case

        def run(self, trial):
            reasons = " / ".join(f"{each.text} " for each in trial.bench.explain("signal", self.case.drops))
            asked.append(self.case)
            assert f"{self.case.failed.kind} {self.case.failed.name} " in reasons

    def asking(case):
        return replace(case, steps=(*case.steps[: case.steps.index(Drops(case.drops)) + 1], Explains(case)))

    cases = [case for case in cases_of(logic.plan, ["ROUTE X", "ROUTE X1"]) if case.drops]
    assert failures(map(asking, cases), logic) == {}
    assert asked == cases != []


def test_a_failed_case_does_not_spoil_the_next():
    class Trail:
        def run(self, trial):
            trial.bench.act({"do": "trail_point", "point": "1"})

    class Latch:
        def run(self, trial):
            next(iter(trial.bench.executors.values())).trip("a test")

    good = Case("", "good", "", (Do("ROUTE X XII"), Wait(9000), Shows("X", "G")))
    wrong = (Wait(2000), Shows("X", "V"))
    spoilers = {
        "occupied": (*good.steps, Fail(Subject("section", "1")), *wrong),
        "blocked": (Do("BSL X", undone_by="DSL X"), *wrong),
        "trailed": (Trail(), *wrong),
        "latched": (*good.steps, Latch(), Drops("X")),
        "accepted": (Refuse(("ROUTE Y YII",), "ROUTE-5"),),
    }
    cases = [each for title, steps in spoilers.items() for each in (Case("", title, "", steps), good)]
    found = failures(cases, logic_of("lunca"))
    assert list(found) == [f": {title}" for title in spoilers]
    assert "latched safe" in found[": latched"]


def test_a_bench_that_does_not_start_is_tried_once_and_fails_every_case():
    tries = []

    def dead():
        tries.append(1)
        raise BenchFailure("no power")

    results = list(run_cases(cases_of(plan_of("lunca"), ["M4"]), dead))
    assert {result.failure.what for result in results} == {"not run, since the bench does not start: no power"}
    assert tries == [1]


def test_passed_cases_share_one_bench():
    logic, opened = logic_of("lunca"), []
    results = list(run_cases(cases_of(logic.plan, ["X"]), lambda: opened.append(1) or nullcontext(new_bench(logic))))
    assert len(results) > len(opened) == 1


@pytest.mark.parametrize(
    ("chosen", "groups"),
    [
        (["xii"], {"ROUTE XII BLAY +2", "SHUNT XII 022TM +2"}),
        (["shunt xii", "X XII +1"], {"SHUNT XII 022TM +2", "ROUTE X XII +1"}),
        (["XII 022"], {"SHUNT XII 022TM +2"}),
    ],
)
def test_routes_are_chosen_by_as_much_of_their_command_as_is_given(chosen, groups):
    assert {case.group for case in cases_of(plan_of("lunca"), chosen) if case.drops} == groups


@pytest.mark.parametrize("chosen", ["", "Q", "X Y", "SHUNT X", "X XII -1", "X XII 1", "BL1"])
def test_a_choice_that_matches_no_route_is_bad_input(chosen):
    with pytest.raises(BadInput):
        cases_of(plan_of("lunca"), [chosen])
