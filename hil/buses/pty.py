"""A pseudo-terminal that stands in for a serial line, under the name that the controller opens."""

from __future__ import annotations

import asyncio
import errno
import os
import tty
from collections.abc import Callable
from contextlib import suppress


class PtyLine(asyncio.WriteTransport):
    def __init__(self, link: str, on_data: Callable[[bytes], None]) -> None:
        super().__init__()
        _remove_stale_link(link)
        self._link = link
        self._on_data = on_data
        # Holding the controller's end open too keeps ours from failing while no controller is there.
        self._ours, self._theirs = os.openpty()
        self._name = os.ttyname(self._theirs)
        self._open = True
        try:
            tty.setraw(self._theirs)
            os.set_blocking(self._ours, False)
            os.symlink(self._name, link)
        except OSError:
            self.close()
            raise
        asyncio.get_running_loop().add_reader(self._ours, self._readable)

    def write(self, data: bytes | bytearray | memoryview) -> None:
        """As on a real line, what nobody reads is lost."""
        if self._open:
            with suppress(BlockingIOError):
                os.write(self._ours, data)

    def close(self) -> None:
        if not self._open:
            return
        self._open = False
        with suppress(OSError):
            if os.readlink(self._link) == self._name:
                os.unlink(self._link)
        asyncio.get_running_loop().remove_reader(self._ours)
        os.close(self._ours)
        os.close(self._theirs)

    def _readable(self) -> None:
        with suppress(BlockingIOError):
            self._on_data(os.read(self._ours, 4096))


def _remove_stale_link(link: str) -> None:
    """A rig that was killed leaves its link behind. Anything else of that name is not ours to replace."""
    if os.path.islink(link) and os.readlink(link).startswith("/dev/pts/"):
        os.unlink(link)
    elif os.path.lexists(link):
        raise OSError(errno.EEXIST, os.strerror(errno.EEXIST), link)
