"""`zavor check`: what an engineer must review."""

import re

import pytest

from controller.table.review import review
from tests.table.helpers import FILES, WITHOUT_DERAILER, plan_of
from zavor.cli import main


def items(name, *changes, settings=""):
    return [item for topic in review(plan_of(name, *changes, settings=settings)) for item in topic.items]


def with_key(element, key):
    return f"  {element}{{", f"  {element}{{{key}, "


def test_a_valid_file_gives_a_summary_and_status_0_and_a_bad_one_status_2(tmp_path, capsys):
    assert main(["check", "campia"]) == 0
    assert capsys.readouterr().out.startswith("Câmpia: 16 points, 1 derailer, ")
    (tmp_path / "bad.yaml").write_text("format: 1\nname: Bad\ntracks:\n  A: {ends: [B], length: 5}\n")
    assert main(["check", str(tmp_path / "bad.yaml")]) == 2
    assert "bad.yaml:4: " in capsys.readouterr().err


@pytest.mark.parametrize("name", FILES)
def test_each_item_names_its_rule_and_stands_once(name):
    found = items(name)
    assert all(re.search(r"\([A-Z]+-\d+(, [A-Z]+-\d+)?\)$", item) for item in found)
    assert len(set(found)) == len(found)


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        ("campia", r"point 1 toward 7: nothing protects up to point 13; for route X → XII.*\(FLANK-3\)"),
        ("campia", r"point 10 toward 16: the search ends at point 16.*\(FLANK-4\)"),
        ("campia", r"point 7: demanded both ways by one route, route X → XII.*\(FLANK-8\)"),
        ("campia", r"point 3: enclosed by route X → XIII.*\(FLANK-11\)"),
        ("dual", r"point 5: .* two compatible routes, such as route XB → X2 and route XA → X1.*FLANK-9\)"),
        ("dual", r"signal X1: no train route starts here \(ROUTE-1\)"),
        ("bypass", r"point 1 toward 3: it comes back by point 3.*\(FLANK-5\)"),
        ("lunca", r"beyond X1 \+4: 40 m of 50 m, up to derailer S1.*\(OVERLAP-1\)"),
        ("halt", r"signal M3: only shunting routes meet beyond it.*\(LAMP-3\)"),
    ],
)
def test_a_place_is_listed_once(name, pattern):
    assert len([item for item in items(name) if re.fullmatch(pattern, item)]) == 1


def test_a_sound_station_has_little_to_review():
    assert [item.rsplit(" ", 1)[1] for item in items("lunca")] == ["(FLANK-2)", "(OVERLAP-1)"]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ([with_key("XII:  ", "overlap: 0")], ["XII: overlap is 0, below", "XII: set to zero", "XII: its overlap is"]),
        ([with_key("X4:   ", "overlap: 40")], ["X4: overlap is 40, below the default 50"]),
        ([with_key("X4:   ", "conflict_distance: 30")], ["X4: conflict_distance is 30", "X4: it stands 30 m"]),
        ([with_key("3:  ", "protects: false")], ["point 3: protects is false"]),
        ([with_key("1:  ", "no_flank: [minus]")], ["point 1: no_flank is set", "1 toward 3: no_flank stops"]),
        ([with_key("7:  ", "preferred: plus")], ["it is then locked plus"]),
        ([with_key("6T:    ", "section: 9")], ["section 9: its pieces do not join: 6T | 9"]),
        (WITHOUT_DERAILER, ["point 15 toward S3: nothing protects against track 7T"]),
        ([*WITHOUT_DERAILER, with_key("M7:   ", "protects: true")], ["M7: protects is true", "M7: its lamp stops no"]),
    ],
)
def test_what_a_key_gives_up_is_listed(changes, expected):
    before, after = "\n".join(items("campia")), "\n".join(items("campia", *changes))
    assert [words for words in expected if words in after and words not in before] == expected


def test_only_settings_that_are_less_restrictive_are_listed():
    stricter = with_key("X4:   ", "overlap: 60, conflict_distance: 150")
    [topic, *_] = review(plan_of("campia", stricter, settings="dfp_shunt_s: 30, overlap_release_s: 90"))
    assert [item.split(",")[0] for item in topic.items] == ["dfp_shunt_s is 30"]
