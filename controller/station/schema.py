"""The keys of a station file, with their types, defaults and limits."""

from __future__ import annotations

from dataclasses import MISSING, fields
from typing import Annotated, Any, Literal, get_type_hints

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, create_model

from controller.station.braking import STEEPEST_PER_MILLE
from controller.station.model import Block, Position, SignalKind, StationEnd, Use
from controller.station.names import standard_letters
from controller.station.settings import LIMITS, Settings

FORMAT = 1
MOST_ELEMENTS = 20_000
MOST_ELEMENTS_IN_A_SECTION = 200
MOST_TRACKS_IN_A_LINE = 500
MOST_LEVEL_CROSSINGS = 1000
MOST_CHARACTERS_IN_A_NAME = 64


def name_fault(name: str) -> str | None:
    """Why this text cannot be a name, as the end of a sentence."""
    if any(character.isspace() for character in name):
        return "has a space in it, so no command could name it"
    if len(name) > MOST_CHARACTERS_IN_A_NAME:
        return f"is longer than {MOST_CHARACTERS_IN_A_NAME} characters"
    return None


def _name(name: str) -> str:
    if fault := name_fault(name):
        raise ValueError(f'"{name}" {fault}')
    return standard_letters(name)


Name = Annotated[str, AfterValidator(_name)]
Pair = Annotated[list[str], Field(min_length=2, max_length=2)]
Metres = Annotated[float, Field(gt=0, le=100_000)]
Distance = Annotated[float, Field(ge=0, le=100_000)]
SPEEDS_KMH = range(10, 401)
Speed = Annotated[int, Field(ge=SPEEDS_KMH[0], le=SPEEDS_KMH[-1])]
Gradient = Annotated[float, Field(ge=-STEEPEST_PER_MILLE, le=STEEPEST_PER_MILLE)]
Section = Annotated[Name | None, Field(description="Its track circuit. The default is the element's own name.")]
_CHOICES = {
    "signalling": "The system of aspects (SIGNAL-4, SIGNAL-5).",
    "overlap_leg": "The leg that an overlap tries first at a facing point (OVERLAP-2).",
    "free_run": "Whether a long track with no points spares a stop lamp's proof (LAMP-3).",
    "braking": "Speeds in km/h, each with its braking distance in metres (BRAKE-1).",
}


def _key(default: Any, meaning: str, title: str | None = None) -> Any:
    """An optional key. Editors show its meaning, through the JSON Schema."""
    return Field(default, description=meaning, title=title)


class Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class TrackEntry(Entry):
    ends: list[str] = Field(
        min_length=1, max_length=2, description="Two neighbours; one at a buffer stop or at the edge of the plan."
    )
    length: Metres = Field(description="In metres.")
    speed: Speed | None = _key(None, "In km/h. The default is the line speed.")
    section: Section = None
    use: Use = _key(Use.PLAIN, "running where trains stop; uncontrolled where there is no track circuit.")
    gradient: Gradient = _key(0, "Per mille, rising away from the first of its ends; negative if it falls (BRAKE-1).")


class CoveredByEntry(Entry):
    plus: str | None = _key(None, "The point that covers the plus leg, with its sign, such as +15.")
    minus: str | None = _key(None, "The point that covers the minus leg, with its sign, such as +15.")


class PointEntry(Entry):
    tip: str = Field(description="The neighbour at the tip.")
    plus: str = Field(description="The neighbour on the plus leg.")
    minus: str = Field(description="The neighbour on the minus leg.")
    length: Metres = _key(40, "In metres.")
    speed: Speed = _key(30, "On the minus leg, in km/h.")
    section: Section = None
    foul: list[Literal["tip", "plus", "minus"]] = _key([], "The joints that lack clearance.")
    end: StationEnd | None = _key(None, "The station end. By default an odd number is at X, and an even one at Y.")
    protects: bool = _key(True, "false if it is never to give flank protection (FLANK-11).")
    rear_lock: bool = _key(True, "false if no shunting route is to lock it in rear (REAR-1).")
    preferred: Position | None = _key(None, "Where it is locked while it is dual (FLANK-8).")
    held_until: str | None = _key(None, "Behind a train, it stays locked until this point is released (FLANK-11).")
    no_flank: list[Position] = _key([], "The legs on which shunting routes and overlaps seek no protection (FLANK-4).")
    covered_by: CoveredByEntry = _key(CoveredByEntry(), "For a leg, the covering point and its position (FLANK-3).")


class CrossingEntry(Entry):
    a: Pair = Field(description="The two neighbours of one way across.")
    b: Pair = Field(description="The two neighbours of the other way across.")
    length: Metres = _key(40, "In metres.")
    section: Section = None
    foul: list[str] = _key([], "The neighbours whose joint lacks clearance; a or b means both arms of that way.")
    no_flank: list[str] = _key([], "The arms on which shunting routes and overlaps seek no protection (FLANK-4).")


class DerailerEntry(Entry):
    ends: Pair = Field(description="Two neighbours.")
    section: Section = None
    end: StationEnd | None = _key(None, "The station end.")


class SignalEntry(Entry):
    kind: SignalKind = Field(description="A block signal leads into a track of a line.")
    rear: str = Field(alias="from", description="The element in rear of the signal.")
    ahead: str = Field(alias="to", description="The element into which it governs movements.")
    shunt: bool = _key(False, "An entry, exit or route signal can also show the shunting aspect.")
    call_on: list[Literal["CH2", "CH3"]] = _key([], "The kinds of call-on that it can show.")
    overlap: Annotated[float, Field(ge=0, le=10_000)] | None = _key(None, "Metres beyond it; the rules give a default.")
    end: StationEnd | None = _key(None, "The station end. An entry signal's default is the first letter of its name.")
    overlap_leg: Position | None = _key(None, "The leg that the overlap tries first at a facing point.")
    conflict_distance: Distance | None = _key(None, "Metres to its point of conflict (LAMP-3).")
    protects: bool = _key(False, "Its stop lamp ends a flank search; only out of uncontrolled track (LAMP-4).")
    inductors: list[Literal[500, 1000, 2000]] | None = _key(None, "Its track inductors, in Hz (SIGNAL-7).")
    worked: Literal["here", "elsewhere"] = _key("here", "elsewhere if other equipment works this block signal.")


class LineEntry(Entry):
    tracks: list[str] = Field(min_length=1, description="A chain of tracks, outward from the station.")
    block: Block = _key(Block.NONE, "The kind of line block.")
    normal: Literal["in", "out"] | None = _key(None, "The normal direction, on a double line.")
    neighbour: str | None = _key(None, "The station at the other end.")
    neighbour_line: Name | None = _key(None, "That station's name for the line.")
    relay: bool = _key(False, "That station has a relay interlocking.")


class LevelCrossingEntry(Entry):
    tracks: list[str] = Field(min_length=1, description="The elements that the road crosses.")
    at: Distance | None = _key(None, "On a line, metres from the station's end of the track; by default the middle.")


class DrawingEntry(Entry):
    left: StationEnd = _key(StationEnd.X, "The station end on the left.")
    top_down: list[str] = _key([], "Tracks, from the top of the picture down.")
    straight_minus: list[str] = _key([], "The points whose minus leg is the straight one.")


ElementEntry = TrackEntry | PointEntry | CrossingEntry | DerailerEntry


def _settings_entry() -> type[Entry]:
    """One key for each field of Settings, so that a new setting needs nothing here."""
    hints = get_type_hints(Settings)
    keys: dict[str, Any] = {}
    for field in fields(Settings):
        limit = LIMITS.get(field.name)
        default = field.default if field.default_factory is MISSING else field.default_factory()
        bounds: dict[str, Any] = {"ge": limit.minimum, "le": limit.maximum} if limit else {}
        meaning = (
            f"{limit.meaning[0].upper()}{limit.meaning[1:]} ({limit.rule})." if limit else _CHOICES.get(field.name)
        )
        keys[field.name] = (hints[field.name], Field(default, description=meaning, **bounds))
    keys["braking"] = (dict[str, Metres], _key({}, _CHOICES["braking"]))  # a table in the file, and its rows once read
    return create_model("SettingsEntry", __base__=Entry, **keys)


SettingsEntry = _settings_entry()


class Heading(BaseModel):
    """The keys that hold a single value."""

    format: Literal[1] = Field(description="The version of this format.")
    name: str = Field(max_length=200, description="The station's name.")
    line_speed: Speed = _key(120, "The highest speed anywhere in the plan, in km/h.")


class StationFile(Heading, Entry):
    settings: SettingsEntry | None = _key(None, "Times and choices.")  # type: ignore[valid-type]
    tracks: dict[str, TrackEntry] = Field(title="track", description="The tracks, by name.")
    points: dict[str, PointEntry] = _key({}, "The points, by name. A double slip is two, tip to tip.", "point")
    crossings: dict[str, CrossingEntry] = _key({}, "The diamonds, by name.", "crossing")
    derailers: dict[str, DerailerEntry] = _key({}, "The derailers, by name.", "derailer")
    signals: dict[str, SignalEntry] = _key({}, "The signals, by name.", "signal")
    lines: dict[str, LineEntry] = _key({}, "The lines to other stations, by name.", "line")
    level_crossings: dict[str, LevelCrossingEntry] = _key({}, "The level crossings, by name.", "level crossing")
    drawing: DrawingEntry | None = _key(None, "How the panel draws the station.")
