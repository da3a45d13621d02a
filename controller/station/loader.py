"""Loading a station from its file, or by the name of a bundled one."""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from importlib import resources
from itertools import pairwise
from pathlib import Path

from controller.station import schema
from controller.station.checks import check_layout, crossing_fault
from controller.station.draft import Draft
from controller.station.errors import BadInput, Problem, did_you_mean
from controller.station.model import Station
from controller.station.plan import Plan
from controller.station.settings import Settings
from controller.station.textfile import read_text
from controller.station.yamlfile import Document


def load_station(file_or_bundled_name: str | Path) -> Station:
    file = find_station(file_or_bundled_name)
    return parse_station(read_text(file), str(file))


def load_plan(file_or_bundled_name: str | Path) -> Plan:
    return Plan.derive(load_station(file_or_bundled_name))


def bundled_stations() -> dict[str, Path]:
    files = sorted(Path(str(entry)) for entry in resources.files("config").iterdir())
    return {file.stem: file for file in files if file.suffix == ".yaml"}


def find_station(file_or_bundled_name: str | Path, folder: Path = Path()) -> Path:
    """The file that is meant. One that exists, relative to `folder`, goes before a bundled station."""
    file = folder / file_or_bundled_name
    word = str(file_or_bundled_name)
    # Unlike Path's methods, these answer no for a name that the system cannot take.
    exists, is_folder = os.path.exists(file), os.path.isdir(file)
    if exists and not is_folder:
        return file
    bundled = bundled_stations()
    plain = "".join(c for c in unicodedata.normalize("NFD", word.casefold()) if not unicodedata.combining(c))
    if plain in bundled:
        return bundled[plain]
    if is_folder:
        raise BadInput(f'"{file}" is a folder, not a station file.')
    hint = did_you_mean(word, bundled) or f" The bundled stations are {', '.join(bundled)}."
    if os.path.isfile(f"{file}.yaml"):
        hint = f" Did you mean {word}.yaml?"
    raise BadInput(f'there is no station file "{file}", and no bundled station of that name.{hint}')


def parse_station(text: str, file: str = "station") -> Station:
    """The station that this text describes. `file` names it in messages."""
    document = Document(text, file, schema.StationFile, schema.FORMAT)
    heading = document.validate(schema.Heading)
    settings = _settings(document, heading.line_speed if heading else 0)
    if not document.data.get("tracks"):
        # Every name in the rest of the file would be unknown.
        document.report(("tracks",), "the station has no tracks.")
        raise document.failure()
    _check_counts(document)
    draft = Draft(document)
    check_layout(draft)
    if heading is None or document.problems:
        raise document.failure()
    ours = {name: signal for name, signal in draft.signals.items() if not signal.foreign}
    foreign = {name: signal for name, signal in draft.signals.items() if signal.foreign}
    parts = (draft.elements, ours, draft.lines, settings, draft.level_crossings, draft.hints, foreign)
    station = Station(heading.name, heading.line_speed, *parts, text=text, file=file)
    for crossing in station.level_crossings.values():
        if fault := crossing_fault(station, crossing):
            draft.report(("level_crossings", crossing.name), fault)
    if document.problems:
        raise document.failure()
    return station


def _check_counts(document: Document) -> None:
    for groups, most, what in (
        (("tracks", "points", "crossings", "derailers"), schema.MOST_ELEMENTS, "elements"),
        (("level_crossings",), schema.MOST_LEVEL_CROSSINGS, "level crossings"),
    ):
        places = [(group, name) for group in groups for name in document.data.get(group, ())]
        if len(places) > most:
            cause = f"the station has more than the limit of {most} {what}."
            raise BadInput(Problem(cause, document.file, document.line(places[most])))


def _settings(document: Document, line_speed_kmh: int) -> Settings:
    entry = document.validate(schema.SettingsEntry, ("settings",))
    if entry is None:
        return Settings()
    given = {name: getattr(entry, name) for name in entry.model_fields_set}
    given["braking"] = _braking_table(document, given.get("braking", {}), line_speed_kmh)
    if given["braking"] and "deceleration_mps2" in given:
        cause = "deceleration_mps2 has no effect beside a braking table. Give only one of them (BRAKE-1)."
        document.report(("settings", "deceleration_mps2"), cause)
    settings = Settings(**given)
    release_s = max(settings.dfp_s, settings.dfp_shunt_s)
    if settings.start_hold_s >= release_s:
        return settings
    if "start_hold_s" in entry.model_fields_set:
        longest = "dfp_s" if settings.dfp_s == release_s else "dfp_shunt_s"
        document.report(
            ("settings", "start_hold_s"),
            f"start_hold_s is {settings.start_hold_s:g}, shorter than {longest}, which is {release_s:g}. "
            "A restart would then release a route sooner than DFP does (START-1).",
        )
    return replace(settings, start_hold_s=release_s)


def _braking_table(document: Document, rows: Mapping[str, float], line_speed_kmh: int) -> tuple[tuple[int, float], ...]:
    """BRAKE-1: the rows by rising speed."""
    where, speeds = ("settings", "braking"), {str(kmh): kmh for kmh in schema.SPEEDS_KMH}
    if strange := [word for word in rows if word not in speeds]:
        for word in strange:
            bounds = f"from {schema.SPEEDS_KMH[0]} to {schema.SPEEDS_KMH[-1]}"
            document.report((*where, word), f'braking has "{word}" as a speed, which takes whole km/h {bounds}.')
        return ()
    table = sorted((speeds[word], metres) for word, metres in rows.items())
    for (slow_kmh, short_m), (kmh, metres) in pairwise(table):
        if metres <= short_m:
            cause = f"braking gives {metres:g} m from {kmh} km/h, and {short_m:g} m from {slow_kmh} km/h."
            document.report((*where, str(kmh)), f"{cause} The distance must rise with the speed (BRAKE-1).")
    if table and table[-1][0] < line_speed_kmh:
        cause = f"braking ends at {table[-1][0]} km/h. It must reach the line speed, {line_speed_kmh} km/h (BRAKE-1)."
        document.report(where, cause)
    return tuple(table)
