"""Two stations on one field, in virtual time."""

import pytest

from controller.channel.messages import Side
from controller.rules.interlocking import Interlocking
from controller.station.loader import load_plan
from hil.line.bench import resume_both
from hil.line.demo import LineDemo
from hil.line.dispatch import Dispatch
from hil.line.simulation import simulate_line
from hil.line.virtual import VirtualLine, Way
from hil.simulation import Tally
from zavor.cli import main

DEAL, VALE = 0, 1


@pytest.fixture(scope="module")
def logics():
    return [Interlocking.build(load_plan(name)) for name in ("deal", "vale")]


@pytest.fixture
def line(logics):
    line = VirtualLine(*logics)
    resume_both(line)
    return line


def test_the_demo_sends_a_train_each_way_and_turns_the_line_between_them(line):
    said = []
    demo = LineDemo(line, said.append, speed=1, journey_s=0)
    demo.cross("1", DEAL)
    demo.cross("2", VALE, variant=1)
    story = ["1 enters Deal.Y2AD", "1 enters Vale.X2AD", "1 ran through", "Vale: SOBB", "Deal: COBB"]
    story += ["2 enters Vale.1C", "2 enters Deal.Y2AD", "2 ran through"]
    places = ["\n".join(said).index(words) for words in story]
    assert places == sorted(places)


def test_the_physics_sees_a_collision_between_trains_from_the_two_stations(line):
    for name, track, toward in (("1", "Deal.Y1AD", "Deal.Y2AD"), ("2", "Vale.X1AD", "Vale.X2AD")):
        line.act({"do": "add_train", "name": name, "track": track, "toward": toward, "heeds_signals": False})
    line.wait(120_000)
    assert "head-on collision" in [accident.kind for accident in line.field.accidents]


@pytest.mark.parametrize(
    ("fault", "stays_clear"), [({"delay_ms": 700}, True), ({"delay_ms": 800}, False), ({"cut": True}, False)]
)
def test_block_2_one_channels_link_is_enough_to_drop_the_exit_signal(line, fault, stays_clear):
    line.command(DEAL, "ROUTE XII BLAY")
    line.wait(3000)
    assert line.field.aspect("Deal.XII") == "V"
    vars(line.links[Way(0, VALE, Side.B)]).update(fault)
    line.wait(1500)
    assert (line.field.aspect("Deal.XII") == "V") is stays_clear


def test_a_short_seeded_run_passes_and_can_be_repeated(capsys):
    words = ["simulate", "deal", "--neighbour", "vale", "--hours", "0.15", "--seed", "3"]
    assert main(words) == 0
    first = capsys.readouterr().out
    assert all(part in first for part in ("Deal to Vale", "Vale to Deal", "COBB", "cut", "passed"))
    assert (main(words), capsys.readouterr().out) == (0, first)


def test_the_simulation_fails_if_the_line_cannot_be_used_again(logics, monkeypatch):
    monkeypatch.setattr("hil.line.link_model.LinkModel.send", lambda *_: None)
    monkeypatch.setattr("hil.line.simulation.CLOSING_LIMIT_MS", 60_000)
    monkeypatch.setattr("hil.line.simulation._work", lambda *_: None)
    failure = simulate_line(*logics, 1, 0.001, Tally())
    assert "no train can cross" in failure.cause
    assert "has no link to its neighbour" in failure.cause


def test_afbl_11_the_simulation_fails_if_trains_are_sent_without_line_clear_working(logics, monkeypatch):
    def work(duty, dispatch, *_):
        for station in (DEAL, VALE):
            duty.give(station, f"AFBLE {duty.line(station, 0).name}")
            dispatch.bring_a_train(station, 0)
        dispatch.attend(eagerness=1)
        duty.wait(10_000)

    monkeypatch.setattr("hil.line.simulation._work", work)
    monkeypatch.setattr(Dispatch, "line_is_free", lambda *_: True)
    failure = simulate_line(*logics, 1, 0.01, Tally())
    assert "both show proceed toward one line" in failure.cause
    assert any("FORCE" in step for step in failure.last_steps)
