"""START-2: the state file gives back what was saved, or a clear error."""

import os

import pytest

from controller.channel.messages import Stored
from controller.channel.state_file import load_state, save_state
from controller.station.errors import BadInput

STORED = Stored(frozenset({("signal", "XȘ", "blocked"), ("line", "BLAX", "in")}), (("DFP", 3),))


@pytest.fixture
def path(tmp_path):
    save_state(tmp_path / "a.state", "Câmpia", STORED)
    return tmp_path / "a.state"


def test_start_2_what_was_saved_comes_back(path):
    assert load_state(path, "Câmpia") == STORED


def test_only_a_missing_file_means_that_nothing_is_stored(tmp_path):
    assert load_state(tmp_path / "none", "Câmpia") is None
    with pytest.raises(BadInput, match="cannot read"):
        load_state(tmp_path, "Câmpia")


def test_a_file_cut_short_or_changed_in_any_byte_is_an_error_and_is_left_alone(path):
    good = path.read_bytes().strip()
    for n in range(len(good)):
        for damaged in (good[:n], good[:n] + bytes([good[n] ^ 1]) + good[n + 1 :]):
            path.write_bytes(damaged)
            with pytest.raises(BadInput, match=r"a\.state: the state file"):
                load_state(path, "Câmpia")
            assert path.read_bytes() == damaged


def test_a_newer_format_is_named(path):
    path.write_text('{"format": 2}')
    with pytest.raises(BadInput, match="format 2, from a newer zavor"):
        load_state(path, "Câmpia")


def test_the_file_of_another_station_is_refused(path):
    with pytest.raises(BadInput, match="that of 'Câmpia', not of 'Lunca'"):
        load_state(path, "Lunca")


def test_a_save_that_fails_leaves_the_old_file(path, monkeypatch):
    def full_disk(_):
        raise OSError("no space")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="no space"):
        save_state(path, "Câmpia", Stored())
    assert load_state(path, "Câmpia") == STORED
    assert list(path.parent.iterdir()) == [path]
