"""Drawing what can be reached in a graph whose edges are open or shut by wires."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TypeVar

from controller.circuit.board import Board, Wire

N = TypeVar("N", bound=Hashable)


def reach(board: Board, sources: Mapping[N, Wire], edges: Callable[[N], Iterable[tuple[N, Wire]]]) -> dict[N, Wire]:
    """For each node that may be reached, upstream ones first: it is a source, or open edges lead to it from one."""
    into: dict[N, list[tuple[N, Wire]]] = {}
    finished: dict[N, None] = {}
    entered: set[N] = set()
    turns_back = 0
    waiting = [(node, False) for node in sources]
    while waiting:
        node, returning = waiting.pop()
        if returning:
            finished[node] = None
        elif node not in entered:
            entered.add(node)
            waiting.append((node, True))
            for onward, is_open in edges(node):
                into.setdefault(onward, []).append((node, is_open))
                turns_back += onward in entered and onward not in finished
                waiting.append((onward, False))
    # Gates cannot form a loop, so each edge that closes one costs another pass.
    reached = dict.fromkeys(reversed(finished), board.false)
    for _ in range(turns_back + 1):
        for node in reached:
            arriving = (reached[before] & is_open for before, is_open in into.get(node, ()))
            reached[node] = board.any([sources.get(node, board.false), *arriving])
    return reached
