"""Seeded commands, movements and faults, with no regard for sense. The rules stay lawful, so no veto is due."""

import random

from controller.channel.messages import Side, Verdict
from controller.station.model import Block, Orientation, Signal
from controller.station.plan import stop_lamp
from hil.bench import resume
from hil.virtual import VirtualBench

WAITS_MS = (0, 0, 100, 100, 200, 500, 900, 1000, 1100, 2000, 2000, 4000, 5000, 5000, 13_000)


class Hammer:
    def __init__(self, logic, seed):
        self.random, self.plan, self.station = random.Random(seed), logic.plan, logic.plan.station
        ways = {name: self.random.choice([Orientation.OUT] * 3 + list(Orientation)) for name in self.station.lines}
        self.bench = VirtualBench(logic, ways)
        self.log, self.mends, self.movements, self.recent = [f"orient {ways}"], [], [], []
        self.aspects = 0
        resume(self.bench)

    def run(self, steps):
        """The fault with which a channel latched, if one did."""
        acts = {self.route: 6, self.command: 5, self.move: 14, self.fault: self.random.choice([0, 1, 3]), self.mend: 3}
        acts |= {self.function: 4, self.line: self.random.choice([0, 4]), self.tidy: 0.3}
        acts |= {self.overrun: self.random.choice([0, 0.3, 1]), self.run_on_a_line: 0.5, self.through: 1}
        for _ in range(steps):
            self.random.choices(list(acts), list(acts.values()))[0]()
            self.wait(self.random.choice(WAITS_MS))
            self.aspects += sum(self.bench.field.aspect(each.start.name) != "stop" for each in self.recent)
            if fault := self.bench.executors[Side.A].fault:
                return fault
        return None

    def wait(self, ms):
        self.log.append(f"wait {ms / 1000}")
        self.bench.wait(ms)

    def do(self, text):
        accepted = self.bench.command(text).verdict is Verdict.ACCEPTED
        self.log.append(f"{'do' if accepted else 'refuse'} {text}")
        return accepted

    def act(self, verb, *names):
        self.log.append(" ".join([verb, *names]))
        getattr(self.bench.field, verb)(*names)

    def route(self):
        onward = [each for before in self.recent for each in self.plan.routes_from.get(before.end, ())]
        route = self.random.choice(
            self.random.choice([self.plan.routes, self.plan.routes, onward + self.recent]) or self.plan.routes
        )
        forced = "FORCE " + route.command.removeprefix("ROUTE ")
        if self.do(forced if self.random.random() < 0.1 else route.command):
            self.recent = [*self.recent[-3:], route]
            self.movements = [*self.movements[-3:], self.movement(route)]

    def through(self):
        """Routes end to end, so that aspects rest on one another."""
        routes = [each for each in self.plan.routes if each.command.startswith("ROUTE")]
        for _ in range(4):
            if routes and self.do((route := self.random.choice(routes)).command):
                self.recent = [*self.recent[-3:], route]
                self.movements = [*self.movements[-3:], self.movement(route)]
                routes = [each for each in self.plan.routes_from.get(route.end, ()) if each.kind is route.kind]

    def overrun(self):
        """A movement with no route, or a lamp that burns with no command."""
        route = self.random.choice(self.plan.routes)
        if self.random.random() < 0.6:
            self.movements.append(steps := self.movement(route)[1:])
            for _ in steps[:2]:
                self.act(*steps.pop(0))
                self.wait(self.random.choice(WAITS_MS))
            return
        signal = self.random.choice(list(self.station.signals.values()))
        stray = self.random.choice([*self.plan.lamps[signal], *["white-flashing"] * 3 * signal.for_trains])
        self.act("light_lamp", signal.name, stray)
        self.mends.append(lambda: self.act("repair_lamp", signal.name, stray))
        if self.random.random() < 0.5:
            self.act("fail_lamp", signal.name, stop_lamp(signal))
            self.mends.append(lambda: self.act("repair_lamp", signal.name, stop_lamp(signal)))

    def run_on_a_line(self):
        if self.station.lines:
            sections = self.station.sections_of(self.random.choice(list(self.station.lines.values())))
            self.movements.append(self.over(list(sections[:: self.random.choice([1, -1])])))

    def movement(self, route):
        """A short or a long train. It may stop at the end of the route, or run on."""
        last = route.end.ahead if isinstance(route.end, Signal) else route.steps[-1].to if route.steps else None
        beyond = [self.station.section_of(last)] if self.random.random() < 0.6 else []
        sections = [name for name in (self.station.section_of(route.start.rear), *route.sections, *beyond) if name]
        return self.over(sections)

    def over(self, sections):
        if len(sections) > 2 and self.random.random() < 0.2:  # one section misses the train
            del sections[self.random.randrange(1, len(sections))]
        length, steps = self.random.choice([1, 1, 2, 9]), []
        for at in range(len(sections) + min(length, len(sections))):
            steps += [("occupy", name) for name in sections[at : at + 1]]
            steps += [("clear", sections[at - length])] if at >= length else []
        return [("wait", ""), *steps, *(("clear", name) for name in sections[-length:])]

    def move(self):
        self.movements = [each for each in self.movements if each]
        if self.movements:
            verb, section = self.random.choice(self.movements).pop(0)
            self.wait(5000) if verb == "wait" else self.act(verb, section)

    def command(self):
        near = self.random.random() < 0.8 and self.recent
        signal = self.random.choice([each.start.name for each in self.recent] if near else list(self.station.signals))
        point, position = self.random.choice(list(self.station.movables)), self.random.choice(["plus", "minus"])
        end = self.random.choice("XY")
        texts = [f"{verb} {signal}" for verb in ("CANCEL", "CANCEL", "DFP", "TSLO", "RSLL", "RSLL", "BSL")]
        texts += [f"{verb} {point} {position}" for verb in ("THROW", "THROW", "THROW", "MFMZ", "MFMZ")]
        text = self.random.choice([*texts, f"BMZ {point}", f"BMAM {end}", f"TRAILED {point}", "TSLO ALL"])
        if self.do(text) and text[0] == "B":
            self.mends.append(lambda: self.do("D" + text[1:]))

    def function(self):
        """A command of the station functions."""
        choice = self.random.choice
        route = choice(self.recent or self.plan.routes)
        signal, onward = route.start.name, self.plan.routes_from.get(route.end) or [route]
        texts = [f"{verb} {signal}" for verb in ("CH1", "CH1", "CH2", "CH3", "RAS", "DRAS")]
        texts += [f"AVG {name}" for name, each in self.station.elements.items() if getattr(each, "foul", ())]
        texts += [f"{choice(['BILC', 'DILC', 'DILC'])} {name}" for name in list(self.station.lines)[:1]]
        verbs = ("AFB", "TCAF", "DAFB", "DAFB", "CLOSE", "OPEN", "OPEN")
        texts += [f"{choice(verbs)} {name}" for name in [*self.station.level_crossings] * 3]
        self.do(choice([*texts, f"SHUNT {signal} {choice(onward).end_label}"]))

    def line(self):
        """A command for a line block, ours or the neighbour's, or the loss of its link."""
        choice, field = self.random.choice, self.bench.field
        if not field.neighbours:
            return
        name = choice(list(field.neighbours))
        cancelling = ["AFBLE", "AFBLI"] if self.station.lines[name].block is Block.BLAI else ["AFBL"]
        verb = choice(["SOBB", "COBB", "SOBB", "COBB", "BESV", "BSLG", "BSLB", "link", "rbc", *cancelling])
        ours = self.random.random() < 0.6 and verb != "BSLB"
        if verb == "rbc":
            if any(each.kind == "rbc" for each in self.plan.inputs):
                self.log.append(f"rbc {'up' if ours else 'down'}")
                field.set_rbc(ours)
            return
        if verb == "link":
            self.log.append(f"link {name} down")
            field.set_link(name, False)
            self.mends.append(lambda: (self.log.append(f"link {name} up"), field.set_link(name, True)))
            return

        def give(verb, ours):
            return self.do(f"{verb} {name}") if ours else self.act("neighbour", name, verb)

        give(verb, ours)
        if verb == "SOBB":
            self.wait(1000)
            give("COBB", not ours)
        elif verb != "COBB":
            self.mends.append(lambda: give("DAFBL" if verb in cancelling else "D" + verb[1:], ours))

    def fault(self):
        point, section = (self.random.choice(list(each)) for each in (self.station.movables, self.station.sections))
        _, signal, lamp = self.random.choice([each for each in self.plan.inputs if each.kind == "signal"])
        kind = self.random.randrange(-1 if self.station.level_crossings else 0, 8)
        if kind < 0:
            crossing = self.random.choice(list(self.station.level_crossings))
            self.act(self.random.choice(["jam_crossing", "fail_crossing"]), crossing)
            self.mends.append(lambda: self.act("repair_crossing", crossing))
        elif kind < 3:
            self.act("occupy", section)
            self.mends.append(lambda: self.act("clear", section))
        elif kind < 5:
            self.act(self.random.choice(["fail_point", "fail_point", "obstruct_point", "trail_point"]), point)
            self.mends.append(lambda: (self.act("repair_point", point), self.do(f"TRAILED {point}")))
        elif kind < 7:
            self.act(self.random.choice(["fail_lamp", "light_lamp"]), signal, lamp)
            self.mends.append(lambda: self.act("repair_lamp", signal, lamp))
        else:
            how = {self.random.choice(["stale", "inverted"]): self.random.choices(self.plan.inputs, k=3)}
            self.log.append(f"distort {how}")
            self.bench.distort(Side.B, **how)
            self.mends.append(lambda: (self.log.append("undistort"), self.bench.distort(Side.B)))

    def mend(self):
        if self.mends:
            self.mends.pop(self.random.randrange(len(self.mends)))()

    def tidy(self):
        """Without this, the station would soon be too full for any route."""
        while self.mends:
            self.mend()
        for route in self.bench.status()["routes"]:
            self.do(f"DFP {route['command'].split()[1]}")
        if self.random.random() < 0.1 and not self.bench.executors[Side.A].fault:
            self.log.append("restart")
            self.bench.restart()
            resume(self.bench)
        self.wait(self.random.choice([59_900, 179_700, 181_000]))
