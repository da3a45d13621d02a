"""The guard lets the true rules work, whatever is done to the station."""

import pytest

from tests.guard import stations
from tests.guard.hammer import Hammer
from tests.rules.helpers import LAYOUTS, edited, logic_of, run
from tests.simulation.layouts import station_text

BUNDLED = ("lunca", "campia", "vadu", "vale", "triaj")
STATIONS = {name: name for name in (*BUNDLED, *sorted(file.stem for file in LAYOUTS.glob("*.yaml")))}
STATIONS["tight joints"] = edited(
    "campia",
    ("minus: 3, length: 70}", "minus: 3, length: 70, foul: [minus]}"),
    ("minus: 5CA}", "minus: 5CA, foul: [plus, minus]}"),
)
STATIONS["long overlaps"] = edited("lunca", settings="signalling: two-step, overlap_m: 500, overlap_slow_m: 500")
STATIONS |= {name.lower(): text for name, text in vars(stations).items() if name.isupper()}
STATIONS |= {f"random {seed}": station_text(seed) for seed in range(3)}


@pytest.mark.parametrize("station", STATIONS)
def test_random_commands_movements_and_faults_draw_no_veto(station):
    hammer = Hammer(logic_of(STATIONS[station]), seed=station)
    assert hammer.run(250) is None, "; ".join(hammer.log)
    assert hammer.aspects > 0


def test_signal_9_two_lamps_that_fail_to_prove_in_turn_draw_no_veto_in_rear():
    slow = edited("lunca", settings="lamp_proof_s: 5")
    run(
        slow,
        "neighbour BLAY BSLB; fail lamp XII green; do ROUTE XII BLAY; do ROUTE X XII; expect signal X V; "
        "neighbour BLAY DSLB; fail lamp XII yellow; wait 20; expect signal X G",
    )
