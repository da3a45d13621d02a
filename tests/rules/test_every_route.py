"""The running logic against the table, route by route."""

import pytest

from tests.rules.helpers import LAYOUTS, edited, logic_of
from tests.rules.survey import table_mistakes
from tests.rules.test_meetings import TIGHT

STATIONS = ["lunca", "campia", "vadu", "triaj", *sorted(file.stem for file in LAYOUTS.glob("*.yaml"))]
PREFERRING = edited("scissors", ("tip: 2T, plus: 3, minus: D1}", "tip: 2T, plus: 3, minus: D1, preferred: plus}"))


@pytest.mark.parametrize(
    "station", [*STATIONS, pytest.param(PREFERRING, id="preferring"), pytest.param(TIGHT, id="tight")]
)
def test_table_2_the_table_prints_exactly_the_routes_that_the_logic_refuses(station):
    assert table_mistakes(logic_of(station)) == []
