"""Both channels' ports and the simulated RBC, over real sockets."""

import asyncio

import pytest

from controller.channel.link import SILENCE_MS
from controller.channel.link_tcp import Address, monotonic_ms
from controller.channel.messages import Side
from controller.channel.rbc_port import RbcPort
from hil.rbc.centre import Rbc
from hil.rbc.server import RbcServer
from tests.rules.helpers import logic_of, run

KEY = bytes(range(32))


@pytest.mark.processes
async def test_rbc_1_the_connection_is_lost_within_the_silence_limit_and_returns_by_itself():
    bench, warnings = run("deal", "do AFBLE BLAY"), []
    rbc = Rbc("RBC", logic_of("deal"), logic_of("vale"))
    server = RbcServer(rbc, warnings.append)
    ports = {side: RbcPort(bench.logic, side, KEY, warnings.append) for side in Side}

    def connected():
        return [port.connected for port in ports.values()]

    def believed():
        return rbc.knowledge.believed("Deal", monotonic_ms()).line("BLAY")

    async def cycle_until(condition):
        async with asyncio.timeout(10):
            while not condition():
                for side, port in ports.items():
                    port.publish(bench.executors[side])
                await asyncio.sleep(0.02)

    try:
        addresses = {side: await server.listen("Deal", side, KEY, Address("127.0.0.1", 0)) for side in Side}
        for side, port in ports.items():
            port.dial(addresses[side])
        assert not any(connected())
        await cycle_until(lambda: all(connected()) and "AFBLE" in believed())

        # The cycles stop while the links live on. The limit itself is under test, so this wait is a fixed one.
        for _ in range(10):
            await asyncio.sleep(0.005)  # the last reports are answered
        await asyncio.sleep(SILENCE_MS / 1000)
        assert (connected(), believed()) == ([False, False], set())
        await cycle_until(lambda: all(connected()))

        await server.close()
        await cycle_until(lambda: not any(connected()))
        for side in Side:
            await server.listen("Deal", side, KEY, addresses[side])
        await cycle_until(lambda: all(connected()) and "AFBLE" in believed())
        assert any("the RBC" in each for each in warnings)
    finally:
        for each in (*ports.values(), server):
            await each.close()
