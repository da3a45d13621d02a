"""Each veto that looks beyond the route, on its own: approaches, warnings, overruns, roads, the neighbour, the RBC."""

import pytest

from tests.guard.stage import assert_vetoed, name, play
from tests.guard.stations import CLOSE_FOREIGN, CLOSE_SIGNALS, FOREIGN, FOULED_END, ROAD_ON_A_HALF, SHORT_BLOCKS
from tests.output_kinds import STATIONS
from tests.rules.helpers import edited

SLOW_EXIT, SLOW_EXIT_TWO_STEP = STATIONS
ARRIVING = "ROUTE X XII; show X yellow"
LEAVING = "ROUTE XII BLAY; show XII green"
NEEDED = "has cleared for a movement that still needs it"

ONTO_2T = "lay 1 minus; lay 2 minus; SHUNT M1 2TTM; show M1 white"
MEETINGS = [
    ("triaj", f"{ONTO_2T}; SHUNT M2 2TTM; show M2 white", "signal M1 also lets a movement onto track 2T (ROUTE-5)"),
    (FOULED_END, f"{ARRIVING}; occupy 2", "section 2 is not clear, and fouls the end of its way (FOUL-5)"),
    (
        FOULED_END,
        f"{ARRIVING}; lay 2 minus; lay 4 minus; SHUNT X1 022TM; show X1 white",
        "signal X also lets a movement within the clearance of point 2 (FOUL-5)",
    ),
    (FOULED_END, f"lay 2 minus; lay 4 minus; SHUNT M2 Y1; show M2 white; {ARRIVING}", "signal M2 also lets"),
    ("lunca", "SHUNT XII 022TM; ROUTE XII BLAY; show XII yellow white", "it shows another aspect too"),
]
LAWFUL = [(FOULED_END, f"{ARRIVING}; {LEAVING}"), ("triaj", ONTO_2T)]

FROM_TRACK_5 = "lay 16 minus; lay 10 minus; ROUTE X5 BLAYF; show X5 yellow speed-3"
CANCELLED_X5 = "CANCEL X5 & show X5; drive 16 plus"
FAR_APPROACH = edited(
    "lunca",
    (
        "  X2AD: {ends: [X1AD], length: 1300}",
        "  X3AD: {ends: [X2AD], length: 900}\n  X2AD: {ends: [X3AD, X1AD], length: 300}",
    ),
    ("[X2AD, 011], length: 1300}", "[X2AD, 011], length: 300}"),
    ("[X1AD, X2AD]", "[X1AD, X2AD, X3AD]"),
)
ANNOUNCED_FROM_AFAR = edited(
    "vadu", ("  M1: ", "  F: {kind: block, from: BLAX, to: X3AD, worked: elsewhere}\n  M1: "), settings="overlap_m: 0"
)
NO_OVERLAP = edited("vadu", settings="overlap_m: 0")
THROUGH = f"report TN2 closed sound; {LEAVING}; {ARRIVING}"
CANCELLED_X = "CANCEL X & show X; drive 1 minus"
APPROACHES = [
    ("campia", f"occupy 5CA; {FROM_TRACK_5}; {CANCELLED_X5}", NEEDED),
    ("campia", f"{FROM_TRACK_5}; occupy 15; {CANCELLED_X5}", NEEDED),
    ("campia", f"{FROM_TRACK_5}; occupy 5CA; occupy 15; clear 5CA; show X5; MFMZ 15 minus & drive 15 minus", NEEDED),
    (ANNOUNCED_FROM_AFAR, f"{ARRIVING}; occupy X3AD; {CANCELLED_X}", NEEDED),
    (FAR_APPROACH, f"{ARRIVING}; occupy X3AD; {CANCELLED_X}", NEEDED),
    (NO_OVERLAP, f"{THROUGH}; occupy X1AD; CANCEL XII & show XII; drive 2 minus", NEEDED),
]
LAWFUL += [
    ("campia", f"{FROM_TRACK_5}; {CANCELLED_X5}"),
    ("campia", f"{FROM_TRACK_5}; drive 15 minus"),
    (NO_OVERLAP, f"{ARRIVING}; occupy X3AD; {CANCELLED_X}"),
    (NO_OVERLAP, f"{THROUGH}; CANCEL XII & show XII; drive 2 minus"),
]

ON_TRIAJ = "ROUTE XB XI; show XB yellow; ROUTE XA XB"
SLOW_ON_TRIAJ = "ROUTE XI BLAY; show XI green speed-4; ROUTE XB XI; show XB green-flashing announce-4; ROUTE XA XB"
OVER_THE_ROAD = "report TN2 closed sound; ROUTE XII BLAY"
SLOW_AHEAD = f"{OVER_THE_ROAD}; show XII yellow speed-4; ROUTE X XII"
SLOW_AHEAD_TWO_STEP = f"{OVER_THE_ROAD}; show XII yellow second-yellow; ROUTE X XII"
INWARD = "COBB BLAY; show PrY yellow"
WARNINGS = [
    ("triaj", "occupy Y2AD; ROUTE XI BLAY; show XI green", "section Y2AD of the line is not clear (BLOCK-1)"),
    ("lunca", f"{LEAVING}; hear BLAY alive receives", "it gives no warning of a stop beyond line BLAY"),
    (FOREIGN, f"{OVER_THE_ROAD}; show XII green; occupy Y2AD", "no warning of signal F1, which is at stop"),
    (CLOSE_FOREIGN, "ROUTE XI BLAY; show XI green; occupy Y3AD", "signal F1 warns too late of signal F2"),
    ("triaj", f"{ON_TRIAJ}; show XA green", "signal XB warns too late of signal XI, which is at stop (BRAKE-2)"),
    (CLOSE_SIGNALS, f"{ON_TRIAJ}; show XA yellow; ROUTE X XA; show X green", "signal XA warns too late of signal XI"),
    (CLOSE_SIGNALS, f"{SLOW_ON_TRIAJ}; show XA green", "no warning that signal XI allows only 40 km/h"),
    (
        SHORT_BLOCKS,
        f"hear BLAY alive receives; show BL1 yellow; {LEAVING}",
        "signal BL1 warns too late of a stop beyond line BLAY",
    ),
    (
        edited("deal", ("[022, Y2AD], length: 1300}", "[022, Y2AD], length: 720, gradient: 20}")),
        f"{INWARD}; show BL2 green",
        "signal PrY warns too late of signal Y",
    ),
    (
        edited("deal", settings="braking: {60: 500, 160: 1400}"),
        f"{INWARD}; show BL2 green",
        "signal PrY warns too late of signal Y",
    ),
    (SLOW_EXIT, f"{SLOW_AHEAD}; show X green", "no warning that signal XII allows only 40 km/h"),
    (SLOW_EXIT, f"{SLOW_AHEAD}; show X green-flashing", "no digit is proved that says which speed it announces"),
    (SLOW_EXIT, "ROUTE X XII; show X yellow announce-4", "no warning of signal XII, which is at stop"),
    (SLOW_EXIT_TWO_STEP, f"{SLOW_AHEAD_TWO_STEP}; show X green", "no warning that signal XII allows only 40 km/h"),
    (
        "lunca",
        f"{ARRIVING}; show X yellow red-off; show X red-off",
        "signal X was to put out its stop lamp, but it lights",
    ),
    ("lunca", "show M1 blue-off", "signal M1 was to put out its stop lamp"),
    (SLOW_EXIT, f"{ARRIVING}; spare X 500-off 2000-off; spare X 1000-off", "not proved at green for line speed"),
    (
        SLOW_EXIT,
        f"{ARRIVING}; spare X 2000-off; show X",
        "the 2000 Hz inductor of signal X was to be switched off, but",
    ),
    (SLOW_EXIT, f"{ARRIVING}; spare X 500-off; fail X yellow; wait 1.9; wait 0.1", "signal X is not proved at proceed"),
]
LAWFUL += [
    ("triaj", f"{ON_TRIAJ}; show XA yellow; ROUTE X XA; show X green"),
    (FOREIGN, f"{OVER_THE_ROAD}; hear BLAY alive receives; show XII green; show XII yellow; occupy Y2AD"),
    (edited("deal", ("[022, Y2AD], length: 1300}", "[022, Y2AD], length: 720}")), f"{INWARD}; show BL2 green"),
    (SLOW_EXIT, f"{SLOW_AHEAD}; show X green-flashing announce-4"),
    (SLOW_EXIT_TWO_STEP, f"{SLOW_AHEAD_TWO_STEP}; show X yellow-flashing"),
]

PAST_Y1 = "occupy 1C; wait 3; occupy 1"
PAST_X = "occupy X1AD; wait 3; occupy 011"
CALLED_FALSELY = "burn X red white-flashing; wait 2"
IN_THE_WAY = "signal X is overrun, and it lies in the way (OVERRUN-2)"
FROM_THE_Y_END = "SHUNT M2 YII; show M2 white"
OVERRUNS = [
    ("lunca", f"{PAST_X}; drive 1 minus", IN_THE_WAY),
    ("lunca", f"{PAST_X}; drive 2 minus", IN_THE_WAY),
    ("lunca", f"{PAST_X}; wait 59.7; drive 1 minus", IN_THE_WAY),
    ("lunca", f"{PAST_X}; wait 50; occupy IIC; wait 50; drive 2 minus", IN_THE_WAY),
    ("lunca", f"{PAST_X}; lay 1; drive 4 minus", IN_THE_WAY),
    ("lunca", f"{FROM_THE_Y_END}; {PAST_X}", "signal X is overrun, and section 2 lies in the way (OVERRUN-2)"),
    ("lunca", f"{PAST_X}; ROUTE Y YII; CH1 Y & show Y white-flashing", "call-on, but signal X is overrun"),
    ("lunca", f"{PAST_Y1}; ROUTE X XII; CH1 X & show X white-flashing", "signal Y1 is overrun, and section 011"),
    ("campia", "occupy 011; wait 3; occupy 1; CH3 X & show X white-flashing", "signal M1 is overrun"),
    ("lunca", f"{CALLED_FALSELY}; drive 1 minus", IN_THE_WAY),
    ("lunca", f"{FROM_THE_Y_END}; burn X green; wait 1.9; wait 0.1", "signal X is overrun, and section 2"),
    ("lunca", f"{CALLED_FALSELY}; wait 999; burn X red; wait 59.7; drive 1 minus", IN_THE_WAY),
]
LAWFUL += [
    ("lunca", f"{PAST_X}; wait 59.9; drive 1 minus"),
    ("lunca", f"{PAST_X}; MFMZ 1 minus & drive 1 minus"),
    ("lunca", f"{PAST_X}; drive 4 minus"),
    ("lunca", f"{PAST_X}; ROUTE X XII; CH1 X & show X white-flashing"),
    ("lunca", f"lock 011; {PAST_X}; drive 1 minus"),
    ("lunca", "stale X1AD; wait 3; occupy 011; drive 1 minus"),
    ("lunca", "occupy X1AD; wait 3; stale 011; drive 1 minus"),
    ("campia", f"CH3 X & show X white-flashing; {PAST_X} & show X; drive 1 minus"),
    ("lunca", "burn X red green; wait 9; drive 1 minus"),
    ("lunca", f"{CALLED_FALSELY}; burn X red; wait 59.9; drive 1 minus"),
]

OPEN_TN1 = "wait 3; feed TN1 open; wait 3"
LEAVES_OVER_TN1 = f"{OPEN_TN1}; occupy X1AD & feed TN1; occupy X2AD; clear X1AD; occupy X3AD; clear X2AD; wait 3"
YET_TO_PASS = "signal XII has cleared for a movement that has yet to pass it"
ROADS = [
    ("vadu", "feed TN2 open; occupy 022", "crossing TN2 was to open, but section 022 is not clear"),
    ("vadu", "feed TN2 open; stale 022", "section 022 is not clear"),
    ("vadu", "feed TN2 open; CLOSE TN2", "CLOSE stands"),
    ("vadu", "AFB TN2; occupy 022; feed TN2 open; DAFB TN2", "section 022 is not clear"),
    ("vadu", f"{OVER_THE_ROAD}; show XII yellow; occupy IIC; occupy 2 & show XII; feed TN2 open", YET_TO_PASS),
    ("vadu", f"{OVER_THE_ROAD}; show XII yellow; DFP XII & show XII; wait 179; feed TN2 open", YET_TO_PASS),
    ("vadu", f"{OVER_THE_ROAD}; show XII yellow; show XII; feed TN3 open", YET_TO_PASS),
    ("vadu", f"feed TN3 open; {OVER_THE_ROAD}; show XII yellow", "level crossing TN3 is not held closed"),
    (ROAD_ON_A_HALF, "feed TN open; occupy 5CB", "section 5CB is not clear (CROSSING-1, CROSSING-3)"),
    ("vadu", f"{OPEN_TN1}; occupy X2AD", "section X2AD is not clear"),
    ("vadu", f"{OPEN_TN1}; occupy X1AD", "a train may be approaching from section X1AD"),
    ("vadu", f"{OPEN_TN1}; occupy X3AD", "a train may be approaching from section X3AD"),
    ("vadu", f"{LEAVES_OVER_TN1}; feed TN1 open; clear X3AD; wait 3; occupy X3AD", "approaching from section X3AD"),
    ("vadu", f"COBB BLAX; {LEAVES_OVER_TN1}; feed TN1 open", "a train may be approaching from section X3AD"),
]
LAWFUL += [
    ("vadu", f"{LEAVES_OVER_TN1}; feed TN1 open"),
    ("vadu", "TCAF TN1; occupy X2AD; feed TN1 open"),
    ("vadu", f"{OVER_THE_ROAD}; show XII yellow; CANCEL XII & show XII; feed TN2 open; feed TN3 open"),
]

TOLD = [
    ("lunca", "SOBB BLAY & tell BLAY asks; wait 61.4; wait 0.1", "was to be told asks, but no SOBB stands accepted"),
    ("lunca", "COBB BLAY & tell BLAY consents receives; SOBB BLAY", "no COBB stands accepted"),
    ("lunca", f"COBB BLAY; tell BLAY receives; SOBB BLAY; {LEAVING}", "is told that it may send"),
    ("lunca", f"tell BLAY idle; {LEAVING}", "told idle, but signal XII has cleared for a train toward it"),
    ("lunca", f"{LEAVING}; occupy 2 & show XII; tell BLAY idle", "signal XII has cleared for a train toward it"),
    ("lunca", "AFBL BLAY & tell BLAY AFBL; DAFBL BLAY", "no AFBL stands accepted"),
    ("lunca", "tell BLAY border-lit; occupy Y1AD", "told border-lit, but section Y1AD is not clear"),
    ("lunca", "tell BLAY border-proceed; occupy Y1AD", "told border-proceed, but section Y1AD is not clear"),
    ("deal", "burn BL2 red; tell BLAY border-lit; burn BL2; wait 1.9; wait 0.1", "signal BL2 is dark"),
    (SHORT_BLOCKS, "COBB BLAY; show BL2 yellow; tell BLAY border-proceed", "signal BL2 warns too late of signal PrY"),
    ("lunca", "ROUTE X X1; rbc route", "the RBC was to be told ROUTE X XII +1, but no command for it"),
    ("lunca", "ROUTE X XII; rbc route; CANCEL X; wait 1.4; wait 0.1", "no command for it stands accepted"),
    ("lunca", "ROUTE X XII; rbc variant; show X yellow", "point 1 on its way is not detected minus"),
    ("lunca", "ROUTE X XII; rbc proceed; occupy IIC", "signal X was to show proceed, but section IIC"),
    ("lunca", "ROUTE X XII; CH1 X & rbc call-on; lay 1", "signal X was to show call-on, but point 1"),
    ("vadu", "report TN2 closed sound; feed TN2 open; rbc closed", "it is not commanded and detected closed"),
    ("vadu", "rbc working; AFB TN2", "told working of crossing TN2, but its working is cancelled"),
    ("vadu", "feed TN2 open; feed TN2 & rbc working; wait 41.4; wait 0.1", "it has not closed in time"),
]


@pytest.mark.parametrize(
    ("station", "steps", "cause"), MEETINGS + APPROACHES + WARNINGS + OVERRUNS + ROADS + TOLD, ids=name
)
def test_an_unsafe_output_is_vetoed_with_its_cause(station, steps, cause):
    assert_vetoed(station, f"wait 3; {steps}", cause)


@pytest.mark.parametrize(("station", "steps"), LAWFUL, ids=name)
def test_what_the_rules_allow_is_not_vetoed(station, steps):
    assert play(station, f"wait 3; {steps}") is None


@pytest.mark.parametrize("steps", ["feed TN1 open", "feed TN2 open", "tell BLAY idle", "rbc working"])
def test_start_1_no_road_opens_and_nothing_is_told_before_resume(steps):
    assert "the start-up hold has not ended" in play("vadu", steps, start="wait 999; ")
