"""A field worked by hand, with no controller."""

from functools import cache

from controller.station.loader import load_plan, parse_station
from controller.station.plan import Plan, Terminal
from hil.field import Field

CROSSING = """\
format: 1
name: Cruce
tracks:
  W: {ends: [D], length: 500}
  E: {ends: [D], length: 500}
  N: {ends: [D], length: 500}
  S: {ends: [D], length: 500}
crossings:
  D: {a: [W, E], b: [N, S]}
"""


@cache
def plan_of(station):
    return Plan.derive(parse_station(station)) if "\n" in station else load_plan(station)


class Rig(Field):
    def __init__(self, station="lunca"):
        super().__init__(plan_of(station))
        self.on = set()

    def feed(self, kind, name, *functions):
        """Switch on exactly these outputs of one device."""
        self.on = {t for t in self.on if t[:2] != (kind, name)} | {Terminal(kind, name, f) for f in functions}
        self.apply(sum(1 << self.plan.outputs.index(terminal) for terminal in self.on))

    def show(self, signal, *lamps):
        off = "blue-off" if signal.startswith("M") else "red-off"
        self.feed("signal", signal, *((off, *lamps) if lamps else ()))

    def throw(self, point, position):
        self.feed("point", point, position)
        self.advance(4000)
        self.feed("point", point)

    def closed(self, kind, name):
        bits = self.inputs()
        return {t.function for n, t in enumerate(self.plan.inputs) if t[:2] == (kind, name) and bits >> n & 1}

    def occupied(self):
        return {name for name in self.plan.station.sections if not self.closed("section", name)}

    def run_until(self, condition):
        for _ in range(10_000):
            if condition():
                return
            self.advance(100)
        raise AssertionError("it never came about")

    def mishaps(self):
        return [(accident.kind, accident.place) for accident in self.accidents]
