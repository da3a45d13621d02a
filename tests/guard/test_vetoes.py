"""Each veto of an aspect or a throw, on its own."""

import pytest

from tests.guard.stage import Stage, assert_vetoed, name, play
from tests.rules.helpers import edited, run

ARRIVING = "ROUTE X XII; show X yellow"
TO_THE_LOOP = "lay 1 minus; ROUTE X X1"
LEAVING = "ROUTE XII BLAY; show XII green"
SHUNTING = "occupy 011; SHUNT M1 XIII; show M1 white"
INTO_FLANKS = "lay 9 minus; ROUTE X X1; show X yellow"
TWO_STEP = edited("lunca", settings="signalling: two-step")
LONG_OVERLAP = edited("lunca", settings="overlap_m: 300")
DEAD_END = edited("dual", ("  X2: {kind: exit, from: 2C, to: 023}\n", ""))
SHORT_SPUR = edited(
    "campia", ("013:   {ends:", "013:   {section: 3-5, ends:"), ("  M3:   {kind: shunt, from: 013, to: 3}\n", "")
)
BLOCK_AT_THE_LIMIT = edited("lunca", ("  BL1:", "  B2: {kind: block, from: 022, to: Y1AD}\n  BL1:"))

ASPECTS = [
    ("lunca", "BSL X; ROUTE X XII; show X yellow", "signal X was to show proceed, but it is blocked (SIGNAL-8)"),
    ("lunca", f"BSL X; DSL X; {ARRIVING}; BSL X", "it is blocked"),
    ("lunca", "show X yellow", "no train route from it"),
    ("lunca", "ROUTE XII BLAY; show XII white", "the shunting aspect, but no shunting route from it"),
    ("lunca", "FORCE SHUNT XII 022TM; show XII white; show XII yellow", "no train route from it"),
    ("lunca", f"{ARRIVING}; CANCEL X", "no train route from it"),
    ("lunca", f"{ARRIVING}; DFP X", "no train route from it"),
    ("lunca", f"{ARRIVING}; TSLO X & show X; RSLL X & show X yellow; TSLO ALL", "TSLO has put it to stop"),
    ("lunca", "ROUTE X X1; show X yellow", "the points lead to XII, and its route was set to X1"),
    ("lunca", f"{ARRIVING}; lay 1", "point 1 on its way has no detection"),
    ("lunca", f"{ARRIVING}; lay 1 plus minus", "point 1 on its way has no detection"),
    ("lunca", f"{ARRIVING}; stale 011", "section 011 on its way is not clear"),
    ("lunca", f"{ARRIVING}; occupy IIC", "section IIC on its way is not clear"),
    ("lunca", "drive 1 minus; ROUTE X XII; show X yellow", "point 1 on its way is being thrown to minus"),
    ("lunca", "lay 2 minus; ROUTE XII BLAY; show XII yellow", "point 2 on its way lies against the movement"),
    ("lunca", "SHUNT X1 3TTM; lay S1 minus; show X1 white; lay S1 plus", "derailer S1 on its way is on the rail"),
    ("lunca", "ROUTE X1 BLAY; lay S1 minus; show X1 yellow speed-3", "lead to derailer S1, where no such route may go"),
    (DEAD_END, "ROUTE XB X1; show XB yellow", "the points lead to no signal, line or running track"),
    ("lunca", f"{LEAVING}; occupy Y1AD", "section Y1AD of the line is not clear"),
    ("lunca", f"{LEAVING}; occupy Y2AD", "section Y2AD of the line is not clear"),
    ("lunca", f"{ARRIVING}; occupy 022; occupy 2", "section 2 in its overlap is not clear"),
    (LONG_OVERLAP, f"{ARRIVING}; occupy 022", "section 022 in its overlap is not clear"),
    ("lunca", f"{ARRIVING}; lay 2", "point 2 in its overlap has no detection"),
    ("lunca", f"{ARRIVING}; lay 2 minus", "point 2 in its overlap lies against the movement"),
    ("lunca", f"{TO_THE_LOOP}; show X yellow", "its way allows only 30 km/h"),
    ("lunca", f"{TO_THE_LOOP}; show X yellow speed-3; fail X speed-3", "its way allows only 30 km/h"),
    (TWO_STEP, f"{TO_THE_LOOP}; show X yellow second-yellow; show X yellow", "its way allows only 30 km/h"),
    (
        edited("lunca", ("length: 750,", "length: 750, speed: 80,")),
        f"{TO_THE_LOOP}; show X yellow speed-3; show X yellow speed-8",
        "its way allows only 30 km/h",
    ),
    (edited("lunca", ("length: 750,", "length: 750, speed: 80,")), ARRIVING, "its way allows only 80 km/h"),
    ("lunca", "ROUTE X XII; show X green", "no warning of signal XII, which is at stop"),
    ("lunca", f"{LEAVING}; ROUTE X XII; show X green; show XII; wait 1.9; wait 0.1", "no warning of signal XII"),
    ("lunca", f"{LEAVING}; ROUTE X XII; show X green; fail XII green; wait 2", "no warning of signal XII"),
    ("halt", "ROUTE X1 3C; show X1 yellow; show X1 green", "no warning of the buffer stop of track 3C"),
    ("lunca", f"{ARRIVING}; SHUNT M1 XII; show M1 white", "signal X also lets a movement onto section 1"),
    ("lunca", f"{ARRIVING}; SHUNT M2 YII; show M2 white", "signal X also lets a movement onto section 2"),
    ("lunca", f"{ARRIVING}; ROUTE Y YII; show Y yellow", "signal X also lets a movement onto section 2"),
    (
        "halt",
        "ROUTE X1 3C; show X1 yellow; SHUNT M5 6TTM; show M5 white",
        "signal X1 also lets a movement onto section D1",
    ),
    ("campia", f"{SHUNTING}; occupy IIIC; occupy 7-11", "section 7-11 on its way is not clear, and no movement"),
    (
        "campia",
        f"{SHUNTING}; occupy 1; occupy 7-11; clear 011; wait 2.4; wait 0.1",
        "section 1 on its way is not clear",
    ),
    ("campia", f"{SHUNTING}; occupy 1; occupy 7-11; clear 1; wait 2.5", "section 7-11 on its way is not clear"),
    ("campia", "occupy 011; occupy 1; SHUNT M1 XIII; show M1 white", "section 1 on its way is not clear"),
    ("campia", f"{SHUNTING}; lay 3 minus", "its flank is open: point 3 is not detected plus"),
    ("lunca", f"{ARRIVING}; lay 4 minus", "its flank is open: point 4 is not detected plus"),
    ("flanks", f"{INTO_FLANKS}; lay S5 minus", "its flank is open: derailer S5 is not detected plus"),
    (SHORT_SPUR, f"{SHUNTING}; lay 3 minus", "its flank is open: point 3 is not detected plus"),
    ("lunca", "show BL1 yellow; occupy X2AD", "signal BL1 was to show proceed, but section X2AD on its way"),
    ("lunca", "show BL1 yellow; BSL BL1", "it is blocked"),
    ("lunca", "show PrX yellow", "line BLAX is not oriented in"),
]

APPROACHED = f"{ARRIVING}; occupy X2AD; TSLO X & show X"
NEEDED = "signal X has cleared for a movement that still needs it plus"
THROWS = [
    ("lunca", "drive 1 plus minus", "its motor is also driven the other way"),
    ("lunca", "drive 1 minus; drive 1 plus minus", "its motor is also driven the other way"),
    ("lunca", "BMZ 1; drive 1 minus", "point 1 was about to be thrown to minus, but it is blocked (POINT-1)"),
    ("lunca", "occupy 4; drive S1 minus", "derailer S1 was about to be thrown to minus, but section 4 is not clear"),
    ("lunca", "stale 1; drive 1 minus", "section 1 is not clear"),
    ("lunca", "occupy 1; MFMZ 2 minus & drive 1 minus", "no MFMZ was given"),
    ("lunca", "occupy 1; MFMZ 1 minus & drive 1 minus; drive 1; drive 1 minus", "no MFMZ was given"),
    ("lunca", f"{ARRIVING}; drive 1 minus", NEEDED),
    ("lunca", f"{ARRIVING}; drive 1 minus & show X", NEEDED),
    ("lunca", f"{ARRIVING}; drive 2 minus & show X", NEEDED),
    ("lunca", f"{ARRIVING}; drive 4 minus & show X", NEEDED),
    ("lunca", f"{APPROACHED}; clear X2AD; CANCEL X; wait 999; drive 1 minus", NEEDED),
    ("lunca", f"{ARRIVING}; occupy 011 & show X; CANCEL X; drive 1 minus", NEEDED),
    ("lunca", f"{APPROACHED}; DFP X; wait 179.7; drive 1 minus", NEEDED),
    ("lunca", f"{APPROACHED}; DFP Y; wait 200; drive 1 minus", NEEDED),
    ("lunca", f"{APPROACHED}; occupy 1; clear 1; drive 1 minus", NEEDED),
    ("lunca", f"{APPROACHED}; occupy 011; occupy 1; clear 011; MFMZ 1 minus & drive 1 minus", NEEDED),
    ("lunca", f"{APPROACHED}; occupy 011; occupy 1; clear 011; clear 1; drive 2 minus", NEEDED),
    ("lunca", "lay S1 minus; SHUNT M4 Y1; show M4 white; CANCEL M4 & show M4; drive S1 plus", "signal M4 has cleared"),
]

LAWFUL = [
    ("lunca", f"{ARRIVING}; {LEAVING}; show X green"),
    ("lunca", "SHUNT M1 XII; show M1 white; SHUNT M2 YII; show M2 white"),
    ("lunca", f"{ARRIVING}; CANCEL X & show X & drive 1 minus"),
    ("lunca", f"{ARRIVING}; DFP X & show X; CANCEL X; drive 1 minus"),
    ("lunca", f"{APPROACHED}; DFP X; wait 179.9; drive 1 minus"),
    ("lunca", f"{APPROACHED}; occupy 011; occupy 1; clear 011; occupy IIC; clear 1; drive 1 minus; drive 2 minus"),
    ("lunca", f"{ARRIVING}; drive 1 plus"),
    ("lunca", "drive 1 minus; occupy 1; BMZ 1; wait 3; drive 1"),
    ("lunca", "BMZ 1; DMZ 1; drive 1 minus"),
    ("lunca", f"{TO_THE_LOOP}; show X speed-3; fail X speed-3; wait 9"),
    ("campia", "occupy 5CA; occupy 5CB; lay 11 minus; lay 13 minus; SHUNT M1 X5; show M1 white"),
    ("dual", "ROUTE XA X1; show XA yellow"),
    ("scissors", "ROUTE XA X1; show XA yellow; lay 7 minus"),
    ("lunca", f"{ARRIVING}; {LEAVING}; show X green; fail XII green yellow; wait 1.5; show XII yellow; wait 1.5"),
    ("bypass", "ROUTE X X1; show X yellow"),
    (edited("lunca", ("from: IIC, to: 2,", "from: IIC, to: 2, overlap: 0,")), f"occupy 2; {ARRIVING}"),
    (BLOCK_AT_THE_LIMIT, f"show B2 yellow; {LEAVING}"),
]

THROUGH = "ROUTE X XIII; show X yellow"
RUN_THROUGH = f"{THROUGH}; occupy X1AD; occupy 011 & show X; clear X1AD; occupy IIIC; clear 011"
COMBINED = "SHUNT M1 022TM & via XII; show M1 white"
CALLING = "ROUTE X XII; CH1 X & show X white-flashing"
FOULING = edited("lunca", ("minus: 1C, length: 120", "minus: 1C, length: 120, foul: [minus]"))
OVERRIDDEN = "occupy 1C; ROUTE X XII; AVG 1 & show X yellow"
OVER_THE_ROAD = "report TN2 closed sound; ROUTE XII BLAY; show XII yellow"
FROM_TRACK_5 = "lay 16 minus; lay 10 minus; lay 15 minus"
LEAVING_TRACK_5 = f"{FROM_TRACK_5}; ROUTE X5 BLAYF; show X5 yellow speed-3"
OUT_OF_REAR = "SHUNT M5 XII; show M5 white"
FORCED_OUT = "FORCE XII BLAY; show XII yellow"

FUNCTIONS = [
    ("lunca", "SHUNT M1 022TM & via X1; show M1 white", "the points lead to XII, and its route was set to X1"),
    ("lunca", f"{LEAVING}; {COMBINED.split(';')[0]}", "signal XII was to show proceed, but no train route from it"),
    ("lunca", f"{COMBINED}; show X1 white", "no shunting route from it"),
    ("campia", f"{RUN_THROUGH}; clear IIIC; wait 9.7; drive 1 minus", NEEDED),
    ("campia", f"{RUN_THROUGH}; wait 99; drive 1 minus", NEEDED),
    ("campia", f"{THROUGH}; occupy X1AD & show X; clear X1AD; wait 99; drive 1 minus", NEEDED),
    ("lunca", f"{ARRIVING}; occupy 011 & show X; clear 011; wait 99; drive 1 minus", NEEDED),
    ("lunca", "ROUTE X XII; show X white-flashing", "signal X was to show call-on, but no command for it"),
    ("lunca", "CH3 X & show X white-flashing", "no command for it"),
    *(("lunca", f"{CALLING}; {end}", "no command for it") for end in ("TSLO X", "TSLO ALL", "CANCEL X", "DFP X")),
    ("lunca", f"{CALLING}; wait 91.4; wait 0.1", "its time has run out"),
    ("lunca", f"{CALLING}; BSL X", "call-on, but it is blocked"),
    ("lunca", f"{CALLING}; lay 1", "call-on, but point 1 on its way has no detection"),
    ("lunca", f"{CALLING}; drive 1 minus", "call-on, but point 1 on its way is being thrown"),
    ("lunca", f"{CALLING}; lay 1 minus", "call-on, but the points lead to X1"),
    ("lunca", f"{CALLING}; show X white-flashing yellow", "it shows another aspect too"),
    ("lunca", "ROUTE X XII; CANCEL X; CH1 X & show X white-flashing", "call-on, but no train route from it"),
    ("vadu", "ROUTE XII BLAY; CH1 XII & show XII white-flashing", "call-on, but level crossing TN2"),
    ("campia", "BMAM X; CH2 X & show X white-flashing; DMAM X", "not under BMAM"),
    (FOULING, f"{ARRIVING}; occupy 1C", "point 1 is fouled from section 1C, and no AVG stands"),
    (FOULING, "occupy 1C; ROUTE X XII; AVG 2 & show X yellow", "point 1 is fouled"),
    (FOULING, f"{OVERRIDDEN}; clear 1C; wait 2.4; occupy 1C", "point 1 is fouled"),
    (FOULING, "occupy 1C; ROUTE Y YII; show Y yellow", "point 1 is fouled"),
    (
        edited("campia", ("plus: 6T, minus: 12}", "plus: 6T, minus: 12, protects: false}")),
        "ROUTE Y YII; occupy 14; show Y yellow; lay 14",
        "point 12 is fouled from section 14",
    ),
    *(
        ("vadu", f"{OVER_THE_ROAD}; {loss}", "level crossing TN2 is not held closed and sound")
        for loss in ("report TN2 sound", "report TN2 closed", "feed TN2 open", "AFB TN2; report TN2; DAFB TN2")
    ),
    (edited("vadu", settings="overlap_m: 200"), ARRIVING, "level crossing TN2"),
    ("campia", f"{OUT_OF_REAR}; lay 5 minus", "point 5 in its rear is not detected plus"),
    ("campia", f"{OUT_OF_REAR}; occupy 9; occupy IIC & show M5; drive 5 minus", "signal M5 has cleared"),
    ("campia", f"{FROM_TRACK_5}; SHUNT X5 024TM; show X5 white", "point 15 in its rear is not detected plus"),
    ("campia", f"{LEAVING_TRACK_5}; occupy 5CA", "a train stands in section 5CA, and point 15 before it"),
    ("lunca", f"{ARRIVING}; show X; show X yellow", "it has dropped, and no command has let it clear again"),
    ("campia", f"{THROUGH}; RAS XF; show X; show X yellow", "it has dropped"),
    ("lunca", f"BILC BLAY; {FORCED_OUT}", "under BILC or BESV"),
]

LINE_BLOCK = [
    ("lunca", f"BESV BLAY; {LEAVING}", "under BILC or BESV"),
    ("lunca", f"{LEAVING}; BSLG BLAY", "line BLAY is under BSLG"),
    ("lunca", "BSLG BLAX; AFBLE BLAX; show BL1 yellow; DAFBL BLAX", "line BLAX is under BSLG"),
    ("lunca", "show BL1 yellow; BSLB BL1", "it is blocked"),
    ("lunca", f"{LEAVING}; hear BLAY", "the neighbour on line BLAY is not known to be oriented in"),
    ("lunca", "show BL1 yellow; COBB BLAX", "line BLAX is not oriented out"),
    ("lunca", "SOBB BLAX; show PrX yellow", "line BLAX is not oriented in"),
    ("lunca", f"AFBLE BLAY; {LEAVING}", "line BLAY is not oriented out"),
    ("lunca", f"AFBLI BLAY; {FORCED_OUT}", "line BLAY is not oriented out"),
    ("lunca", f"AFBLE BLAY; {FORCED_OUT}; DAFBL BLAY", "line BLAY is not oriented out"),
    ("lunca", f"AFBL BLAY; {FORCED_OUT}; occupy Y1AD", "section Y1AD of the line is not clear"),
    ("lunca", "AFBL BLAX; show BL1 yellow", "line BLAX is not oriented out"),
    ("lunca", "AFBLE BLAX; show PrX yellow", "line BLAX is not oriented in"),
    ("lunca", "AFBLI BLAX; show BL1 yellow", "line BLAX is not oriented out"),
]

LAWFUL += [
    ("lunca", f"{COMBINED}; show XII white"),
    ("campia", f"{RUN_THROUGH}; clear IIIC; wait 9.8; drive 1 minus"),
    ("lunca", f"{CALLING}; wait 89; CH1 X; wait 90"),
    ("lunca", f"occupy IIC; lay 2; lay 4; {CALLING}"),
    ("lunca", "ROUTE X XII; DFP X; occupy IIC; CH1 X & show X white-flashing"),
    ("campia", "lay 1; CH3 X & show X white-flashing"),
    (FOULING, f"{OVERRIDDEN}; clear 1C; wait 0.8; occupy 1C"),
    (FOULING, f"{ARRIVING}; occupy 1C & show X; AVG 1; show X yellow"),
    ("vadu", "AFB TN2; feed TN2 open; report TN2; FORCE XII BLAY; show XII yellow"),
    ("campia", LEAVING_TRACK_5),
    ("campia", f"{THROUGH}; ROUTE XIII BLAYF; RAS X; show XIII yellow; show XIII; show XIII yellow"),
    ("lunca", f"{ARRIVING}; ROUTE X XII & show X; show X yellow"),
    ("lunca", "COBB BLAX; SOBB BLAX; show PrX yellow; show PrX & show BL1 yellow"),
    ("lunca", f"BESV BLAY; BSLG BLAY; AFBLE BLAY; hear BLAY; occupy Y1AD; occupy Y2AD; {FORCED_OUT}; show XII green"),
    ("lunca", "AFBLI BLAX; show PrX yellow"),
]


@pytest.mark.parametrize(("station", "steps", "cause"), ASPECTS + THROWS + FUNCTIONS + LINE_BLOCK, ids=name)
def test_an_unsafe_output_is_vetoed_with_its_cause(station, steps, cause):
    assert_vetoed(station, steps, cause)


@pytest.mark.parametrize(("station", "steps"), LAWFUL, ids=name)
def test_what_the_rules_allow_is_not_vetoed(station, steps):
    assert play(station, steps) is None


@pytest.mark.parametrize("start", ["wait 999; ", "wait 179; RESUME; "])
@pytest.mark.parametrize("steps", [ARRIVING, "show BL1 yellow", "drive 1 minus"])
def test_start_1_nothing_is_permissive_before_a_timely_resume(start, steps):
    assert "the start-up hold has not ended" in play("lunca", steps, start=start)


def test_start_2_stored_blocks_and_orientations_count():
    stored = {("signal", "X", "blocked"), ("point", "1", "blocked"), ("line", "BLAX", "in")}
    assert "it is blocked" in play("lunca", ARRIVING, stored)
    assert "it is blocked" in play("lunca", "drive 1 minus", stored)
    assert "line BLAY is not oriented out" in play("lunca", LEAVING, stored)
    assert "no warning of signal X" in play("lunca", "show PrX yellow; show PrX green", stored)


@pytest.mark.parametrize("verb", ["BILC", "BESV", "BSLG"])
def test_start_2_the_guard_knows_each_restriction_of_a_line_by_its_stored_name(verb):
    bench = run("lunca", f"do {verb} BLAY")
    stored = {("line", "BLAY", state) for state in bench.status()["lines"]["BLAY"]}
    assert verb in play("lunca", LEAVING, stored)


def test_block_3_an_exit_signal_and_an_opposing_block_signal_do_not_share_1ad():
    both_ways = {("line", "BLAX", "in"), ("line", "BLAX", "out")}
    veto = play("lunca", "show PrX yellow; ROUTE YII BLAX; show YII yellow", both_ways)
    assert "signal PrX also lets a movement onto section X1AD" in veto


def test_signal_9_a_lamp_that_proves_just_as_the_aspect_changes_counts():
    stage = Stage("lunca", None)
    stage.on.add(("signal", "XII", "yellow"))
    for text in f"wait 180; RESUME; {ARRIVING}; fail XII green; {LEAVING} & show X green".split(";"):
        assert stage.step(text) is None, text


def test_virtual_time_may_jump_only_as_far_as_a_verdict_stands():
    stage = Stage("lunca", None)
    for text in f"wait 180; RESUME; {LEAVING}; ROUTE X XII; show X green".split(";"):
        stage.step(text)
    assert stage.guard.idle_ms is None
    stage.step("show XII")
    stage.step("wait 0.5")
    assert stage.guard.idle_ms == 1500
