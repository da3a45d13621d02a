"""Run cases in virtual time, and cross wires in a wiring."""

from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from controller.channel.messages import Side
from controller.channel.wiring import default_wiring, dump_wiring
from controller.station.model import Orientation
from controller.station.plan import Terminal
from hil.commission.report import failure_lines
from hil.commission.runner import run_cases
from hil.virtual import VirtualBench
from tests.rules.helpers import plan_of


def new_bench(logic):
    return VirtualBench(logic, dict.fromkeys(logic.plan.station.lines, Orientation.OUT))


def failures(cases, logic, bench=new_bench):
    """What each failed case says, by its group and title."""
    results = run_cases(cases, lambda: nullcontext(bench(logic)))
    return {f"{r.case.group}: {r.case.title}": "\n".join(failure_lines(r)) for r in results if r.failure}


def write_wiring(file, inputs=(), outputs=(), sides=tuple(Side)):
    """Lunca's default wiring on free ports, with each pair of terminals crossed beyond the feedback contacts."""
    wiring = default_wiring(plan_of("lunca"), free_ports=True)

    def crossed(pins, terminals, pairs):
        pins = list(pins)
        for pair in pairs:
            one, other = (terminals.index(Terminal(*text.split())) for text in pair)
            pins[one], pins[other] = pins[other], pins[one]
        return tuple(pins)

    channels = dict(wiring.channels)
    for side in sides:
        channels[side] = replace(
            channels[side],
            inputs=crossed(channels[side].inputs, wiring.inputs, inputs),
            outputs=crossed(channels[side].outputs, wiring.outputs, outputs),
            feedback=crossed(channels[side].feedback, wiring.outputs, outputs),
        )
    Path(file).write_text(dump_wiring(replace(wiring, channels=channels)), encoding="utf-8")
    return file
