"""The pytest plugin. Every pytest run loads it, so it imports the interlocking only once a test asks for a bench."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

from zavor._api import Bench

if TYPE_CHECKING:
    from zavor._bench import Workshop

_USAGE = '@pytest.mark.zavor("STATION", lines={"LINE": "out"}), where lines may be left out'


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("zavor", "the zavor_bench fixture").addoption
    add("--zavor-wire", action="store_true", help="go through the real processes and buses")
    add("--zavor-wiring", metavar="FILE", help="with --zavor-wire: the controller's wiring")
    add("--zavor-rig-wiring", metavar="FILE", help="with --zavor-wire: how the rig is wired")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "zavor(station, *, lines=None): the station of the zavor_bench fixture")
    if not config.getoption("zavor_wire") and (
        config.getoption("zavor_wiring") or config.getoption("zavor_rig_wiring")
    ):
        raise pytest.UsageError("--zavor-wiring and --zavor-rig-wiring need --zavor-wire")


@pytest.fixture(scope="session")
def _zavor_workshop(pytestconfig: pytest.Config) -> Workshop:
    from zavor._bench import Workshop

    def file(option: str) -> Path | None:
        given = pytestconfig.getoption(option)
        return pytestconfig.invocation_params.dir / given if given else None

    wire = pytestconfig.getoption("zavor_wire")
    return Workshop(wire=wire, wiring=file("zavor_wiring"), rig_wiring=file("zavor_rig_wiring"))


@pytest.fixture
def zavor_bench(request: pytest.FixtureRequest, _zavor_workshop: Workshop) -> Iterator[Bench]:
    """A new zavor.Bench, resumed and at rest, of the station that the mark `zavor` names."""
    __tracebackhide__ = True
    mark = request.node.get_closest_marker("zavor")
    try:
        station, lines = _arguments(*mark.args, **mark.kwargs) if mark else _arguments(None)
    except TypeError:
        raise ValueError(f"zavor_bench needs the test or its module to be marked: {_USAGE}") from None
    with _zavor_workshop.bench(station, request.path.parent, lines) as bench:
        yield bench


def _arguments(station: object, *, lines: Mapping[str, str] | None = None) -> tuple[str, dict[str, str]]:
    if not isinstance(station, str | os.PathLike) or not isinstance(lines, Mapping | None):
        raise TypeError
    return os.fspath(station), {str(line): str(way) for line, way in (lines or {}).items()}
