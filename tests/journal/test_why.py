"""What zavor why answers, and which cause it names first."""

import pytest

from controller.channel.messages import Side
from controller.service.romanian import untranslated
from controller.station.plan import Terminal
from hil.bench import resume
from tests.journal.causes import dropping_cases, misnamed, one_of_each_way
from tests.journal.helpers import START_MS, ask, record, recorded_bench, tamper
from tests.rules.helpers import go_on, logic_of
from zavor.cli import main

CLEAR = "do ROUTE X XII; wait 6; expect signal X proceed"
FLANK = "do ROUTE X XIII; wait 6; expect signal X proceed; wait 60; fail point 5; repair point 5"


@pytest.mark.parametrize("station", ["lunca", "campia", "vadu", "deal", "dual"])
def test_why_names_first_each_cause_with_which_commissioning_drops_a_signal(station, tmp_path):
    cases = one_of_each_way(dropping_cases(station))
    assert len(cases) > 5
    assert misnamed(station, cases, tmp_path) == []


def test_the_cause_is_told_though_it_has_passed_and_more_has_failed_since(journal, capsys):
    record(journal, "campia", f"{FLANK}; occupy 7-11")
    assert main(["why", "x", "--journal", str(journal)]) == 0
    assert capsys.readouterr().out.splitlines()[:3] == [
        "X went to stop at 03:12:12.4 on 2024-03-05: flank point 5 lost detection (FLANK-6)",
        "  first cause: at 03:12:12.4 on 2024-03-05, input point 5 plus went off",
        "  that input came back at 03:12:14.4 on 2024-03-05, after 2.0 s",
    ]


@pytest.mark.parametrize(
    ("at", "begins"),
    [
        ("03:12", "X went to stop at 03:12:12.4: flank point 5 lost detection (FLANK-6)"),
        ("05.03.2024 03:12", "X went to stop at 03:12:12.4: flank point 5"),
        ("03:11:30", "signal X at proceed since 03:11:0"),
        ("03:09", "X is at stop: no whole route"),
    ],
)
def test_a_time_picks_the_drop_within_it_or_else_the_state(journal, capsys, at, begins):
    record(journal, "campia", f"{FLANK}; wait 120; do CANCEL X; do ROUTE X XIII; wait 6; do TSLO X")
    assert main(["why", "X", "--at", at, "--journal", str(journal)]) == 0
    told = capsys.readouterr().out
    assert told.startswith(begins)
    assert ("flank point 5" in told, "TSLO" in told) == (True, False)


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ("do TSLO X", "operator scenario gave TSLO X, so"),
        ("do CANCEL X", "operator scenario gave CANCEL X, so"),
        ("do BSL X", "operator scenario gave BSL X, so signal X is blocked (SIGNAL-8)"),
        ("restart", "both channels stopped with no word"),
    ],
)
def test_a_drop_that_no_input_caused(journal, steps, cause):
    assert cause in ask(record(journal, "lunca", f"{CLEAR}; {steps}"), "X", "lunca")[0]


@pytest.mark.parametrize(("before", "told"), [("occupy X1AD", "a train has probably"), ("wait 1", "no train has")])
def test_a_train_is_told_from_a_track_circuit_that_failed(journal, before, told):
    lines = ask(record(journal, "campia", f"do ROUTE X XIII; wait 6; {before}; occupy 011"), "X", "campia")
    assert lines[0].endswith("section 011 is occupied (SIGNAL-1)")
    assert any(told in line for line in lines)


def test_an_input_that_one_channel_cannot_read_is_not_taken_for_a_train(journal):
    with recorded_bench(logic_of("lunca"), journal, START_MS) as bench:
        resume(bench)
        go_on(bench, CLEAR)
        bench.distort(Side.B, stale=[Terminal("section", "IIC", "clear")])
        bench.wait(500)
    assert "input section IIC clear could not be read alike in both channels, so" in ask(journal, "X", "lunca")[0]


@pytest.mark.parametrize(
    ("steps", "words", "unread"),
    [
        ("invert input B section IIC clear", "section IIC", "section IIC clear"),
        ("stale input A signal X red", "X", "signal X red"),
        ("stale input A point 1 plus; do ROUTE X XII; wait 20", "X", "point 1 plus"),
        ("occupy IIC", "section IIC", None),
    ],
)
def test_what_stands_because_of_an_unread_input_names_it(journal, steps, words, unread):
    lines = ask(record(journal, "lunca", steps), words, "lunca")
    told = [line.partition(", input ")[2] for line in lines if "became unknown" in line]
    assert told == ([f"{unread} became unknown: it is stale, or the channels differ"] if unread else [])
    assert not any(map(untranslated, lines))


def test_a_latch_is_the_cause_of_every_drop(journal):
    with recorded_bench(logic_of("lunca"), journal, START_MS) as bench:
        resume(bench)
        go_on(bench, CLEAR)
        bench.executors[Side.B].evaluator.flip(0)
        bench.wait(500)
    assert "the channels latched safe: the states of the two channels differ" in ask(journal, "X", "lunca")[0]
    assert "latched safe since" in ask(journal, "point 1", "lunca")[0]


def test_a_signal_that_will_not_clear_names_what_is_wrong_with_the_point(journal):
    lines = ask(record(journal, "campia", "fail point 5; do ROUTE X XIII; wait 20"), "X", "campia")
    assert lines[0] == "X does not clear: flank point 5 is not detected plus (FLANK-6)"
    assert "point 5 has no detection (POINT-4)" in lines[1]


def test_a_signal_whose_route_was_refused_quotes_the_refusal(journal):
    lines = ask(record(journal, "lunca", "occupy IIC; refuse ROUTE X XII"), "X", "lunca")
    assert lines[0].startswith("X does not clear: no whole route")
    assert lines[1].endswith("refused: ROUTE X XII: section IIC is occupied (ROUTE-6)")


@pytest.mark.parametrize(
    ("point", "holder"), [("7", "train route X → XIII"), ("5", "the flank of train route X → XIII")]
)
def test_a_point_that_stays_locked_leads_to_the_section_that_is_not_released(journal, point, holder):
    record(journal, "campia", "do ROUTE X XIII; wait 6; occupy X1AD; occupy 011; clear 011; wait 30")
    first, *more = ask(journal, f"point {point}", "campia")
    assert first.startswith(f"point {point} is locked by") and holder.replace("train ", "") in first
    assert any(
        "its section 011 is not released: no train has run through section 011 in order" in each for each in more
    )


def test_a_running_release_is_shown_with_its_time(journal):
    lines = ask(record(journal, "campia", "do ROUTE X XIII; wait 6; occupy X1AD; do DFP X"), "point 7", "campia")
    assert any("DFP" in line and "s left" in line for line in lines)


def test_a_name_that_two_objects_share_is_answered_for_both(journal):
    lines = ask(record(journal, "campia", "wait 1"), "1", "campia")
    assert [line for line in lines if not line.startswith(" ")] == ["point 1 is not locked", "section 1 is not locked"]


@pytest.mark.parametrize(
    ("then", "words", "quoted"),
    [("wait 1", "point 1", True), ("wait 1", "section 1", False), ("do CANCEL X", "point 1", False)],
)
def test_a_refusal_is_quoted_only_for_its_own_object_and_until_that_changes(journal, then, words, quoted):
    lines = ask(record(journal, "lunca", f"{CLEAR}; refuse THROW 1 minus; {then}"), words, "lunca")
    assert any("refused: THROW 1 minus" in line for line in lines) == quoted


def test_a_gap_is_admitted_and_no_cause_is_made_up(journal):
    record(journal, "campia", FLANK)
    tamper(journal, "DELETE FROM records WHERE kind = 'cycle' AND state = 'snapshot'")
    assert ask(journal, "X", "campia")[0].endswith("the cause cannot be traced")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["XIIII"], 'no signal, point, section, line or crossing "XIIII". Did you mean'),
        (["route", "X", "XII"], "ask about its signal"),
        (["point", "X"], 'there is no point "X"'),
        (["X", "--at", "01.01.2020 03:12"], "it begins at 2024-03-05 03:08"),
        (["X", "--at", "teatime"], "teatime"),
    ],
)
def test_a_bad_question_is_bad_input(journal, capsys, words, message):
    record(journal, "lunca", "wait 1")
    assert main(["why", *words, "--journal", str(journal)]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "meant"),
    [("macaz 1", "point 1"), ("Semnal x", "signal X"), ("track 1", "section 1"), ("track circuit 1", "section 1")],
)
def test_why_and_log_know_a_kind_by_the_same_words(journal, capsys, words, meant):
    def told(command, words):
        assert main([command, *words.split(), "--journal", str(journal)]) == 0
        return capsys.readouterr().out

    record(journal, "lunca", CLEAR)
    assert [told(command, words) for command in ("why", "log")] == [told(command, meant) for command in ("why", "log")]


OVERRUN = "do SHUNT YIII 013; wait 20; occupy X1AD; occupy 011"
ENDANGERED = "is endangered by the overrun of signal X (OVERRUN-2)"


@pytest.mark.parametrize(
    ("station", "steps", "asked", "told"),
    [
        ("campia", OVERRUN, "YIII", [ENDANGERED, "section 011 clear went off", "X is overrun", '"overrun of X" had']),
        ("campia", OVERRUN, "point 1", [f"point 1 {ENDANGERED}", "X is overrun"]),
        ("lunca", "occupy Y2AD; do ROUTE XII BLAY", "XII", ["XII does not clear: section Y2AD is occupied (BLOCK-1)"]),
        (
            "triaj",
            "do ROUTE XA XB; do ROUTE XB XI",
            "XA",
            ["at proceed", "lowered: signal XB warns too late (BRAKE-2)"],
        ),
    ],
)
def test_why_tells_of_an_overrun_a_far_section_and_an_earlier_warning(journal, station, steps, asked, told):
    lines = ask(record(journal, station, steps), asked, station)
    assert told[0] in lines[0]
    assert [words for words in told if words not in "\n".join(lines)] == []
    assert [piece for line in lines for piece in untranslated(line.strip())] == []


def test_why_does_not_speak_of_a_warning_that_is_in_time(journal):
    assert "BRAKE-2" not in "".join(ask(record(journal, "triaj", "do ROUTE X XA; do ROUTE XA XB"), "X", "triaj"))
