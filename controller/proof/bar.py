"""How far a proof has come: a bar on a terminal, and a line for each tenth anywhere else."""

from __future__ import annotations

import shutil
from typing import TextIO

WIDTH = 30


class Bar:
    def __init__(self, stream: TextIO) -> None:
        self._stream, self._on_terminal = stream, stream.isatty()
        self._tenths = 0

    def __enter__(self) -> Bar:
        return self

    def __exit__(self, *_: object) -> None:
        self._rewrite("")

    def show(self, settled: int, goals: int) -> None:
        """With no goals, they are still being drawn."""
        share = settled / goals if goals else 0
        words = f"{settled:,} of {goals:,} invariants and claims" if goals else "drawing the problem"
        self._rewrite(f"[{'#' * int(share * WIDTH):-<{WIDTH}}] {int(share * 100):3}% {words}")
        if not self._on_terminal and int(share * 10) > self._tenths:
            self._tenths = int(share * 10)
            print(words, file=self._stream, flush=True)

    def _rewrite(self, line: str) -> None:
        if self._on_terminal:
            print(f"\r\x1b[K{line[: shutil.get_terminal_size().columns - 1]}", end="", file=self._stream, flush=True)
