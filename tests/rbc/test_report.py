"""A channel's report, and the RBC's reading of it."""

import json
from dataclasses import replace

import pytest

from controller.channel.messages import Side
from controller.channel.rbc_report import Report, Reporter
from hil.rbc.centre import Rbc
from tests.rules.helpers import go_on, logic_of, run


def report_from(bench, side=Side.A):
    return Report.decode(Reporter(bench.logic).report(bench.executors[side]))


@pytest.fixture(scope="module")
def busy():
    return report_from(run("deal", "do AFBLE BLAY; neighbour BLAY AFBLI; do BSLB PrY; do FORCE XII BLAY"))


def test_rbc_4_it_holds_the_routes_the_signals_and_both_stations_afbl(busy):
    assert (busy.station, busy.running, busy.connected) == ("Deal", True, True)
    assert (busy.routes, busy.proceed, busy.unblocked) == ({"ROUTE XII BLAY +2"}, {"XII", "BL1"}, {"BL1", "BL2"})
    assert busy.lines == {"BLAY": {"AFBLE", "neighbour-AFBLI", "neighbour-rbc", "border-proceed"}}


def test_rbc_3_it_holds_the_level_crossings():
    report = report_from(run("vadu", "do CLOSE TN2; fail crossing TN1; do TCAF TN3; wait 25"))
    assert (report.crossings_working, "TN2" in report.crossings_closed) == ({"TN2"}, True)


def test_it_permits_nothing_from_a_channel_that_has_latched_or_is_in_its_hold():
    bench = run("deal", "do ROUTE XII BLAY")
    reporter, nothing = Reporter(bench.logic), Report("Deal", bench.logic.fingerprint)
    assert "XII" in Report.decode(reporter.report(bench.executors[Side.A])).proceed
    bench.executors[Side.A].trip("a test")
    assert Report.decode(reporter.report(bench.executors[Side.A])) == nothing
    assert Report.decode(reporter.report(None)) == nothing
    go_on(bench, "restart")
    assert report_from(bench) == nothing


def test_only_what_both_channels_report_is_believed(busy):
    other = replace(busy, proceed=frozenset({"BL1", "X"}), lines={"BLAY": frozenset({"AFBLI", "neighbour-rbc"})})
    shared = busy.shared_with(other)
    assert (shared.proceed, shared.line("BLAY")) == ({"BL1"}, {"neighbour-rbc"})
    assert not busy.shared_with(replace(busy, logic="another")).running


@pytest.mark.parametrize(
    "change",
    [
        {"format": 2},
        {"format": True},
        {"kind": "heard"},
        {"extra": 1},
        {"running": 1},
        {"running": False},
        {"proceed": "XII"},
        {"proceed": [["XII"]]},
        {"lines": []},
        {"lines": {"BLAY": ["open"]}},
        {"lines": {"BLAY": ["AFBLE", "AFBLI"]}},
        {"station": "Vale"},
        {"logic": "another"},
        b"\xff",
        b"[]",
        b'{"format": 1, "kind": "report"}',
    ],
    ids=str,
)
def test_a_report_that_is_malformed_or_of_another_station_ends_what_was_believed(busy, change):
    rbc = Rbc("RBC", logic_of("deal"), logic_of("vale"))
    for side in Side:
        rbc.hear("Deal", side, busy.encode(), 0)
    assert rbc.knowledge.believed("Deal", 0) == busy
    raw = change if isinstance(change, bytes) else json.dumps(json.loads(busy.encode()) | change).encode()
    with pytest.raises(ValueError):
        rbc.hear("Deal", Side.A, raw, 0)
    assert not rbc.knowledge.believed("Deal", 0).running
