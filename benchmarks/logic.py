#!/usr/bin/env python3
"""Measure how long a station takes to build, and each channel to evaluate a cycle under traffic.

benchmarks/logic.py STATION [CYCLES]
"""

from __future__ import annotations

import gc
import random
import resource
import sys
import time
from collections.abc import Callable
from itertools import pairwise

from controller.channel.messages import Offer, Result
from controller.rules.interlocking import Interlocking
from controller.station.loader import load_plan
from controller.station.routes import Kind
from hil.bench import resume
from hil.virtual import CYCLE_MS, VirtualBench


def timed(evaluate: Callable[[Offer], Result], samples_ms: list[float]) -> Callable[[Offer], Result]:
    def measured(offer: Offer) -> Result:
        began = time.perf_counter()
        result = evaluate(offer)
        samples_ms.append((time.perf_counter() - began) * 1000)
        return result

    return measured


def run_traffic(bench: VirtualBench, cycles: int) -> None:
    """Every second a random route is asked for, and each movement under way advances by one section."""
    chance = random.Random(1)
    routes = [route for route in bench.plan.routes if route.kind is Kind.TRAIN]
    movements: list[list[tuple[str, str]]] = []
    for _ in range(cycles // 10):
        route = chance.choice(routes)
        if bench.command(route.command).verdict == "accepted":
            path = [*route.sections, bench.plan.station.section_of(route.passages[-1].beyond)]
            names = [name for name in path if name is not None]
            steps = [("occupy", names[0])]
            for behind, ahead in pairwise(names):
                steps += [("occupy", ahead), ("clear", behind)]
            movements.append([("wait", "")] * 6 + steps + [("wait", ""), ("clear", names[-1])])
        for movement in movements:
            verb, section = movement.pop(0)
            if verb != "wait":
                bench.act({"do": verb, "section": section})
        movements = [movement for movement in movements if movement]
        bench.wait(9 * CYCLE_MS)


def main(station: str, cycles: str = "3000") -> None:
    began = time.perf_counter()
    logic = Interlocking.build(load_plan(station))
    drawn = time.perf_counter()
    bench = VirtualBench(logic, jumps=False)
    print(f"{len(logic.plan.station.movables)} points, {len(logic.plan.routes)} routes", end=", ")
    print(f"{len(logic.circuit.operands)} nodes, {len(logic.circuit.relays)} relays")
    print(f"load and draw {drawn - began:.2f} s, both evaluators {time.perf_counter() - drawn:.2f} s")
    gc.freeze()
    resume(bench)
    samples = {side: list[float]() for side in bench.executors}
    for side, executor in bench.executors.items():
        executor.evaluate = timed(executor.evaluate, samples[side])  # type: ignore[method-assign, assignment]
    run_traffic(bench, int(cycles))
    for side, samples_ms in samples.items():
        p50, p99 = (sorted(samples_ms)[len(samples_ms) * share // 100] for share in (50, 99))
        print(f"channel {side.name}: p50 {p50:.2f} ms, p99 {p99:.2f} ms over {len(samples_ms)} cycles")
    print(f"peak memory of both channels {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
