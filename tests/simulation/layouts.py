"""Random valid stations. `station_text(seed)` gives the same file for the same seed.

A station is one or two lines, a throat at each end or a row of buffer stops, and the running tracks between.
`python -m tests.simulation.layouts SEED` prints one.
"""

import random
import sys
from collections import Counter
from itertools import count, pairwise

import yaml

PORTS = {
    "tracks": ("in", "out"),
    "derailers": ("in", "out"),
    "points": ("tip", "plus", "minus"),
    "crossings": ("a0", "a1", "b0", "b1"),
}
MOST_ELEMENTS_IN_A_SECTION = 3


def station_text(seed):
    return Sketch(seed).text()


class Sketch:
    """A port is an element's name and one of its PORTS. `features` counts what was drawn."""

    def __init__(self, seed):
        self.seed, self.random = seed, random.Random(f"layout {seed}")
        self.features = Counter()
        self.groups, self.facts, self.links = {}, {}, {}
        self.signals, self.lines, self.roads = {}, {}, {}
        self.throat_elements, self.insides = [], []  # insides: the tracks inside the entry signals
        self.numbers = {"X": count(1, 2), "Y": count(2, 2)}
        self.end = "X"
        self.draw_station()
        self.share_sections()
        self.add_odd_signals()
        self.tighten_joints()
        self.add_level_crossings()
        self.add_call_on()
        self.add_gradients()

    def maybe(self, feature, chance):
        drawn = self.random.random() < chance
        self.features[feature] += drawn
        return drawn

    def add(self, group, prefix="", **facts):
        name = f"{prefix}{next(self.numbers[self.end])}"
        self.groups[name], self.facts[name], self.links[name] = group, facts, {}
        return name

    def point(self):
        """Its tip, its straight leg and its branch. Now and then the straight leg is the minus one."""
        name = self.add("points", length=self.random.choice([15, 40, 40, 70, 120]))
        self.facts[name]["speed"] = self.random.choice([30, 30, 40, 80])
        self.throat_elements.append(name)
        legs = ("minus", "plus") if self.random.random() < 0.15 else ("plus", "minus")
        return (name, "tip"), (name, legs[0]), (name, legs[1])

    def join(self, one, other):
        if other[0] in self.links[one[0]].values():  # two elements meet at one joint at most
            one = self.track(one, 30)
        self.links[one[0]][one[1]], self.links[other[0]][other[1]] = other[0], one[0]

    def track(self, port, length, prefix="T", **facts):
        name = self.add("tracks", prefix, length=length, **facts)
        if port is not None:
            self.join(port, (name, "in"))
        return name, "out"

    def signal(self, kind, rear, ahead, **facts):
        if all((each["from"], each["to"]) != (rear, ahead) for each in self.signals.values()):
            prefix = {"shunt": "M", "block": "BL", "entry": self.end, "route": "P", "exit": "E"}[kind]
            self.signals[f"{prefix}{len(self.signals) + 1}"] = {"kind": kind, "from": rear, "to": ahead, **facts}

    def draw_station(self):
        lines = 2 if self.maybe("double line", 0.55) else 1
        tracks = lines + self.random.randint(2 - lines, 2)
        west = self.throat(lines, tracks)
        self.end = "Y"
        east = [None] * tracks if self.maybe("terminus", 0.25) else self.throat(lines, tracks)
        for ports in zip(west, east, strict=True):
            self.running_track(*ports)

    def throat(self, lines, tracks):
        """From the lines inward. Returns a port for each running track."""
        normals = [None] if lines == 1 else ["in", "out"] if self.end == "X" else ["out", "in"]
        ports = [self.line(normal) for normal in normals]
        self.insides += [name for name, _ in ports]
        if lines == 2:
            self.random.choice([self.crossover, self.scissors, self.double_slip])(ports, 0)
        while len(ports) < tracks:
            self.ladder(ports)
            if self.maybe("second connection", 0.15):
                self.random.choice([self.crossover, self.double_slip])(ports, self.random.randrange(len(ports) - 1))
        for index in range(tracks):
            ports[index] = self.along_one_track(ports[index])
        return ports

    def line(self, normal):
        block = self.random.choice(["none", "BLA", "BLAS", "BLAI"])
        port, tracks = None, []
        for _ in range(self.random.randint(1, 3)):
            port = self.track(port, 1300, "AD")
            tracks.insert(0, port[0])
        if block != "none" and len(tracks) > 1 and self.maybe("block signals", 0.5):
            self.signal("block", tracks[0], tracks[1])
            self.signal("block", tracks[1], tracks[0])
        for near, far in pairwise(tracks):
            if self.maybe("foreign block signal", 0.3):
                for joint in self.random.sample([(near, far), (far, near)], self.random.choice([1, 2, 2])):
                    self.signal("block", *joint, worked="elsewhere")
        self.lines[f"L{tracks[0]}"] = {"tracks": tracks, "block": block, **({"normal": normal} if normal else {})}
        port = self.track(port, self.random.choice([60, 250, 250]))
        self.signal("entry", tracks[0], port[0])
        return port

    def crossover(self, ports, index):
        self.features["crossover"] += 1
        leaves, joins = self.random.sample([index, index + 1], 2)
        (tip, straight, branch), (far_tip, far_straight, far_branch) = self.point(), self.point()
        self.join(ports[leaves], tip)
        self.join(ports[joins], far_straight)
        self.join(branch, far_branch)
        ports[leaves], ports[joins] = straight, far_tip

    def scissors(self, ports, index):
        self.features["scissors"] += 1
        diamond = self.add("crossings", "D")
        self.throat_elements.append(diamond)
        for at, arms in ((index, ("a0", "b1")), (index + 1, ("b0", "a1"))):
            (tip, straight, branch), (far_tip, far_straight, far_branch) = self.point(), self.point()
            self.join(ports[at], tip)
            self.join(straight, far_straight)
            self.join(branch, (diamond, arms[0]))
            self.join(far_branch, (diamond, arms[1]))
            ports[at] = far_tip

    def double_slip(self, ports, index):
        self.features["double slip"] += 1
        (tip, *legs), (far_tip, *far_legs) = self.point(), self.point()
        self.join(tip, far_tip)
        for port, leg in zip(ports[index : index + 2], legs, strict=True):
            self.join(port, leg)
        ports[index : index + 2] = far_legs

    def ladder(self, ports):
        self.features["ladder"] += 1
        tip, straight, branch = self.point()
        index = self.random.choice([0, len(ports) - 1])
        self.join(ports[index], tip)
        ports[index : index + 1] = [straight, branch] if index else [branch, straight]

    def along_one_track(self, port):
        if self.maybe("very short section", 0.15):
            port = self.track(port, self.random.choice([6, 12, 25]))
            self.throat_elements.append(port[0])
        if self.maybe("loop", 0.1):
            port = self.loop(port)
        return self.siding(port) if self.maybe("siding", 0.2) else port

    def loop(self, port):
        (tip, straight, branch), (far_tip, far_straight, far_branch) = self.point(), self.point()
        self.join(port, tip)
        self.join(straight, far_straight)
        if self.maybe("uncontrolled loop", 0.5):
            tracks = [self.track(branch, 150, use="uncontrolled")]
            if self.random.random() < 0.3:
                tracks.append(self.track(tracks[0], 60, use="uncontrolled"))
            self.signal("shunt", tracks[0][0], branch[0])
            self.signal("shunt", tracks[-1][0], far_branch[0])
        else:
            tracks = [self.track(branch, 80)]
        self.join(tracks[-1], far_branch)
        return far_tip

    def siding(self, port):
        """A point in the track, facing either way, with a dead end on its branch."""
        tip, straight, branch = self.point()
        near, far = self.random.sample([tip, straight], 2)
        self.join(port, near)
        if self.maybe("derailer", 0.6):
            derailer = self.add("derailers", "S", section=branch[0])
            self.facts[branch[0]]["section"] = branch[0]
            self.throat_elements.remove(branch[0])
            self.join(branch, (derailer, "in"))
            branch = derailer, "out"
        uncontrolled = self.maybe("uncontrolled track", 0.5)
        name, _ = self.track(branch, self.random.choice([60, 200]), **({"use": "uncontrolled"} if uncontrolled else {}))
        if self.random.random() < 0.9:
            protects = {"protects": True} if uncontrolled and self.random.random() < 0.3 else {}
            self.signal("shunt", name, branch[0], **protects)
        return far

    def running_track(self, west, east):
        halved = self.maybe("mid-track point", 0.15)
        port = first = self.track(west, 320 if halved else self.random.choice([260, 700]), "C", use="running")
        if halved:
            port = self.track(self.siding(port), 320, "C", use="running")
        elif self.maybe("track of two elements", 0.15):
            self.facts[first[0]]["section"] = first[0]
            port = self.track(port, 100, "C", use="running", section=first[0], speed=60)
        elif self.maybe("close route signals", 0.25):
            for length in self.random.choice([[200], [700, 200], [150, 300]]):
                behind, port = port[0], self.track(port, length, "C", use="running")
                for joint in self.random.sample([(behind, port[0]), (port[0], behind)], self.random.choice([1, 1, 2])):
                    self.signal("route", *joint)
        self.exit_signal(first[0], west[0])
        if east is not None:
            self.join(port, east)
            self.exit_signal(port[0], east[0])

    def exit_signal(self, rear, ahead):
        overlap = {"overlap": self.random.choice([0, 150])} if self.maybe("own overlap", 0.15) else {}
        self.signal("exit", rear, ahead, shunt=self.random.random() < 0.85, **overlap)

    def section(self, name):
        return self.facts[name].get("section", name)

    def share_sections(self):
        for name in self.throat_elements:
            other = self.random.choice(list(self.links[name].values()))
            members = [each for each in self.throat_elements if self.section(each) == self.section(other)]
            alone = sum(self.section(each) == self.section(name) for each in self.throat_elements) == 1
            if alone and 0 < len(members) < MOST_ELEMENTS_IN_A_SECTION and self.maybe("shared section", 0.3):
                self.facts[name]["section"] = self.section(other)

    def add_odd_signals(self):
        for name in self.insides:
            if self.random.random() < 0.8:
                self.signal("shunt", name, self.links[name]["out"])
        for name in self.throat_elements:
            for other in self.links[name].values():
                if self.section(name) != self.section(other) and self.maybe("odd shunting signal", 0.06):
                    self.signal("shunt", name, other)

    def tighten_joints(self):
        for name, group in self.groups.items():
            if group in ("points", "crossings") and self.maybe("tight joint", 0.12):
                self.facts[name]["foul"] = self.random.choice(["plus", "minus"] if group == "points" else ["a", "b"])

    def add_level_crossings(self):
        """On a line, the outer track is lengthened so that it can give the warning at any line speed."""
        tracks = [name for name in self.insides + self.throat_elements if self.groups[name] == "tracks"]
        for name in tracks:
            if self.maybe("station crossing", 0.15):
                self.roads[f"TN{len(self.roads) + 1}"] = {"tracks": [name]}
        for line in self.lines.values():
            if len(line["tracks"]) > 1 and self.maybe("line crossing", 0.2):
                *inner, outer = line["tracks"]
                self.facts[outer]["length"] = 2300
                place = self.random.choice([{}, {"at": 100}, {"at": 1300}])
                self.roads[f"TN{len(self.roads) + 1}"] = {"tracks": [self.random.choice(inner)], **place}

    def add_call_on(self):
        for signal in self.signals.values():
            if signal["kind"] == "entry" and self.maybe("call-on with no route", 0.4):
                signal["call_on"] = self.random.choice([["CH2"], ["CH3"], ["CH2", "CH3"]])

    def add_gradients(self):
        if self.maybe("gradients", 0.4):
            for name in (name for name, group in self.groups.items() if group == "tracks"):
                if gradient := self.random.choice([0, 0, -15, -6, 4, 12]):
                    self.facts[name]["gradient"] = gradient

    def entry(self, name):
        group = self.groups[name]
        ends = [self.links[name][port] for port in PORTS[group] if port in self.links[name]]
        if group == "points":
            return {**dict(zip(PORTS[group], ends, strict=True)), **self.facts[name]}
        return {**({"a": ends[:2], "b": ends[2:]} if group == "crossings" else {"ends": ends}), **self.facts[name]}

    def text(self):
        choose = random.Random(f"settings {self.seed}").choice
        parts = {
            group: {name: self.entry(name) for name in self.groups if self.groups[name] == group} for group in PORTS
        }
        parts |= {"signals": self.signals, "lines": self.lines, "level_crossings": self.roads}
        lines = ["format: 1", f"name: Random-{self.seed}", f"line_speed: {choose([80, 120, 160])}"]
        for key, entries in parts.items():
            lines += [f"{key}:"] if entries else []
            lines += (f"  {name}: {_in_one_line(entry)}" for name, entry in entries.items())
        settings = {"signalling": choose(["tmv", "tmv", "two-step"]), "overlap_leg": choose(["plus", "plus", "minus"])}
        return "\n".join([*lines, f"settings: {_in_one_line(settings)}", ""])


def _in_one_line(entry):
    return yaml.safe_dump(entry, default_flow_style=True, sort_keys=False, width=1000).replace("'", "").strip()


if __name__ == "__main__":
    print(station_text(int(sys.argv[1])), end="")
