"""Over the real processes and buses: crossed wires are named, and modules that are not the rig's are refused."""

import asyncio
import os
import re
from pathlib import Path

import pytest
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from controller.channel.messages import Side
from controller.channel.wiring import default_wiring
from controller.station.errors import BadInput
from controller.station.loader import find_station
from controller.station.model import Orientation
from drivers.canbus.driver import CanNode
from hil.buses import RigBuses
from hil.commission import identify
from hil.commission.benches import Wirings, open_bench
from hil.commission.catalogue import cases_of
from hil.commission.report import failure_lines
from hil.commission.runner import run_cases
from tests.commission.helpers import write_wiring
from tests.rules.helpers import logic_of
from zavor.cli import main

pytestmark = pytest.mark.processes


def outcomes(titles, chosen=(), **crossed):
    """Run the cases with these titles against a rig with crossed wires. A passed case has no text."""
    logic = logic_of("lunca")
    wirings = Wirings.load(logic.plan, Path(write_wiring("own.yaml")), Path(write_wiring("rig.yaml", **crossed)))
    lines = dict.fromkeys(logic.plan.station.lines, Orientation.OUT)
    cases = [case for case in cases_of(logic.plan, chosen) if case.title in titles]
    results = run_cases(cases, lambda: open_bench(find_station("lunca"), logic, lines, wirings), wirings.controller)
    found = {result.case.title: "\n".join(failure_lines(result)) for result in results}
    return [found[title] for title in titles]


def test_the_command_names_two_crossed_track_circuits_and_passes_the_rest(capsys):
    rig = write_wiring("rig.yaml", inputs=[("section 022 clear", "section 1C clear")])
    words = ["--wire", "--wiring", write_wiring("own.yaml"), "--rig-wiring", rig, "--route", "SHUNT XII"]
    assert main(["commission", "lunca", *words]) == 1
    out = capsys.readouterr().out
    assert "the wires of section 022 and of section 1C may be crossed" in out
    assert "the controller has input section 022 clear on A1.5 and B1.5" in out
    assert re.findall(r"FAILED .*: (.*) \(", out) == ["section 022", "a movement releases it section by section"]
    assert "rig.yaml, fingerprint" in Path("lunca-commission.html").read_text(encoding="utf-8")


def test_crossed_lamp_inputs_and_point_motors_are_named():
    lamps = ["the green lamp of signal X", "the yellow lamp of signal Y"]
    point, sound, lamp, other_lamp = outcomes(
        ["point 1", "point 4", *lamps],
        inputs=[("signal X green", "signal Y yellow")],
        outputs=[("point 1 minus", "point 2 minus")],
    )
    assert "expected point 1 alone to go to minus in the field, but point 2 went to minus" in point
    assert sound == ""
    assert f"the wires of {lamps[0]} and of {lamps[1]} may be crossed" in lamp
    assert f"the wires of {lamps[1]} and of {lamps[0]} may be crossed" in other_lamp


def test_crossed_point_detection_is_named():
    (point,) = outcomes(["point 4"], inputs=[("point 4 minus", "point S1 minus")])
    assert "the wires of point 4 and of point S1 may be crossed" in point


def test_a_lamp_output_crossed_with_another_signals_is_named():
    (route,) = outcomes(["throws, locks and shows V"], ["ROUTE XII"], outputs=[("signal XII green", "signal Y yellow")])
    assert "expected signal XII to show V" in route and "the yellow lamp of signal Y came on in the field" in route


def test_a_crossing_in_one_channel_alone_is_named():
    crossed, sound = outcomes(
        ["section 011", "section 2"], inputs=[("section 011 clear", "section IIC clear")], sides=[Side.B]
    )
    assert "section 011 read differently by the two channels, and section IIC read differently" in crossed
    assert sound == ""


def point_first_bus_at(port):
    text = Path(write_wiring("rig.yaml")).read_text(encoding="utf-8")
    Path("own.yaml").write_text(text.replace("127.0.0.1:0", f"127.0.0.1:{port}", 1), encoding="utf-8")


async def test_a_can_node_with_no_identity_and_a_silent_module_are_refused(monkeypatch):
    monkeypatch.setattr(identify, "IDENTIFY_S", 2)
    monkeypatch.setattr(CanNode, "on_identity", lambda *_: None)
    rig = RigBuses(default_wiring(logic_of("lunca").plan, free_ports=True), lambda: 0, print)
    await rig.start()
    try:
        rig.modules["B1"].silent = True
        with pytest.raises(BadInput) as refusal:
            await asyncio.to_thread(identify.require_rig, rig.wiring)
    finally:
        await rig.close()
    assert re.findall(r"module (\w+) .* is not the rig's", str(refusal.value)) == ["A2", "B2"]
    assert re.findall(r"module (\w+) .* is not known to be", str(refusal.value)) == ["B1"]


async def test_a_plain_modbus_server_is_refused_and_nothing_is_written_to_it(capsys):
    functions = set()

    def note(sending, pdu):
        if not sending:
            functions.add(pdu.function_code)
        return pdu

    device = SimDevice(1, SimData(0, count=0x8000, datatype=DataType.REGISTERS))
    server = ModbusTcpServer(device, address=("127.0.0.1", 0), trace_pdu=note)
    await server.serve_forever(background=True)
    try:
        port = server.transport.sockets[0].getsockname()[1]
        point_first_bus_at(port)
        command = ["commission", "lunca", "--wire", "--wiring", "own.yaml"]
        assert await asyncio.to_thread(main, [*command, "--rig-wiring", "rig.yaml"]) == 2
        assert f"module A1 (number 1 on 127.0.0.1:{port}) is not the rig's" in capsys.readouterr().err
        # With one file for both, the rig cannot even take the module's place.
        assert await asyncio.to_thread(main, command) == 2
        assert "the rig cannot serve bus a-modbus" in capsys.readouterr().err
    finally:
        await server.shutdown()
    assert functions == {4}
    assert not os.path.exists("lunca-commission.html")  # noqa: ASYNC240
