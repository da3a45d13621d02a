"""Deal and Vale, joined bit to bit in virtual time, reporting to one RBC and to a pair of RBCs at once."""

from collections import defaultdict

from controller.channel.messages import Reading, Side, Verdict
from controller.channel.rbc_report import Reporter
from controller.station.model import Orientation
from controller.station.plan import RBC_CONNECTED, Terminal
from hil.rbc.centre import Rbc
from hil.rbc.knowledge import End
from hil.rbc.train import EtcsTrain
from hil.virtual import CYCLE_MS, VirtualBench
from tests.rules.helpers import logic_of

ENDS = {"Deal": End("Deal", "BLAY"), "Vale": End("Vale", "BLAX")}
OTHER = {"Deal": "Vale", "Vale": "Deal"}
EXIT = {"Deal": "XII", "Vale": "YII"}
LEAVING = {"Deal": ("2", "022", "Y1AD"), "Vale": ("1", "011", "X1AD")}


class Station(VirtualBench):
    """Its line inputs are the other's outputs, in place of the simulated neighbour's."""

    def __init__(self, logic, way):
        self.end = ENDS[logic.plan.station.name]
        super().__init__(logic, {self.end.line: way})
        self.reporter = Reporter(logic)
        self.hears, self.connected = set(), True
        self.wired = {t: bit for bit, t in enumerate(logic.plan.inputs) if t.kind in ("line", "rbc")}
        self.telling = {t.function: bit for bit, t in enumerate(logic.plan.outputs) if t.kind == "line"}

    def says(self):
        return {
            Terminal("line", ENDS[OTHER[self.end.station]].line, name)
            for name, bit in self.telling.items()
            if self.outputs >> bit & 1
        }

    def _reading(self, side, inputs):
        on = self.hears | ({RBC_CONNECTED} if self.connected else set())
        for terminal, bit in self.wired.items():
            inputs = inputs & ~(1 << bit) | (terminal in on) << bit
        return Reading(inputs, self._all_inputs)


class Line:
    def __init__(self, sender="Deal", deal="deal", vale="vale"):
        logics = logic_of(deal), logic_of(vale)
        self.stations = {
            name: Station(logic, Orientation.OUT if name == sender else Orientation.IN)
            for name, logic in zip(ENDS, logics, strict=True)
        }
        self.rbcs = {"both": Rbc("both", *logics), **{name: Rbc(name, *logics, own=[name]) for name in ENDS}}
        self.linked = self.rbcs_linked = True
        self.silent = set()  # the station and side of each channel whose reports do not arrive
        self.trains, self.received = [], defaultdict(list)
        self.now_ms = 0
        for station in self.stations.values():
            station.wait(round(1000 * station.plan.station.settings.start_hold_s) + CYCLE_MS)
            assert station.command("RESUME").verdict is Verdict.ACCEPTED
        self.wait(0.4)

    def train(self, station, rbcs, **state):
        rbc = "both" if rbcs == 1 else station
        self.trains.append(EtcsTrain(f"R{len(self.trains)}", ENDS[station], EXIT[station], rbc, **state))
        return self.trains[-1]

    def told(self, train):
        """The messages that the train has had since the last call."""
        return self.received.pop(train.name, [])

    def do(self, station, command, seconds=0.4):
        """A verb alone is given for the line; ROUTE and FORCE alone set the exit route."""
        if " " not in command:
            start = f"{EXIT[station]} " if command in ("ROUTE", "FORCE") else ""
            command = f"{command} {start}{ENDS[station].line}"
        answer = self.stations[station].command(command)
        assert answer.verdict is Verdict.ACCEPTED, str(answer)
        self.wait(seconds)

    def field(self, station):
        return self.stations[station].field

    def leave(self, station, *trains):
        """Run out past the exit signal, as far as 1AD, which releases the route."""
        for train in trains:
            train.front_m = 500
        for section in LEAVING[station]:
            self.field(station).occupy(section)
            self.wait(0.1)
        for section in LEAVING[station][:-1]:
            self.field(station).clear(section)
            self.wait(0.1)
        self.wait(1.1)

    def wait(self, seconds):
        for _ in range(round(1000 * seconds / CYCLE_MS)):
            self.now_ms += CYCLE_MS
            said = {name: station.says() for name, station in self.stations.items()}
            for name, station in self.stations.items():
                station.hears = said[OTHER[name]] if self.linked else set()
                station.wait(CYCLE_MS)
                self._report(name, station)
            if self.rbcs_linked:
                for name in ENDS:
                    self.rbcs[OTHER[name]].hear_peer(self.rbcs[name].briefing(self.now_ms), self.now_ms)
            for train in self.trains:
                if message := self.rbcs[train.rbc].supervise(train.position(), self.now_ms):
                    self.received[train.name].append(message)
                    train.receive(message)

    def _report(self, name, station):
        for side in Side:
            if station.connected and (name, side) not in self.silent:
                for rbc in ("both", name):
                    self.rbcs[rbc].hear(name, side, station.reporter.report(station.executors[side]), self.now_ms)
