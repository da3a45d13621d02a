"""Run scenario text on a bundled station, or on a small layout that a test draws."""

import re
from functools import cache
from itertools import pairwise
from pathlib import Path

from controller.rules.interlocking import Interlocking
from controller.station.loader import find_station, parse_station
from controller.station.plan import Plan
from hil.scenario import play, run_text

LAYOUTS = Path(__file__).parents[1] / "stations"


def text_of(station):
    """The text of a bundled station or of one in tests/stations."""
    file = LAYOUTS / f"{station}.yaml"
    return (file if file.exists() else find_station(station)).read_text(encoding="utf-8")


def edited(station, *changes, settings=None):
    """A station's text with each (old, new) replaced, and with these settings."""
    text = text_of(station)
    for old, new in changes:
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return f"{text}\nsettings: {{{settings}}}\n" if settings else text


@cache
def plan_of(station):
    return Plan.derive(parse_station(station if "\n" in station else text_of(station)))


@cache
def logic_of(station):
    return Interlocking.build(plan_of(station))


def run(station, steps):
    """Steps stand one a line, or between semicolons."""
    return run_text(steps.replace(";", "\n"), logic_of(station))


def go_on(bench, steps):
    play(bench, steps.replace(";", "\n"))


def drive(*sections):
    """The steps of a train that runs through these sections, and stays on the last."""
    steps = [f"occupy {sections[0]}"]
    for behind, ahead in pairwise(sections):
        steps += [f"occupy {ahead}", f"clear {behind}"]
    return "; ".join(steps)


def alarms(bench):
    return "\n".join(bench.status()["alarms"])


def with_line(end, lengths, *signals, block="none", changes=(), settings=None):
    """Triaj, with sections of these lengths on the line at one end, and with these block signals.

    A signal is `NAME FROM TO`, and then any further keys.
    """
    names = [f"{end}{n}AD" for n in range(1, len(lengths) + 1)]
    chain = ["011" if end == "X" else "022", *names]
    tracks = "".join(
        f"  {name}: {{ends: [{', '.join([chain[n], *chain[n + 2 : n + 3]])}], length: {metres}}}\n"
        for n, (name, metres) in enumerate(zip(names, lengths, strict=True))
    )
    entries = "".join(
        "  {}: {{kind: block, from: {}, to: {}, {}}}\n".format(*[*each.split(maxsplit=3), ""][:4]) for each in signals
    )
    text = re.sub(f"(?m)^  {end}.AD:.*\n", "", edited("triaj", *changes, settings=settings))
    text = text.replace(f"[{end}1AD, {end}2AD], block: none", f"[{', '.join(names)}], block: {block}")
    return text.replace("\ntracks:\n", f"\ntracks:\n{tracks}").replace("\nsignals:\n", f"\nsignals:\n{entries}")


def triaj_track(name, keys):
    """The change that gives one of Triaj's inner tracks these keys in place of its length."""
    old = re.search(f"  {name}: .*length: [0-9]+", text_of("triaj"))[0]
    return old, f"{old.rpartition('length')[0]}{keys}"
