"""The vital link over real loopback connections, and its key file."""

import asyncio
import contextlib

import pytest

from controller.channel.link_key import load_key
from controller.channel.link_tcp import MOST_STRANGERS, Address, LinkLost, TcpLink
from controller.station.errors import BadInput

pytestmark = pytest.mark.processes
KEY = b"k" * 32


class Ends:
    def __init__(self):
        self.links, self.warnings = [], asyncio.Queue()

    def make(self, me, peer, key=KEY):
        self.links.append(TcpLink(me, peer, key, self.warnings.put_nowait, silence_ms=5000))
        return self.links[-1]

    async def connect(self):
        self.a, self.b = self.make("a", "b"), self.make("b", "a")
        self.address = await self.a.listen(Address("127.0.0.1", 0))
        self.b.dial(self.address)
        self.at_a, self.at_b = await soon(asyncio.gather(self.a.meet(), self.b.meet()))

    async def check_good(self):
        self.at_b.send(b"still here")
        assert await soon(self.at_a.receive()) == b"still here"


def soon(awaitable):
    return asyncio.wait_for(awaitable, 10)


@pytest.fixture
async def ends():
    made = Ends()
    await made.connect()
    yield made
    for link in made.links:
        await link.close()


async def hung_up(reader):
    with contextlib.suppress(ConnectionError):
        return await soon(reader.read()) == b""
    return True


async def test_messages_arrive_whole_and_in_order(ends):
    messages = [b"first", bytes(1_000_000), b"last"]
    for message in messages:
        ends.at_a.send(message)
    assert [await soon(ends.at_b.receive()) for _ in messages] == messages


@pytest.mark.parametrize("garbage", [b"\xff" * 4, b"GET / HTTP/1.1\r\n\r\n", b"\0\0\0\3abc", b"\0\0\0\0"])
async def test_a_stranger_with_garbage_is_dropped_and_disturbs_nothing(ends, garbage):
    reader, writer = await asyncio.open_connection(*ends.address)
    writer.write(garbage)
    assert await hung_up(reader)
    writer.close()
    await ends.check_good()


async def test_idle_strangers_neither_pile_up_nor_keep_the_peer_out(ends):
    strangers = [await asyncio.open_connection(*ends.address) for _ in range(3 * MOST_STRANGERS)]
    assert await hung_up(strangers[0][0])
    await ends.check_good()
    ends.b.start_anew()
    ends.at_a, ends.at_b = await soon(asyncio.gather(ends.a.meet(), ends.b.meet()))
    await ends.check_good()
    for _, writer in strangers:
        writer.close()


async def test_a_peer_with_another_key_is_named_and_disturbs_nothing(ends):
    ends.make("b", "a", key=b"x" * 32).dial(ends.address)
    assert "another key" in await soon(ends.warnings.get())
    await ends.check_good()


async def test_a_broken_connection_is_lost_at_once_and_a_new_start_is_met(ends):
    await ends.b.close()
    with pytest.raises(LinkLost, match="connection to b broke"):
        await soon(ends.at_a.receive())
    again = ends.make("b", "a")
    again.dial(ends.address)
    ends.at_a, ends.at_b = await soon(asyncio.gather(ends.a.meet(), again.meet()))
    await ends.check_good()


async def test_sending_to_a_peer_that_does_not_read_never_waits_and_is_bounded(ends):
    for _ in range(100):
        ends.at_a.send(bytes(1_000_000))
    assert ends.at_a.lost == "b does not read its messages"


async def test_a_port_in_use_is_bad_input(ends):
    with pytest.raises(BadInput, match="already in use"):
        await ends.make("a", "b").listen(ends.address)


def test_a_missing_key_is_made_once_and_is_private(tmp_path):
    told, path = [], tmp_path / "keys" / "link.key"
    assert load_key(path, told.append) == load_key(path, told.append) != load_key(tmp_path / "other", print)
    assert len(told) == 1
    assert path.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("text", "mode", "cause"),
    [("ab" * 32, 0o644, "open to every user"), ("", 0o600, "64 hex"), ("parolă", 0o600, "64 hex")],
)
def test_an_open_or_malformed_key_is_refused(tmp_path, text, mode, cause):
    path = tmp_path / "link.key"
    path.write_text(text)
    path.chmod(mode)
    with pytest.raises(BadInput, match=cause):
        load_key(path, print)
