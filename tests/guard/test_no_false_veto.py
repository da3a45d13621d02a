import pytest

from tests.guard.hammer import Hammer
from tests.rules.helpers import LAYOUTS, edited, logic_of

STATIONS = {name: name for name in ("lunca", "campia", *sorted(file.stem for file in LAYOUTS.glob("*.yaml")))}
STATIONS["long overlaps"] = edited("lunca", settings="signalling: two-step, overlap_m: 500, overlap_slow_m: 500")


@pytest.mark.parametrize("station", STATIONS)
def test_random_commands_movements_and_faults_draw_no_veto(station):
    aspects = 0
    for seed in range(3):
        hammer = Hammer(logic_of(STATIONS[station]), seed)
        assert hammer.run(200) is None, f"seed {seed}: {'; '.join(hammer.log)}"
        aspects += hammer.aspects
    assert aspects > 0
