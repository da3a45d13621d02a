"""What the logic says of a signal at stop, or of a lock."""

import pytest

from tests.rules.helpers import run


def why(steps, kind, name):
    return [str(reason) for reason in run("lunca", steps).explain(kind, name)]


def test_route_10_a_locked_section_names_its_route_and_what_it_waits_for():
    reasons = why("do ROUTE X XII; occupy 011", "section", "011")
    assert reasons[0] == "section 011 is locked by route X → XII (ROUTE-10)"
    assert "section 011 is occupied (ROUTE-10)" in reasons
    assert why("", "section", "011") == []


@pytest.mark.parametrize(
    ("point", "holder"),
    [("1", "route X → XII"), ("2", "the overlap beyond XII"), ("4", "the flank of the overlap beyond XII")],
)
def test_point_1_a_locked_point_names_what_holds_it(point, holder):
    assert why("do ROUTE X XII", "point", point) == [f"point {point} is locked by {holder} (POINT-1)"]


def test_signal_1_a_signal_at_stop_says_what_it_lacks():
    assert why("", "signal", "X") == ["no whole route is set from signal X (SIGNAL-1)"]
    assert why("fail point 1; do ROUTE X XII", "signal", "X") == ["point 1 is not detected plus (SIGNAL-1)"]
    assert why("do ROUTE X XII", "signal", "X") == []
