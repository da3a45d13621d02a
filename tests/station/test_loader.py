"""What a correct station file means, however it was typed and saved."""

import dataclasses
import re
import subprocess
import sys
from pathlib import Path

import pytest

from controller.station.errors import BadInput
from controller.station.loader import bundled_stations, load_plan, load_station, parse_station
from controller.station.model import Block, Orientation, StationEnd
from controller.station.settings import LIMITS, Settings, Signalling

LUNCA = bundled_stations()["lunca"].read_text(encoding="utf-8")
CAMPIA = bundled_stations()["campia"].read_text(encoding="utf-8")
CROSSING = """\
format: 1
name: Cruce
tracks:
  N: {ends: [D], length: 100}
  NO: {ends: [D], length: 100}
  011: {ends: [D], length: 100}
  null: {ends: [D], length: 100}
crossings:
  D: {a: [N, NO], b: [011, null], foul: FOUL}
"""


def meaning(station):
    groups = (station.elements, station.signals, station.lines)
    objects = [dataclasses.astuple(each) for group in groups for each in group.values()]
    return station.name, station.line_speed_kmh, station.settings, objects


def changed(text, old, new):
    assert old in text
    return text.replace(old, new)


def test_defaults_fill_in_what_the_file_leaves_out():
    station = load_station("lunca")
    point = station.elements["4"]
    assert (point.length_m, point.speed_kmh, point.section) == (40, 30, "4")
    assert station.line_speed_kmh == 120
    assert station.elements["3T"].section is None
    assert [element.name for element in station.sections["4"].elements] == ["4", "S1"]
    assert station.signals["M1"].shunts
    assert not station.signals["X"].shunts
    assert station.settings == Settings()
    assert parse_station(changed(LUNCA, ", block: BLA}", "}")).lines["BLAY"].block is Block.NONE


def test_lines_keep_their_block_and_normal_direction():
    line = load_station("campia").lines["BLAX"]
    assert (line.tracks, line.block, line.normal) == (("X1AD", "X2AD"), Block.BLAI, Orientation.IN)


def test_scalars_that_look_like_numbers_or_truth_stay_names():
    assert list(parse_station(CROSSING.replace("FOUL", "[]")).elements) == ["N", "NO", "011", "null", "D"]


def test_the_end_follows_the_name_unless_the_file_gives_it():
    station = load_station("lunca")
    assert [station.elements[name].end for name in ("1", "2", "S1")] == [StationEnd.X, StationEnd.Y, None]
    assert [station.signals[name].end for name in ("X", "Y", "XII")] == [StationEnd.X, StationEnd.Y, None]
    assert parse_station(changed(LUNCA, "1: {tip: 011,", "1: {end: y, tip: 011,")).elements["1"].end is StationEnd.Y


def test_a_fouled_leg_is_kept_as_the_neighbour_beyond_it():
    assert load_station("campia").elements["12"].foul == ("14",)


@pytest.mark.parametrize(
    ("foul", "arms"), [("[a]", ("N", "NO")), ("[no, B]", ("NO", "011", "null")), ("011", ("011",))]
)
def test_a_diamond_is_fouled_by_way_or_by_arm(foul, arms):
    assert parse_station(CROSSING.replace("FOUL", foul)).elements["D"].foul == arms


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("tracks:\n", "TRACKS:\n"),
        ("line_speed", "Line-Speed"),
        ("kind: entry", "Kind: ENTRY"),
        ("shunt: true", "shunt: Yes"),
        ("block: BLAI", "block: blai"),
        ("[CH2, CH3]", "[ch3, ch2]"),
        ("from: IIC", "from: iic"),
        ("foul: [minus]", "foul: Minus"),
        ("length: 250", 'length: "250,0"'),
        ("}\n", "} \t\n"),
        (": {", ":\t{"),
        (", ", ",\u00a0"),
    ],
)
def test_other_spellings_mean_the_same(old, new):
    assert meaning(parse_station(changed(CAMPIA, old, new))) == meaning(load_station("campia"))


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1250"])
def test_every_encoding_and_line_ending_reads_the_same(tmp_path, encoding, newline):
    file = tmp_path / "câmpia.yaml"
    file.write_bytes(CAMPIA.replace("\n", newline).encode(encoding))
    assert meaning(load_station(file)) == meaning(load_station("campia"))


def test_a_cedilla_finds_the_name_declared_with_a_comma():
    text = changed(LUNCA, "  3T: ", "  Țară: ").replace("3T", "ţară")
    assert parse_station(text).signals["M4"].rear == "Țară"


def test_a_section_keeps_the_spelling_of_its_first_declaration():
    text = changed(changed(LUNCA, "section: 4}", "section: 4-s}"), "minus: 2}", "minus: 2, section: 4-S}")
    assert parse_station(text).elements["S1"].section == "4-S"


def test_an_alias_stands_for_its_anchor():
    text = LUNCA.replace("length: 1300", "length: *far").replace("*far", "&far 1300", 1)
    assert meaning(parse_station(text)) == meaning(load_station("lunca"))


@pytest.mark.parametrize("name", LIMITS)
def test_every_number_can_be_set_within_its_limits_and_no_further(name):
    limit = LIMITS[name]
    settings = parse_station(f"{LUNCA}settings:\n  {name.upper()}: {limit.maximum}\n").settings
    assert getattr(settings, name) == limit.maximum
    with pytest.raises(BadInput, match=f"{name} must be at least"):
        parse_station(f"{LUNCA}settings:\n  {name}: {limit.minimum - 1}\n")


def test_a_choice_can_be_set():
    assert parse_station(f"{LUNCA}settings: {{signalling: Two-Step}}").settings.signalling is Signalling.TWO_STEP


@pytest.mark.parametrize("delay", ["dfp_s", "dfp_shunt_s"])
def test_the_start_hold_is_never_shorter_than_a_forced_release(delay):
    """START-1"""
    assert parse_station(f"{LUNCA}settings: {{{delay}: 240}}").settings.start_hold_s == 240
    with pytest.raises(BadInput, match=f"start_hold_s is 200, shorter than {delay}"):
        parse_station(f"{LUNCA}settings: {{{delay}: 240, start_hold_s: 200}}")


def test_a_file_goes_before_a_bundled_station_and_a_folder_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lunca").write_text(changed(LUNCA, "name: Lunca", "name: Mine"), encoding="utf-8")
    (tmp_path / "Câmpia").mkdir()
    assert (load_station("lunca").name, load_station("Câmpia").name) == ("Mine", "Câmpia")


def test_a_station_of_a_thousand_points_loads(tmp_path):
    tool = Path(__file__).parents[2] / "tools" / "big_station.py"
    file = tmp_path / "big.yaml"
    file.write_bytes(subprocess.check_output([sys.executable, tool, "16", "30"]))
    assert len(load_plan(file).station.movables) == 1080


def test_the_manual_has_a_working_example_and_every_setting():
    manual = (Path(__file__).parents[2] / "docs" / "station-file.md").read_text(encoding="utf-8")
    examples = re.findall("```yaml\n(.*?)```", manual, re.DOTALL)
    assert parse_station("".join(examples)).settings.dfp_s == 240
    assert [field.name for field in dataclasses.fields(Settings) if f"| `{field.name}` |" not in manual] == []
