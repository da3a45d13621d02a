"""Installation and wiring files of a station with links, and the terminals that they share out."""

import random

import pytest

from controller.channel.bit_map import BitMap
from controller.channel.messages import Reading, Side
from controller.channel.neighbour_port import NeighbourPort, line_terminals
from controller.channel.terminals import Terminals
from controller.channel.wiring import default_wiring, dump_wiring, parse_wiring
from controller.station.errors import BadInput
from controller.station.loader import load_plan
from controller.station.plan import RBC_CONNECTED, Terminal
from zavor.cli import main

PLAN = load_plan("deal")
LINKED = {terminal for each in line_terminals(PLAN.station.lines["BLAY"]) for terminal in each}
LINK = "{key: line.key, listen: false, a: '127.0.0.1:1', b: '127.0.0.1:2'}"


def wiring_without(terminals):
    return dump_wiring(default_wiring(PLAN).without(terminals))


def test_a_bit_map_carries_each_terminal_to_its_place_in_any_order():
    part = [*random.Random(1).sample(PLAN.inputs, 20), Terminal("section", "elsewhere", "clear")]
    bits = BitMap(part, PLAN.inputs)
    for n, terminal in enumerate(part[:-1]):
        assert bits.to_whole(1 << n) == 1 << PLAN.inputs.index(terminal)
        assert bits.to_part(1 << PLAN.inputs.index(terminal)) == 1 << n
    assert (bits.to_whole(1 << 20), bits.to_part(-1)) == (0, (1 << 20) - 1)


def test_a_wiring_may_leave_out_a_whole_line_and_the_rbc(tmp_path, capsys):
    (file := tmp_path / "wiring.yaml").write_text(wiring_without({*LINKED, RBC_CONNECTED}))
    assert main(["wiring", "deal", "--check", str(file)]) == 0
    said = capsys.readouterr().out
    assert "line BLAY is left out" in said
    assert "the RBC's input is left out" in said
    with pytest.raises(BadInput, match="input line BLAY asks is left out"):
        parse_wiring(wiring_without({Terminal("line", "BLAY", "asks")}), PLAN)


def test_an_input_that_is_neither_wired_nor_linked_is_never_fresh():
    wiring = default_wiring(PLAN).without({*LINKED, RBC_CONNECTED})
    reading = Terminals(PLAN, wiring, [], None).gather(Reading(-1, -1))
    assert [t for n, t in enumerate(PLAN.inputs) if (reading.values | reading.fresh) >> n & 1] == list(wiring.inputs)


@pytest.mark.parametrize(("age_ms", "too_old"), [(1499, False), (1500, True)])
def test_a_cycle_that_stalls_does_not_act_on_a_message_beyond_its_life(monkeypatch, age_ms, too_old):
    port = NeighbourPort(Side.A, PLAN, PLAN.station.lines["BLAY"], bytes(32), "real time", print)
    port.read_sent_ms = 0
    monkeypatch.setattr("controller.channel.terminals.monotonic_ms", lambda: age_ms)
    assert bool(Terminals(PLAN, default_wiring(PLAN).without(LINKED), [port], None).outlived()) is too_old


@pytest.mark.parametrize(
    ("keys", "left_out", "cause"),
    [
        (f"neighbours: {{BLAY: {LINK}}}", (), "input line BLAY alive travels over the installation's link"),
        ("neighbours: {}", LINKED, "input line BLAY alive is left out"),
        (f"rbc: {LINK.replace('listen: false, ', '')}", (), "input rbc link connected travels over"),
        (f"neighbours: {{BLAX: {LINK}}}", (), "installation.yaml:4: line BLAX has no block"),
        (f"neighbours: {{BLAW: {LINK}}}", (), "BLAW"),
        (f"neighbours: {{BLAY: {LINK.replace(':2', ':1')}}}", LINKED, "each channel has a link of its own"),
        (f"neighbours: {{BLAY: {LINK.replace('listen: false, ', '')}}}", LINKED, "listen"),
    ],
)
def test_a_channel_does_not_start_if_links_and_wiring_do_not_fit(tmp_path, capsys, keys, left_out, cause):
    (tmp_path / "wiring.yaml").write_text(wiring_without(left_out))
    (file := tmp_path / "installation.yaml").write_text(f"format: 1\nstation: deal\nwiring: wiring.yaml\n{keys}\n")
    assert main(["run", "a", "--installation", str(file)]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("demo lunca --line", "--line takes no STATION"),
        ("rig deal --neighbour vale", "cannot share the default ports"),
        ("rig deal --neighbour vale --wiring one.yaml", "once for each station"),
        ("simulate deal --neighbour lunca", "no line of Deal names Lunca"),
        ("simulate deal --neighbour deal", "both stations are named Deal"),
    ],
)
def test_stations_that_make_no_line_are_bad_input(capsys, words, cause):
    assert main(words.split()) == 2
    assert cause in capsys.readouterr().err
