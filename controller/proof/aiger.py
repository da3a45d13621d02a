"""The problem as a binary AIGER file, for another model checker.

It has one output, which is true when a property or an invariant is broken. The invariants are there to be proved
along with the properties, not assumed: they only give the checker the same help that we had.
"""

from __future__ import annotations

from collections.abc import Sequence

from controller.circuit.board import Wire
from controller.proof.problem import Problem


def export(problem: Problem, invariants: Sequence[Wire]) -> bytes:
    circuit = problem.circuit
    sources = [each.node for group in (circuit.inputs, circuit.relays) for each in group]
    number = {node: 2 * (index + 1) for index, node in enumerate(sources)} | {0: 0}
    # One more latch for each stage remembers that the run has broken its assumptions, and counts for nothing there.
    voids = [2 * (len(sources) + 1 + index) for index in range(len(problem.stages))]
    last = voids[-1]
    gates: list[tuple[int, int]] = []

    def literal(ours: int) -> int:
        return number[ours >> 1] ^ (ours & 1)

    def conjoin(literals: list[int]) -> int:
        while len(literals) > 1:
            pairs = list(zip(literals[::2], literals[1::2], strict=False))
            first = last + 2 * (len(gates) + 1)
            gates.extend(pairs)
            literals = [*range(first, first + 2 * len(pairs), 2), *literals[2 * len(pairs) :]]
        return literals[0]

    for node, operands in enumerate(circuit.operands):
        if operands:
            number[node] = conjoin([literal(each) for each in operands])
    latches = [literal(relay.coil) for relay in circuit.relays]
    proved, valid, safe = set(invariants), 1, []
    for stage, void in zip(problem.stages, voids, strict=True):
        wanted = [*(wire for wire in stage.invariants if wire in proved), *(claim.holds for claim in stage.claims)]
        valid = conjoin([valid, void ^ 1, *(literal(wire.literal) for wire in stage.assumed)])
        safe.append(conjoin([valid, conjoin([1, *(literal(wire.literal) for wire in wanted)]) ^ 1]) ^ 1)
        latches.append(valid ^ 1)
    bad = conjoin(safe) ^ 1

    header = f"aig {last // 2 + len(gates)} {len(circuit.inputs)} {len(latches)} 1 {len(gates)}"
    data = bytearray("".join(f"{line}\n" for line in (header, *latches, bad)).encode())
    for index, pair in enumerate(gates):
        data += _varint(last + 2 * (index + 1) - max(pair)) + _varint(max(pair) - min(pair))
    names = [f"i{index} {each.name}" for index, each in enumerate(circuit.inputs)]
    names += [f"l{index} {each.name} #{index}" for index, each in enumerate(circuit.relays)]
    lines = [*names, "o0 unsafe", "c", f"zavor: {problem.title}"]
    return bytes(data) + "".join(f"{line}\n" for line in lines).encode()


def _varint(value: int) -> bytes:
    data = bytearray()
    while value >= 0x80:
        data.append(value & 0x7F | 0x80)
        value >>= 7
    return bytes([*data, value])
