"""The properties of aspects, lamps, crossings, messages, overruns, times and routes each fail when they should."""

from dataclasses import replace

import pytest

from controller.circuit.board import Board
from controller.proof.problem import pose
from controller.proof.prover import Standing
from controller.proof.timers import too_short, wrong_lengths
from controller.rules.conditions import Indication
from controller.rules.plant import Plant
from controller.station.plan import Terminal
from controller.station.settings import LIMITS, Settings
from tests.output_kinds import STATIONS
from tests.proof.helpers import drawn, finding_of, show, verdict
from tests.proof.stations import CLOSE_SIGNALS, NEAR_CROSSING, SLOW_BEYOND, SPARED_LAMPS
from tests.rules.helpers import edited, logic_of, plan_of
from tools.mutants import dropping
from tools.old_rules import first_section_alone
from zavor.cli import main

TMV, TWO_STEP = STATIONS


@pytest.mark.parametrize(
    ("station", "dropped", "number", "told"),
    [
        (TMV, "SIGNAL-9 the {} lamp of signal {} is not proved", 10, "allows more speed than its route"),
        (TWO_STEP, "SIGNAL-9 the {} lamp of signal {} is not proved", 10, "allows more speed than its route"),
        ("deal", "SIGNAL-6 signal {} is dark", 10, "promises more than the next signal is proved to show"),
        ("deal", "SIGNAL-6 a lamp of signal {} is not proved dark", 10, "a lamp that should be dark is not"),
        ("deal", "SIGNAL-8", 10, "is clear while it is blocked"),
        ("triaj", "BRAKE-2", 10, "signal XA gives no warning, though the next signal's leaves no room to brake"),
        (SLOW_BEYOND, "BRAKE-2", 10, "leaves no room to brake"),
        (CLOSE_SIGNALS, "BRAKE-2", 14, "is told border-proceed, but a train may not pass the border at line speed"),
        ("deal", "SIGNAL-7", 11, "the 1000 Hz inductor is off"),
        ("deal", "LAMP-1", 12, "is clear, and the stop lamp of signal"),
        ("triaj", "LAMP-2", 12, "is clear, and the stop lamp of signal M"),
        ("deal", "BLOCK-3 signal {} is dark", 12, "is clear, and the stop lamp of signal"),
        ("deal", "BLOCK-3 the neighbour's first signal", 12, "the stop lamp of the neighbour on line BLAY"),
        ("vadu", "CROSSING-1 a train is on crossing", 13, "TN2 is commanded open while section 022 is not clear"),
        ("vadu", "CROSSING-1 a train approaches", 13, "is commanded open while a train approaches"),
        ("vadu", "CROSSING-1 crossing {} is closed for good", 13, "is commanded open while it is closed for good"),
        (NEAR_CROSSING, "CROSSING-1 crossing {} has not warned", 13, "before crossing TN3 has warned long enough"),
        ("deal", "BLOCK-2 line {} is occupied", 14, "was given on an idle line"),
        ("deal", "OVERRUN-1 a movement has passed", 16, "is passed at stop, and does not count as overrun"),
        ("deal", "OVERRUN-3", 16, "shows a stray permission, and is not overrun"),
        ("deal", "OVERRUN-2", 16, "the way of an overrun"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_property_fails_without_its_condition(station, dropped, number, told):
    with dropping(lambda file, line, name: name.startswith(dropped)):
        standing, words = verdict(drawn(station), number)
    assert standing is Standing.FAILED
    assert told in words


def test_block_1_an_exit_signal_that_looks_at_1ad_alone_is_not_proved():
    with first_section_alone():
        standing, words = verdict(drawn("triaj"), 1)
    assert standing is Standing.FAILED
    assert "a section of its path is not clear" in words


def test_crossing_1_a_crossing_that_opens_under_a_route_is_not_proved():
    def open_while_clear(plant):
        for_good = plant.indications[Indication("crossing", "TN2", "closed-for-good")]
        plant.outputs[Terminal("crossing", "TN2", "open")] = plant.on[Terminal("section", "022", "clear")] & ~for_good

    assert verdict(drawn("vadu", open_while_clear), 13) == (
        Standing.FAILED,
        "Now crossing TN2 is commanded open while a route or an overlap holds it.",
    )


def test_overrun_1_an_overrun_that_ends_before_its_time_is_not_proved():
    def ended_by_tslo(plant):
        (alarm,) = (wire for each, wire in plant.indications.items() if each[:3] == ("signal", "X", "overrun"))
        ends = plant.board.previous("it was overrun", alarm) & plant.commands["TSLO", "X"].given
        show(plant, ("signal", "X", "overrun"), alarm & ~ends)

    finding = finding_of(drawn("deal", ended_by_tslo), lambda number, _: number == 16)
    assert finding.standing is Standing.FAILED
    assert "the overrun of signal X ends too soon" in [claim.broken for claim in finding.open_claims]


@pytest.mark.parametrize("station", SPARED_LAMPS.values(), ids=SPARED_LAMPS)
def test_lamp_3_the_proof_asks_for_just_the_stop_lamps_that_the_rules_prove(station):
    plan = plan_of(station)
    by_rule = {
        f"signal {route.start.name} is clear, and the stop lamp of signal {signal.name} is not proved"
        for route, signal in plan.stop_lamps.items()
    }
    claims = pose(logic_of(station)).properties[11].claims
    assert {claim.broken for claim in claims if "the neighbour" not in claim.broken} == by_rule


@pytest.mark.parametrize("station", [NEAR_CROSSING, "campia"], ids=["vadu", "campia"])
def test_each_timer_that_is_a_millisecond_out_is_found(station):
    logic = drawn(station)
    timers = logic.circuit.timers
    assert list(wrong_lengths(logic)) == []
    for error_ms in (-1, 1):
        logic.circuit = replace(logic.circuit, timers=tuple(t._replace(delay_ms=t.delay_ms + error_ms) for t in timers))
        assert len(list(wrong_lengths(logic))) == len(timers)


def test_no_timer_follows_the_setting_of_another():
    """With the defaults, several settings have the same value."""
    timed = [name for name in LIMITS if name.endswith("_s")]
    settings = ", ".join(
        f"{name}: {getattr(Settings, name) * (1 + (len(timed) - at) / 50):.2f}" for at, name in enumerate(timed)
    )
    assert list(wrong_lengths(logic_of(edited("campia", settings=settings)))) == []


def test_a_short_timer_fails_the_proof_with_both_lengths(monkeypatch):
    timer = Board.timer
    monkeypatch.setattr(Board, "timer", lambda board, name, s: timer(board, name, 18 if name.endswith("DFP") else s))
    standing, words = verdict(drawn("triaj"), 17)
    assert standing is Standing.FAILED
    assert 'the timer "ROUTE X XA +1 DFP" runs for 18 s, and should run for 180 s' in words


def test_an_unknown_timer_fails_the_proof():
    logic = drawn("dual", lambda plant: plant.board.lasted("egg", plant.resumed, 180))
    assert verdict(logic, 17) == (Standing.FAILED, '- the proof does not know what the timer "egg" is for')


def test_a_station_with_a_dfp_of_5_s_is_not_proved(tmp_path, capsys):
    (tmp_path / "quick.yaml").write_text(edited("dual", settings="dfp_s: 5"), encoding="utf-8")
    assert main(["prove", str(tmp_path / "quick.yaml")]) == 1
    printed = capsys.readouterr().out
    assert printed.count("FAILED") == 1
    assert "- dfp_s is 5 s, and a train needs 42 s to stop from 120 km/h\n" in printed


@pytest.mark.parametrize(
    ("settings", "told"),
    [
        ("dfp_s: 42, start_hold_s: 42, mid_release_s: 42, dfp_shunt_s: 14, overlap_release_s: 42", []),
        ("dfp_s: 41, start_hold_s: 41, dfp_shunt_s: 41", ["dfp_s is 41 s", "start_hold_s is 41 s"]),
        ("mid_release_s: 41", ["mid_release_s is 41 s, and a train needs 42 s"]),
        ("dfp_shunt_s: 13", ["dfp_shunt_s is 13 s, and a shunting movement needs 14 s to stop from 40 km/h"]),
        ("overlap_release_s: 41", ["overlap_release_s is 41 s, and a train that has arrived needs 42 s"]),
        ("dfp_s: 60, deceleration_mps2: 0.5", ["dfp_s is 60 s, and a train needs 67 s"]),
        ("braking: {100: 700, 120: 1000}", []),
        ("braking: {120: 1400}, dfp_s: 83, overlap_release_s: 62", ["dfp_s is 83 s, and a train needs 84 s"]),
    ],
)
def test_each_delay_covers_the_time_to_stop(settings, told):
    found = list(too_short(plan_of(edited("deal", settings=settings)).station))
    assert len(found) == len(told)
    assert all(each.startswith(words) for each, words in zip(found, told, strict=True))


def test_the_default_delays_do_at_160_kmh_down_a_slope():
    fast = ("name: Deal", "name: Deal\nline_speed: 160")
    slope = ("[011], length: 1300", "[011], length: 1300, gradient: 25")
    assert list(too_short(plan_of(edited("deal", fast, slope)).station)) == []


@pytest.mark.parametrize(
    ("never", "told"),
    [
        ("ROUTE-5 section {} is locked", "- ROUTE X XII +1 is refused: section 011 is locked"),
        ("OVERLAP-2 overlap section", "- ROUTE X XII +1 does not clear its signal: overlap section 2 is occupied"),
        ("ROUTE-9 the DFP timer of {} is running", "- ROUTE X XII +1 is not released by DFP"),
    ],
)
def test_a_route_that_cannot_be_used_fails_the_proof(never, told, monkeypatch):
    need = Plant.need

    def never_holding(plant, rule, holds, name, *about, **more):
        return need(
            plant, rule, plant.board.false if f"{rule} {name}".startswith(never) else holds, name, *about, **more
        )

    monkeypatch.setattr(Plant, "need", never_holding)
    standing, words = verdict(drawn("deal"), 19)
    assert standing is Standing.FAILED
    assert words.startswith(told)
