"""The rig as clients that we did not write see it, and on a bench's own serial ports."""

import asyncio
import os
import re

import can
import pytest

from controller.channel.messages import Side
from controller.channel.wiring import parse_wiring
from controller.station.errors import BadInput
from drivers.canbus.frames import Decoder, Frame, Inputs, Poll, encode
from drivers.canbus.port import to_message
from hil.buses import RigBuses
from hil.buses.pty import PtyLine
from tests.wiring.small import BOTH, FIRST, PLAN, Bench, running, small_wiring, wiring_text

pytestmark = pytest.mark.processes


async def mbpoll(*arguments):
    process = await asyncio.create_subprocess_exec("mbpoll", "-1", "-0", "-o", "5", *arguments, stdout=-1, stderr=-2)
    output = (await process.communicate())[0].decode()
    assert process.returncode == 0, output
    return {int(at): int(value, 0) for at, value in re.findall(r"^\[(\d+)\]:\s+(\w+)", output, re.MULTILINE)}


@pytest.mark.parametrize("bus", ["tcp", "rtu"])
async def test_mbpoll_reads_the_rig(bus, tmp_path):
    bench = Bench(small_wiring(bus, tmp_path))
    await bench.start_rig()
    try:
        end = bench.wiring.channels[Side.A].buses["left"].endpoint
        where = ["-p", str(end.address.port), "127.0.0.1"] if bus == "tcp" else ["-m", "rtu", "-P", "none", end.device]
        assert await mbpoll("-t", "1", "-r", "108", "-c", "3", *where) == {108: 0, 109: 1, 110: 0}
        bench.field = 0
        assert await mbpoll("-t", "1", "-r", "109", *where) == {109: 0}
        await mbpoll("-t", "0", "-r", "514", *where, "1")
        assert bench.rig.contacts(Side.A) == FIRST
        assert await mbpoll("-t", "1", "-r", "103", *where) == {103: 1}
        identity = await mbpoll("-t", "3:hex", "-r", str(0x7A00), "-c", "4", *where)
        assert b"".join(word.to_bytes(2) for word in identity.values()) == b"ZAVORRIG"
    finally:
        await bench.rig.close()


async def test_the_socketcand_client_of_python_can_reads_the_rig(tmp_path):
    def ask(address):
        with can.Bus("can0", "socketcand", host=address.host, port=address.port, ignore_config=True) as bus:
            bus.send(to_message(*encode(Poll(77, identify=False))))
            return [bus.recv(5) for _ in range(4)]

    bench = Bench(small_wiring("socketcand", tmp_path))
    await bench.start_rig()
    try:
        received = await asyncio.to_thread(ask, bench.wiring.channels[Side.A].buses["left"].endpoint.address)
    finally:
        await bench.rig.close()
    decoder = Decoder()
    messages = [decoder.feed(Frame(message.arbitration_id, bytes(message.data))) for message in received]
    assert messages == [None, Inputs(1, 77, 1 << 9), None, Inputs(2, 77, 1)]


def null_modem(one, other):
    first = PtyLine(str(one), lambda data: second.write(data))
    second = PtyLine(str(other), first.write)
    return first, second


@pytest.mark.parametrize("kind", ["modbus-rtu", "slcan"])
async def test_the_rig_serves_on_a_serial_port_of_its_own(kind, tmp_path):
    lines = [line for side in Side for line in null_modem(tmp_path / side, tmp_path / f"rig-{side}")]
    buses = (f"type: {kind}, device: {tmp_path}/{side}, rig: {tmp_path}/rig-{side}" for side in Side)
    try:
        async with running(parse_wiring(wiring_text(*buses), PLAN)) as bench:
            await bench.switch_on()
            assert bench.readings[Side.B].values == BOTH
    finally:
        for line in lines:
            line.close()


async def refusal(wiring):
    with pytest.raises(BadInput) as failure:
        await RigBuses(wiring, lambda: 0, print).start()
    return str(failure.value)


@pytest.mark.parametrize("bus", ["tcp", "socketcand"])
async def test_a_port_that_is_taken_is_named(bus, tmp_path):
    async with running(small_wiring(bus, tmp_path)) as bench:
        assert re.search(r"bus left: cannot open .*127.0.0.1:\d+: address already in use", await refusal(bench.wiring))


async def test_a_pty_replaces_a_dead_rigs_link_but_no_file_and_a_failed_start_leaves_nothing(tmp_path):
    os.symlink("/dev/pts/99999", tmp_path / "line-a")
    (tmp_path / "line-b").write_text("mine")
    assert "bus right: cannot open" in await refusal(small_wiring("rtu", tmp_path))
    assert os.listdir(tmp_path) == ["line-b"]
    assert (tmp_path / "line-b").read_text() == "mine"


@pytest.mark.parametrize("kind", ["modbus-rtu", "slcan"])
async def test_a_serial_port_that_the_rig_lacks_is_named(kind, tmp_path):
    wiring = parse_wiring(wiring_text(*(f"type: {kind}, device: {tmp_path}/{side}" for side in Side)), PLAN)
    assert f"cannot open {tmp_path}/a: no such file or directory" in await refusal(wiring)


async def test_two_boards_may_use_one_device_name_but_the_rig_may_not(tmp_path):
    text = wiring_text(*[f"type: slcan, device: {tmp_path}/adapter"] * 2)
    text = text.replace("  a:\n", "  a:\n    board: one\n").replace("  b:\n", "  b:\n    board: two\n")
    assert "cannot serve both bus left and bus right" in await refusal(parse_wiring(text, PLAN))
