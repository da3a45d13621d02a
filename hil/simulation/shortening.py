"""A failure as a scenario file, with as many steps left out as a few reruns show to be needless."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from controller.rules.interlocking import Interlocking
from controller.station.errors import BadInput
from controller.station.loader import bundled_stations
from hil.scenario.runner import ScenarioFailed, run_text
from hil.simulation.closing import close
from hil.simulation.precautions import Precautions
from hil.simulation.script import Entry, Script, complaint, joined, waiting
from hil.simulation.shift import Failure
from hil.simulation.tally import Tally

MOST_RERUNS = 80


def write_failure(logic: Interlocking, failure: Failure, station: Path, file: Path, reruns: int = MOST_RERUNS) -> None:
    """The whole shift is written first, so that an interrupt while it is being shortened loses nothing."""
    file.write_text(_heading(failure, station, file) + steps_of(failure), encoding="utf-8")
    short = shorten(logic, failure, reruns)
    if _is_reproduced(logic, short):
        file.write_text(_heading(short, station, file) + steps_of(short), encoding="utf-8")


def shorten(logic: Interlocking, failure: Failure, reruns: int) -> Failure:
    """Leave out refusals, and then ever smaller runs of topics. A wait takes each step's place, to keep the times."""
    refusals = [entry.topic for entry in failure.service if entry.verb == "refuse"]
    failure = _without(logic, failure, refusals) or failure
    size = len(_topics(failure))
    while size > 1 and reruns > 0:
        size = (size + 1) // 2
        topics = _topics(failure)
        for at in range(0, len(topics), size)[:reruns]:
            failure = _without(logic, failure, topics[at : at + size]) or failure
            reruns -= 1
    return failure


def _topics(failure: Failure) -> list[str]:
    return list(dict.fromkeys(entry.topic for entry in failure.service if entry.topic is not None))


def _without(logic: Interlocking, failure: Failure, topics: Sequence[str | None]) -> Failure | None:
    """The same failure without these topics, if it comes about so, and with no precaution left out."""
    kept = [Entry(waiting(e.took_ms), took_ms=e.took_ms) if e.topic in topics else e for e in failure.service]
    script = Script(logic, failure.orientations)
    in_service = None
    try:
        script.begin()
        if not _replay(script, list(joined(kept))):
            return None
        in_service = len(script.entries)
        if failure.closing:
            close(script, Tally())
    except BadInput:
        return None
    except ScenarioFailed as failed:
        if complaint(failed) == failure.complaint and (in_service is not None) == bool(failure.closing):
            service = tuple(script.entries[:in_service])
            return replace(failure, service=service, closing=tuple(script.entries[len(service) :]))
    return None


def _replay(script: Script, entries: Sequence[Entry]) -> bool:
    lookout = Precautions(script)
    script.watchers = [lookout.watch]
    for entry in entries:
        words = entry.text.split()
        if entry.verb in ("do", "refuse"):
            if lookout.objection(command := " ".join(words[1:])):
                return False
            try:
                script.command(command)
            finally:
                script.entries[-1].topic = entry.topic
            continue
        if entry.on_an_aspect and not (
            words[1] in script.field.trains and lookout.may_start(script.field.trains[words[1]])
        ):
            return False
        if entry.verb == "unguard" and not lookout.guard_may_leave(words[2]):
            return False
        script.step(entry.text, entry.topic, on_an_aspect=entry.on_an_aspect)
    return True


def _is_reproduced(logic: Interlocking, failure: Failure) -> bool:
    try:
        run_text(steps_of(failure), logic)
    except ScenarioFailed as failed:
        return complaint(failed) == failure.complaint
    return False


def station_step(station: Path, file: Path) -> str:
    """The first step of a scenario that is written to this file."""
    bundled = {path.resolve(): name for name, path in bundled_stations().items()}
    name = bundled.get(station.resolve())
    if name is None or (file.parent / name).is_file():
        name = os.path.relpath(station.resolve(), file.resolve().parent)
    return f"station {name}"


def _heading(failure: Failure, station: Path, file: Path) -> str:
    shift = failure.shift
    return f"# Seed {shift.seed}, shift {shift.number}: {failure.complaint[0]}\n{station_step(station, file)}\n"


def steps_of(failure: Failure) -> str:
    lines = [f"orient {line} {way}" for line, way in failure.orientations.items()]
    lines += ["", *(entry.text for entry in joined(failure.service))]
    if failure.closing:
        lines += ["", "# Every fault has been repaired.", *(entry.text for entry in failure.closing)]
    return "\n".join([*lines, ""])
