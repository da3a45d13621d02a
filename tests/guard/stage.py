"""No rules run here: a test plays both the field and a logic that has gone wrong."""

from controller.channel.guard import REPORTED, Guard
from controller.service.romanian import untranslated
from tests.rules.helpers import plan_of

#: What the cases tell the RBC.
REPORTS = {
    "route": ("route", "X", "ROUTE X XII +1"),
    "variant": ("route", "X", "ROUTE X XII -1"),
    "proceed": ("signal", "X", "proceed"),
    "call-on": ("signal", "X", "call_on"),
    "working": ("crossing", "TN2", "working"),
    "closed": ("crossing", "TN2", "closed"),
}
REPORTABLE = [(kind, name, REPORTED + state) for kind, name, state in REPORTS.values()]
HEARD = ("alive", "receives", "border-proceed")


class Stage:
    """All is clear and at plus, the lines are oriented out, and every lamp that is fed burns."""

    def __init__(self, station, stored):
        self.plan = plan = plan_of(station)
        stored = stored or {("line", name, "out") for name in plan.station.lines}
        self.outputs = [*plan.outputs, *REPORTABLE]
        self.guard = Guard(plan.station, self.plan.inputs, self.outputs, stored, lambda name: name in self.locked)
        self.on = {each for each in self.plan.inputs if each[2] in ("clear", "plus", "sound", *HEARD)}
        self.fed, self.stale, self.failed, self.locked = set(), set(), set(), set()

    def step(self, text):
        """One cycle. Steps that are joined by & happen in the same one."""
        words, via, elapsed_ms = [], [], 100
        for verb, *names in map(str.split, text.split("&")):
            if verb == "wait":
                elapsed_ms = round(float(names[0]) * 1000)
            elif verb == "via":
                via = names
            elif verb == "lock":
                self.locked = set(names)
            elif verb == "rbc":
                self.fed ^= {REPORTABLE[list(REPORTS).index(names[0])]}
            elif verb.isupper():
                words = [verb, *names]
            else:
                self.change(verb, *names)
        lit = {each for each in self.fed - self.failed if each[0] == "signal"}
        on = self.mask(self.plan.inputs, (self.on | lit) - self.stale)
        off = self.mask(self.plan.inputs, set(self.plan.inputs) - self.on - lit - self.stale)
        return self.guard.veto(on, off, words, elapsed_ms, self.mask(self.outputs, self.fed), via)

    def change(self, verb, name, *functions):
        kinds = {"show": "signal", "fail": "signal", "lay": "point", "drive": "point", "hear": "line"}
        kinds |= {"report": "crossing", "feed": "crossing", "burn": "signal", "tell": "line", "spare": "inductor"}
        kind = kinds.get(verb, "section")
        wires = {"stale": self.stale, "fail": self.failed}.get(verb, self.on)
        wires = self.fed if verb in ("show", "drive", "feed", "tell", "spare") else wires
        wires -= {each for each in wires if each[:2] == (kind, name)}
        wires |= {(kind, name, each) for each in (["clear"] if verb in ("clear", "stale") else functions)}

    @staticmethod
    def mask(terminals, wires):
        return sum(1 << bit for bit, each in enumerate(terminals) if each in wires)


def play(station, steps, stored=None, start="wait 180; RESUME; "):
    """The verdict on the last step. Those before it must draw none."""
    stage = Stage(station, stored)
    *before, last = (start + steps).split(";")
    for text in before:
        assert stage.step(text) is None, text
    return stage.step(last)


def assert_vetoed(station, steps, cause):
    veto = play(station, steps)
    assert cause in str(veto) and untranslated(veto) == ()


def name(value):
    return "edited" if "\n" in value else value[-40:]
