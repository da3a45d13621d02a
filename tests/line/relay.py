"""A relay on loopback between the two ends of a link, which can do to their frames whatever a network might."""

import asyncio
import contextlib

from controller.channel.link_tcp import Address


class Relay:
    """`tamper` turns each frame from the listener into the frames that the dialler gets, `gap_s` apart."""

    def __init__(self, listener):
        self.cut = False  # nothing passes either way, and no connection is closed: a broken cable
        self.tamper = lambda frame: [frame]
        self.gap_s = 0
        self.backlog = asyncio.Queue()
        self._listener, self._writers, self._tasks = listener, [], set()

    async def start(self):
        self._server = await asyncio.start_server(self._accept, "127.0.0.1", 0)
        return Address("127.0.0.1", self._server.sockets[0].getsockname()[1])

    async def close(self):
        self._server.close()
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        for writer in self._writers:
            writer.transport.abort()

    def _accept(self, reader, writer):
        self._writers.append(writer)
        self._tasks.add(asyncio.create_task(self._join(reader, writer)))

    async def _join(self, from_dialler, to_dialler):
        with contextlib.suppress(OSError):
            from_listener, to_listener = await asyncio.open_connection(*self._listener)
            self._writers.append(to_listener)
            self.backlog = backlog = asyncio.Queue()
            jobs = (
                self._carry(from_dialler, lambda frame: write(to_listener, frame)),
                self._carry(from_listener, lambda frame: [backlog.put_nowait(each) for each in self.tamper(frame)]),
                self._deliver(backlog, to_dialler),
            )
            tasks = [asyncio.create_task(job) for job in jobs]
            self._tasks.update(tasks)
            await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            for task in tasks:
                task.cancel()
            while self.cut:  # noqa: ASYNC110
                await asyncio.sleep(0.01)
            to_listener.close()
        to_dialler.close()

    async def _carry(self, reader, pass_on):
        with contextlib.suppress(OSError, EOFError):
            while True:
                frame = await reader.readexactly(int.from_bytes(await reader.readexactly(4), "big"))
                if not self.cut:
                    pass_on(frame)

    async def _deliver(self, backlog, writer):
        while True:
            write(writer, await backlog.get())
            await asyncio.sleep(self.gap_s)


def write(writer, frame):
    writer.write(len(frame).to_bytes(4, "big") + frame)
