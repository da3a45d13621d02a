"""Progress: one line that is rewritten on a terminal, and a line for each route anywhere else."""

from __future__ import annotations

import shutil
from collections.abc import Sequence
from typing import TextIO

from controller.station.textfile import printable
from hil.commission.case import Case


class Progress:
    def __init__(self, cases: Sequence[Case], stream: TextIO) -> None:
        self._cases, self._stream = cases, stream
        self._on_terminal = stream.isatty()

    def show(self, done: int, failed: int) -> None:
        """Name the case that runs next."""
        if done == len(self._cases):
            return
        group = self._cases[done].group
        line = printable(f"[{done}/{len(self._cases)}{f', {failed} failed' if failed else ''}] {group}")
        if self._on_terminal:
            self.erase(then=line[: shutil.get_terminal_size().columns - 1])
        elif done == 0 or group != self._cases[done - 1].group:
            print(line, file=self._stream, flush=True)

    def erase(self, then: str = "") -> None:
        if self._on_terminal:
            print(f"\r\x1b[K{then}", end="", file=self._stream, flush=True)
