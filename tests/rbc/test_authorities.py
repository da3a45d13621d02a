"""What an authority allows, and how it ends, on two real interlockings."""

import pytest

from controller.channel.messages import Side
from hil.rbc.messages import AskTrackAheadFree, HandOver, Mode, Revoke, Shorten
from hil.scenario import ScenarioFailed
from tests.rbc.line import Line
from tests.rules.helpers import edited, run

# From Deal's exit signal.
LINE_M, BORDER_M, PRX_M, ENTRY_M = (370 + 1300 * sections for sections in (0, 2, 3, 4))
WITH_CROSSING = edited("vale", ("\nlines:", "\nlevel_crossings:\n  TN: {tracks: [X1AD], at: 300}\nlines:"))
one_or_two = pytest.mark.parametrize("rbcs", [1, 2])


def under_afbl(**stations):
    line = Line(**stations)
    line.do("Deal", "AFBLE", 0.1)
    line.do("Vale", "AFBLI", 0.1)
    line.do("Deal", "FORCE", 1.3)
    return line


def authorised(line, *counts):
    trains = [line.train("Deal", rbcs) for rbcs in counts]
    line.wait(0.1)
    assert [line.told(train) for train in trains] == [[train.authority] for train in trains]
    return trains


def test_rbc_1_under_the_block_an_authority_follows_the_signals_at_line_speed():
    line = Line()
    line.field("Vale").occupy("X1AD")
    line.do("Deal", "ROUTE", 1.6)
    for train in authorised(line, 1, 2):
        assert (train.authority.end_m, train.speed_kmh, train.authority.under_afbl) == (PRX_M, 120, False)


def test_rbc_1_there_is_none_until_the_exit_signal_clears_and_it_is_shortened_when_that_drops():
    line = Line()
    train = line.train("Deal", 1)
    line.do("Deal", "AFBLE")
    line.do("Vale", "AFBLI")
    assert not line.told(train)
    line.do("Deal", "FORCE")
    line.do("Deal", "TSLO XII")
    given, shortened = line.told(train)
    assert (given.end_m, shortened, train.authority.end_m) == (ENTRY_M, Shorten(0), 0)


@pytest.mark.parametrize("verb", ["AFBLE", "AFBLI"])
def test_rbc_2_an_authority_from_before_afbl_is_shortened_to_the_exit_signal(verb):
    line = Line()
    line.do("Deal", "ROUTE", 1.6)
    trains = authorised(line, 1, 2)
    line.do("Vale", verb, 0.1)
    assert [line.told(train) for train in trains] == [[Shorten(0)]] * 2
    trains[0].run(60_000)
    assert trains[0].front_m == 0


def test_rbc_2_a_train_that_left_under_afbl_keeps_its_authority_until_dafbl_and_never_gets_another():
    line = under_afbl()
    trains = authorised(line, 1, 2)
    line.leave("Deal", *trains)
    assert not any(map(line.told, trains))
    line.do("Vale", "DAFBL", 0.1)
    assert [(line.told(train), train.mode, train.speed_kmh) for train in trains] == [([Revoke()], Mode.TRIP, 0)] * 2
    for train in trains:
        train.take_running_order()
    line.do("Vale", "AFBLI")
    assert [(line.told(train), train.speed_kmh) for train in trains] == [([], 20)] * 2


def test_rbc_2_a_train_that_passes_the_signal_before_the_shortening_reaches_it_is_stopped():
    line = under_afbl()
    [train] = authorised(line, 1)
    before = train.position()
    line.trains.clear()
    line.do("Vale", "DAFBL", 0.1)
    train.run(2000)
    train.receive(line.rbcs["both"].supervise(before, line.now_ms))
    assert train.authority.end_m == ENTRY_M
    assert line.rbcs["both"].supervise(train.position(), line.now_ms) == Revoke()


def test_rbc_3_it_runs_from_the_exit_signal_at_100_whatever_is_occupied():
    line = Line()
    line.field("Deal").occupy("Y2AD")
    line.field("Vale").occupy("X1AD")
    line.wait(0.1)
    for station, verb in (("Deal", "AFBLE"), ("Vale", "AFBLI"), ("Deal", "FORCE")):
        line.do(station, verb, 0.6)
    assert line.field("Deal").aspect("BL1") == "stop"
    for train in authorised(line, 1, 2):
        given = train.authority
        assert (given.start_m, given.end_m, given.mode) == (0, ENTRY_M, Mode.FULL_SUPERVISION)
        assert {kmh for _, kmh in given.speeds} == {100}


def test_rbc_3_a_slower_exit_route_keeps_its_speed():
    line = Line()
    line.do("Deal", "AFBLE")
    line.do("Vale", "AFBLI")
    line.do("Deal", "FORCE X1 BLAY", 5)
    train = line.train("Deal", 1)
    train.exit_signal = "X1"
    line.wait(0.1)
    assert train.authority.speeds == ((0, 60), (LINE_M, 100), (BORDER_M, 100))


def test_rbc_3_it_ends_at_a_faulty_level_crossing_in_the_other_area():
    line = under_afbl(vale=WITH_CROSSING)
    trains = authorised(line, 1, 2)
    assert {train.authority.end_m for train in trains} == {ENTRY_M}
    line.stations["Vale"].act({"do": "fail_crossing", "crossing": "TN"})
    line.wait(1.3)
    assert [line.told(train) for train in trains] == [[Shorten(PRX_M + 1000)]] * 2
    assert {train.authority.end_m for train in authorised(line, 1, 2)} == {PRX_M + 1000}


def test_rbc_3_after_call_on_it_is_on_sight():
    line = Line()
    line.field("Deal").occupy("022")
    line.wait(0.1)
    for station, command in (("Deal", "AFBLE"), ("Vale", "AFBLI"), ("Deal", "FORCE"), ("Deal", "CH1 XII")):
        line.do(station, command)
    assert {(train.mode, train.speed_kmh) for train in authorised(line, 1, 2)} == {(Mode.ON_SIGHT, 20)}


def test_afbl_5_it_ends_at_a_block_signal_that_bslb_holds():
    line = under_afbl()
    trains = authorised(line, 1, 2)
    line.do("Vale", "BSLB PrX", 0.1)
    assert [line.told(train) for train in trains] == [[Shorten(PRX_M)]] * 2


def test_afbl_10_an_unexpected_occupation_in_the_other_area_cancels_the_authority():
    line = under_afbl()
    waiting, running = authorised(line, 1, 2), authorised(line, 1, 2)
    for train in running:
        train.front_m = 10
    assert line.field("Vale").aspect("PrX") != "stop"
    line.field("Vale").occupy("X1AD")
    line.wait(0.1)
    assert [line.told(train) for train in waiting + running] == [[Shorten(0)]] * 2 + [[Revoke()]] * 2
    assert "AFBLE" in line.stations["Deal"].status()["lines"]["BLAY"]


@pytest.mark.parametrize("station", ["Deal", "Vale"])
@pytest.mark.parametrize("how", ["silent", "latched"])
def test_rbc_1_one_channel_alone_is_not_believed(station, how):
    line = under_afbl()
    trains = authorised(line, 1, 2)
    if how == "silent":
        line.silent.add((station, Side.B))
    else:
        line.stations[station].executors[Side.B].trip("a test")
    line.wait(0.8 if how == "silent" else 0.1)
    assert [line.told(train) for train in trains] == [[Shorten(0)]] * 2


@pytest.mark.parametrize("link", ["linked", "rbcs_linked"])
def test_rbc_4_with_two_rbcs_what_does_not_arrive_counts_as_a_lost_connection(link):
    line = under_afbl()
    with_one, with_two = authorised(line, 1, 2)
    setattr(line, link, False)
    line.wait(0.8)
    assert (line.told(with_one), line.told(with_two)) == ([], [Shorten(0)])
    setattr(line, link, True)
    line.wait(0.2)
    assert with_two.authority.end_m == ENTRY_M


def test_rbc_4_the_authority_and_the_mode_pass_to_the_next_rbc():
    line = under_afbl()
    [train] = authorised(line, 2)
    given = train.authority
    while train.speed_kmh:
        train.run(10_000)
        line.wait(0.1)
        assert train.rbc == ("Vale" if train.front_m > BORDER_M else "Deal")
    assert (train.front_m, line.told(train), line.rbcs["Deal"].trips) == (ENTRY_M, [HandOver("Vale")], {})
    trip = line.rbcs["Vale"].trips[train.name]
    assert (trip.authority, trip.mode) == (given, Mode.FULL_SUPERVISION)
    line.do("Deal", "DAFBL", 0.1)
    assert line.told(train) == [Revoke()]


def test_rbc_4_an_authority_that_was_not_passed_on_is_revoked():
    line = under_afbl()
    [known] = authorised(line, 2)
    stranger = line.train("Deal", 2, front_m=BORDER_M + 1, mode=known.mode, authority=known.authority)
    stranger.rbc = "Vale"
    line.wait(0.1)
    assert line.told(stranger) == [Revoke()]


@one_or_two
def test_rbc_4_a_train_in_staff_responsible_must_confirm_track_ahead_free_at_the_exit_signal(rbcs):
    line = under_afbl()
    train = line.train("Deal", rbcs, front_m=-500, mode=Mode.STAFF_RESPONSIBLE)
    train.confirm_track_ahead_free()
    line.wait(0.1)
    assert not line.told(train)
    train.front_m = -100
    line.wait(0.1)
    assert (line.told(train), train.authority) == ([AskTrackAheadFree(0)], None)
    train.confirm_track_ahead_free()
    line.wait(0.1)
    assert (train.mode, train.authority.end_m) == (Mode.FULL_SUPERVISION, ENTRY_M)


@pytest.mark.parametrize("cancelled", [False, True])
def test_rbc_4_it_is_asked_at_the_border_once_the_other_stations_signal_is_heard_at_proceed(cancelled):
    line = under_afbl() if cancelled else Line()
    line.do("Vale", "BSLB BL3")
    train = line.train("Deal", 2, front_m=BORDER_M - 100, mode=Mode.STAFF_RESPONSIBLE)
    line.wait(0.2)
    assert not line.told(train)
    line.do("Vale", "DSLB BL3")
    assert set(line.told(train)) == {AskTrackAheadFree(BORDER_M)}
    train.confirm_track_ahead_free()
    line.wait(0.1)
    if cancelled:
        assert train.authority is None, "RBC-2: past the exit signal there is no new authority under AFBL"
    else:
        assert (train.authority.start_m, train.authority.end_m) == (BORDER_M, ENTRY_M)


def test_rbc_1_expect_authority_is_none_on_bla_and_needs_no_link_between_the_stations():
    run(
        "lunca",
        """expect authority BLAX none; do AFBL BLAY; neighbour BLAY AFBL; expect authority BLAY none
        fail link BLAX; do AFBLE BLAX; neighbour BLAX AFBLI; expect authority BLAX out
        fail rbc; expect authority BLAX none; repair rbc; expect authority BLAX out
        restart; expect authority BLAX none""",
    )


def test_expect_authority_fails_with_the_reason():
    with pytest.raises(ScenarioFailed, match=r"to be out, but it is none\n.*the neighbour does not report AFBLI"):
        run("deal", "do AFBLE BLAY; expect authority BLAY out")


def test_rbc_1_an_aspect_for_a_newer_route_gives_no_authority_along_what_is_left_of_an_older_one():
    forked = edited(
        "deal",
        (
            "022:  {ends: [2, Y1AD], length: 250}",
            "022:  {ends: [4, Y1AD], length: 250}\n  3C: {ends: [4], length: 700, use: running}",
        ),
        ("2: {tip: 022,", "4: {tip: 2, plus: 022, minus: 3C}\n  2: {tip: 4,"),
    )
    line = Line(deal=forked)
    line.do("Deal", "ROUTE", 1.6)
    for step, section in zip("++-+-", ("2", "4", "2", "022", "4"), strict=True):
        (line.field("Deal").occupy if step == "+" else line.field("Deal").clear)(section)
        line.wait(1.3)
    line.do("Deal", "ROUTE XII 3C", 6)
    assert line.field("Deal").aspect("XII") == "3G"
    train = line.train("Deal", 1)
    line.wait(0.3)
    assert train.authority is None
