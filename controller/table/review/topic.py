"""A topic of the review, and the wording that its items share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from controller.station.model import Derailer, Diamond, Point, Station
from controller.station.routes import Route

MOST_NAMED = 2


class Topic(NamedTuple):
    title: str
    items: Sequence[str]  # each ends with its rule


def some(routes: Iterable[Route]) -> str:
    """The first few by name, and a count of the rest."""
    every = dict.fromkeys(routes)
    named = list(dict.fromkeys(map(str, every)))[:MOST_NAMED]
    rest = len(every) - len(named)
    return ", ".join(named) + (f" and {rest} more" if rest else "")


def titled(station: Station, name: str) -> str:
    nouns: dict[type, str] = {Point: "point", Diamond: "crossing", Derailer: "derailer"}
    return f"{nouns.get(type(station.elements[name]), 'track')} {name}"
