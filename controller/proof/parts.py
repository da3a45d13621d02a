"""Which goals of a large proof belong together, and which hypotheses bear on them.

A bad judgement here can cost time. It cannot make a proof wrong.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from controller.proof.model import Model
from controller.proof.problem import Problem
from controller.station.model import Station

#: A node that feeds more gates, or has more operands, serves the whole station. All others are local.
MOST_NEIGHBOURS = 256


class Goal(NamedTuple):
    """A literal that is to be true: a claim in cycle 0, or an invariant in cycle 1."""

    cycle: int
    literal: int


class _Level(NamedTuple):
    """Gates that depend on no gate of their own level or a later one."""

    gates: NDArray[np.int32]
    operands: NDArray[np.int32]
    starts: NDArray[np.int64]


class Wiring:
    """Nodes are weighed by the number of ways that lead to them from a set of inputs and relays."""

    def __init__(self, problem: Problem) -> None:
        circuit = problem.circuit
        self._operands = circuit.operands
        self._coils = {relay.node: relay.coil >> 1 for relay in circuit.relays}
        self._relay_nodes, self._coil_nodes = np.array(list(self._coils.items())).T
        widths = np.fromiter(map(len, self._operands), np.int32)
        wired = np.fromiter(chain.from_iterable(self._operands), np.int32) >> 1
        self._is_local = (widths <= MOST_NEIGHBOURS) & (np.bincount(wired, minlength=len(widths)) <= MOST_NEIGHBOURS)
        depths: list[int] = []
        for operands in self._operands:
            depths.append(1 + max([depths[each >> 1] for each in operands]) if operands else 0)
        depth = np.array(depths, np.int32)
        depth_fed = np.repeat(depth, widths)
        self._levels = []
        for level in range(1, max(depths) + 1):
            gates = np.flatnonzero(depth == level).astype(np.int32)
            self._levels.append(_Level(gates, wired[depth_fed == level], np.cumsum(widths[gates]) - widths[gates]))
        self._rests_locally = self._ways(np.ones(len(widths))) > 0
        places = dict(_track_circuits(problem.models))
        ways = self._spread(self._marked(places))
        #: By cycle and node: the mean place of the track circuits that it depends on.
        self._places = self._spread(self._marked(places, list(places.values()))) / np.maximum(ways, 1)

    def parts(self, goals: Sequence[Goal], most_goals: float) -> list[list[Goal]]:
        """Equal runs of the goals, from one end of the layout to the other. Each keeps the order in which they came."""
        along = np.argsort([self._places[goal.cycle, goal.literal >> 1] for goal in goals], kind="stable")
        runs = np.array_split(along, math.ceil(len(goals) / most_goals))
        return [[goals[index] for index in sorted(run)] for run in runs]

    def cone(self, goals: Iterable[Goal]) -> set[int]:
        """The nodes that decide the goals, short of what lies behind a gate of the whole station."""
        roots: Mapping[int, set[int]] = {0: set(), 1: set()}
        for goal in goals:
            roots[goal.cycle].add(goal.literal >> 1)
        later = self._behind(roots[1])
        return self._behind(roots[0] | later | {self._coils[node] for node in later if node in self._coils})

    def apart_from(self, nodes: set[int], lean: bool = False) -> bytes:
        """For each node, whether it is local and rests on none of these. If lean, so are the wide gates among them."""
        apart: NDArray[np.bool_] = (self._ways(self._marked(nodes)) == 0) & self._rests_locally
        apart[[node for node in nodes if lean and len(self._operands[node]) > MOST_NEIGHBOURS]] = True
        return apart.tobytes()

    def _behind(self, roots: set[int]) -> set[int]:
        found, waiting = set(roots), list(roots)
        while waiting:
            if len(operands := self._operands[waiting.pop()]) <= MOST_NEIGHBOURS:
                for each in operands:
                    if each >> 1 not in found:
                        found.add(each >> 1)
                        waiting.append(each >> 1)
        return found

    def _marked(self, nodes: Iterable[int], marks: Sequence[int] = (1,)) -> NDArray[np.float64]:
        sources = np.zeros(len(self._operands))
        sources[np.fromiter(nodes, np.int32)] = marks
        return sources

    def _ways(self, sources: NDArray[np.float64]) -> NDArray[np.float64]:
        ways = sources * self._is_local
        for gates, operands, starts in self._levels:
            ways[gates] = np.add.reduceat(ways[operands], starts) * self._is_local[gates]
        return ways

    def _spread(self, sources: NDArray[np.float64]) -> NDArray[np.float64]:
        """The ways to each node in two later cycles, by when the track circuits have reached nearly every relay."""
        cycles = [self._ways(sources)]
        for _ in range(3):
            sources[self._relay_nodes] = cycles[-1][self._coil_nodes]
            cycles.append(self._ways(sources))
        return np.stack(cycles[-2:])


def _track_circuits(models: Iterable[Model]) -> Iterator[tuple[int, int]]:
    """The node of each, and how far along the layout it lies."""
    elements = ((model, name) for model in models for name in _end_to_end(model.station))
    for place, (model, name) in enumerate(elements):
        if (section := model.station.section_of(name)) is not None:
            yield model.reads_clear(section).literal >> 1, place


def _end_to_end(station: Station) -> Iterator[str]:
    """Each connected piece of the layout, by how much nearer an element is to one far end than to the other."""
    done: set[str] = set()
    for name in station.elements:
        if name not in done:
            from_one = _distances(station, list(_distances(station, name))[-1])
            from_other = _distances(station, list(from_one)[-1])
            done.update(from_one)
            yield from (each for _, each in sorted((from_one[each] - from_other[each], each) for each in from_one))


def _distances(station: Station, start: str) -> dict[str, int]:
    """In elements, the nearest first."""
    distances, found = {start: 0}, [start]
    for name in found:
        for neighbour in station.elements[name].neighbours:
            if neighbour not in distances:
                distances[neighbour] = distances[name] + 1
                found.append(neighbour)
    return distances
