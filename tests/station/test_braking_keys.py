"""The keys that BRAKE-1 and BLOCK-1 read: gradients, the braking table, and signals that are worked elsewhere."""

import pytest

from controller.rules.interlocking import Interlocking
from controller.station.errors import BadInput
from controller.station.loader import bundled_stations, parse_station
from controller.station.plan import Plan
from controller.table.laxer import laxer_settings

TRIAJ = bundled_stations()["triaj"].read_text(encoding="utf-8")
FOREIGN = TRIAJ.replace("signals:\n", "signals:\n  B1: {kind: block, from: Y1AD, to: Y2AD, worked: elsewhere}\n")


def with_gradient(per_mille):
    return TRIAJ.replace("length: 200,", f"length: 200, gradient: {per_mille},")


@pytest.mark.parametrize("written", ["-12.5", "−12.5", "'–12,5'"])
def test_brake_1_a_gradient_is_read_with_its_sign(written):
    assert parse_station(with_gradient(written)).elements["IC"].gradient == -12.5


def test_brake_1_a_table_is_kept_by_rising_speed():
    assert parse_station(TRIAJ + "settings: {braking: {120: 900, 60: 300}}").settings.braking == ((60, 300), (120, 900))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (with_gradient(-41), "IC:", "track IC: gradient must be at least -40, not -41"),
        (with_gradient("5%"), "IC:", 'must be a plain number, not "5%"'),
        (TRIAJ + "settings:\n  braking:\n    60: 300\n    120: 300\n", "120: 300", "must rise with the speed"),
        (TRIAJ + "settings:\n  braking:\n    fast: 300\n    120: 900\n", "fast", '"fast" as a speed'),
        (TRIAJ + "settings:\n  braking:\n    60: 0\n    120: 900\n", "60: 0", "must be more than 0"),
        (TRIAJ + "settings:\n  braking:\n    60: 300\n", "braking", "must reach the line speed, 120 km/h"),
        (TRIAJ + "settings:\n  braking: {120:900}\n", "braking", "A colon needs a space after it"),
        (TRIAJ + "settings:\n  braking: 900\n", "braking", 'not "900"'),
        (TRIAJ + "settings:\n  braking: {120: 900}\n  deceleration_mps2: 1\n", "decel", "has no effect"),
        (TRIAJ.replace("to: IB}", "to: IB, worked: elsewhere}"), "XA:", "only a block signal can be"),
        (FOREIGN.replace("elsewhere", "elsewhere, inductors: 1000"), "B1:", "has no terminals"),
        (FOREIGN.replace("elsewhere", "hand"), "B1:", 'must be here or elsewhere, not "hand"'),
        (FOREIGN.replace("elsewhere", "here"), "B1:", "or the signal worked: elsewhere"),
    ],
    ids=lambda value: value if len(value) < 60 else "",
)
def test_a_mistake_gives_one_message_at_its_line(text, line, cause):
    with pytest.raises(BadInput) as caught:
        parse_station(text)
    (problem,) = caught.value.problems
    assert cause in problem.cause
    assert line in text.splitlines()[problem.line - 1]


@pytest.mark.parametrize(
    ("gradient", "settings", "listed"),
    [
        (0, "braking: {60: 300, 120: 900}", []),
        (0, "braking: {120: 600, 160: 700}", ["600 m from 120 to 0 km/h, below the default 694 m"]),
        (0, "braking: {60: 800, 120: 900}", ["100 m from 120 to 60 km/h, below the default 521 m"]),
        (20, "braking: {120: 900}", ["900 m from 120 to 0 km/h, below the default 920 m"]),
        (0, "deceleration_mps2: 0.7", []),
        (0, "deceleration_mps2: 0.9", ["deceleration_mps2 is 0.9, above the default 0.8"]),
    ],
)
def test_brake_1_braking_that_is_laxer_than_the_default_is_listed(gradient, settings, listed):
    plan = Plan.derive(parse_station(f"{with_gradient(gradient)}settings: {{{settings}}}"))
    found = laxer_settings(plan)
    assert len(found) == len(laxer_settings(plan, "ro")) == len(listed)
    assert all(words in sentence for words, sentence in zip(listed, found, strict=True))


def test_block_1_a_signal_that_is_worked_elsewhere_has_no_terminals():
    plan, without = Plan.derive(parse_station(FOREIGN)), Plan.derive(parse_station(TRIAJ))
    assert list(plan.station.foreign_signals) == ["B1"]
    assert (plan.inputs, plan.outputs) == (without.inputs, without.outputs)


@pytest.mark.parametrize("command", ["BSLB b1", "TSLO B1", "ROUTE XI B1", "ROUTE B1 BLAY"])
def test_block_1_a_command_for_a_signal_that_is_worked_elsewhere_is_told_so(command):
    logic = Interlocking.build(Plan.derive(parse_station(FOREIGN)))
    with pytest.raises(BadInput, match="signal B1 is worked by other equipment"):
        logic.decode(command)
