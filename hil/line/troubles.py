"""What disturbs a simulated line: commands at random, faults of the links, and restarts."""

from __future__ import annotations

from random import Random

from controller.channel.messages import Side
from controller.channel.neighbour_port import AGE_LIMIT_MS
from controller.station.line_link import CANCELLATIONS
from controller.station.model import SignalKind
from hil.line.bench import BOTH
from hil.line.duty import Duty
from hil.line.virtual import Way
from hil.simulation.tally import FAULTS
from hil.virtual import CYCLE_MS

#: For each state of a line that an operator can leave behind, the command that ends it.
_UNDOING = {
    "closed": "DILC",
    "closed-to-exits": "DESV",
    "held-at-stop": "DSLG",
    **dict.fromkeys(("AFBLE", "AFBLI", "AFBL"), "DAFBL"),
}
_ON_A_LINE = ("SOBB", "COBB") * 4 + ("BESV", "DESV", "BSLG", "DSLG", "BILC", "DILC", "DAFBL")
LONGEST_FAULT_MS = 20_000


class Troubles:
    def __init__(self, duty: Duty, random: Random) -> None:
        self._duty, self._random = duty, random
        self._mend_at_ms: dict[Way, int] = {}

    def give_any_command(self) -> None:
        duty, random = self._duty, self._random
        station, line = self._anywhere()
        own = duty.line(station, line)
        commands = [f"{verb} {own.name}" for verb in _ON_A_LINE]
        exit_route = random.choice(duty.exits(station, line))
        commands += [exit_route.command, f"CANCEL {exit_route.start.name}"] * 3
        part = duty.plan.parts[station]
        for route in (random.choice(part.routes), *duty.routes_set(station)):
            commands += [route.command, f"CANCEL {route.start.name}"]
            commands += (f"THROW {lie.point} {lie.position.other}" for lie in route.lies)
        signals = part.station.signals.values()
        signal = random.choice([s for s in signals if s.kind is SignalKind.BLOCK and s.ahead in own.tracks])
        duty.give(station, random.choice([*commands, f"BSLB {signal.name}", f"DSLB {signal.name}"]))

    def cancel_the_block(self) -> None:
        """The neighbour mostly gives the command that fits, but may give the same one, or none."""
        duty, random = self._duty, self._random
        station, line = self._anywhere()
        verbs = list(CANCELLATIONS[duty.line(station, line).block])
        random.shuffle(verbs)
        for end, verb in ((station, verbs[0]), (1 - station, random.choice([verbs[-1], verbs[-1], verbs[0], None]))):
            if verb:
                duty.give(end, f"{verb} {duty.line(end, line).name}")

    def undo(self, chance: float) -> None:
        duty = self._duty
        for station in BOTH:
            status = duty.status(station)
            commands = [f"DSLB {name}" for name, states in status["signals"].items() if "blocked" in states]
            commands += (f"{_UNDOING[s]} {name}" for name, its in status["lines"].items() for s in its if s in _UNDOING)
            for command in commands:
                # A cancellation is left for long enough that a train can run under it.
                if chance >= 1 or self._random.random() < chance / (10 if "DAFBL" in command else 1):
                    duty.give(station, command)

    def disturb_a_link(self) -> None:
        duty, random = self._duty, self._random
        station, line = self._anywhere()
        senders, sides = random.choice([BOTH, (station,)]), random.choice([tuple(Side), (random.choice(list(Side)),)])
        fault, until_ms = random.choice(["cut", "cut", "delay", "loss"]), random.randint(1, LONGEST_FAULT_MS)
        delay_ms, loss = random.randrange(2 * CYCLE_MS, AGE_LIMIT_MS + 2 * CYCLE_MS, CYCLE_MS), random.uniform(0.1, 0.9)
        for way in (Way(line, sender, side) for sender in senders for side in sides):
            link = duty.bench.links[way]
            link.cut |= fault == "cut"
            link.delay_ms = delay_ms if fault == "delay" else link.delay_ms
            link.loss = loss if fault == "loss" else link.loss
            self._mend_at_ms[way] = duty.field.now_ms + until_ms
        what = f"{fault} {'both ways' if len(senders) > 1 else 'one way'}{'' if len(sides) > 1 else ' in one channel'}"
        amount = {"delay": f", {delay_ms} ms", "loss": f", {loss:.0%}"}.get(fault, "")
        whose = f"{'+'.join(side.name for side in sides)} from {' and '.join(map(duty.name, senders))}"
        duty.note(f"link {whose}: {fault}{amount}, for {until_ms / 1000:.1f} s")
        duty.tally.count(FAULTS, what)

    def mend_links(self, *, everything: bool = False) -> None:
        for way, at_ms in list(self._mend_at_ms.items()):
            if everything or at_ms <= self._duty.field.now_ms:
                self._duty.bench.links[way].mend()
                del self._mend_at_ms[way]

    def restart(self) -> None:
        station = self._random.choice(BOTH)
        self._duty.note(f"{self._duty.name(station)} restarts")
        self._duty.bench.restart(station)
        self._duty.tally.count(FAULTS, "restart")

    def _anywhere(self) -> tuple[int, int]:
        return self._random.choice(BOTH), self._random.randrange(len(self._duty.plan.ends))
