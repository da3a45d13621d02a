"""BLOCK-1: how much of the line an exit signal covers, and what it shows."""

import pytest

from tests.rules.helpers import run, with_line

SENT = "do ROUTE XI BLAY; wait 5"
FOUR = [1300] * 4


@pytest.mark.parametrize("block", ["none", "BLA", "BLAI"])
@pytest.mark.parametrize("section", ["Y1AD", "Y2AD", "Y4AD"])
def test_block_1_with_no_signal_ahead_it_covers_every_section_that_is_known(block, section):
    station = with_line("Y", FOUR, block=block)
    run(station, f"{SENT}; expect signal XI V; occupy {section}; expect signal XI stop")
    run(station, f"occupy {section}; {SENT}; expect signal XI stop; clear {section}; wait 2; expect signal XI V")


@pytest.mark.parametrize("keys", ["", "worked: elsewhere"])
def test_block_1_it_covers_the_line_up_to_the_next_signal_and_warns_of_that(keys):
    run(
        with_line("Y", FOUR, f"B Y2AD Y3AD {keys}", block="BLA"),
        f"""{SENT}; expect signal XI V
        occupy Y3AD; expect signal XI G; clear Y3AD; wait 3; expect signal XI V
        occupy Y4AD; expect signal XI G; clear Y4AD; wait 3; expect signal XI V
        occupy Y2AD; expect signal XI stop""",
    )


def test_block_1_a_signal_that_is_worked_elsewhere_covers_only_up_to_the_next():
    station = with_line("Y", FOUR, "B1 Y1AD Y2AD worked: elsewhere", "B2 Y2AD Y3AD worked: elsewhere", block="BLA")
    run(station, f"occupy Y3AD; {SENT}; expect signal XI V; occupy Y2AD; expect signal XI G")


def test_block_1_with_no_block_it_covers_the_line_past_any_signal():
    station = with_line("Y", FOUR, "B Y1AD Y2AD worked: elsewhere")
    run(station, f"{SENT}; expect signal XI V; occupy Y4AD; expect signal XI stop")


def test_block_1_a_signal_of_the_other_direction_ends_nothing():
    station = with_line("Y", FOUR, "P Y2AD Y1AD", block="BLA")
    run(station, f"{SENT}; expect signal XI V; occupy Y3AD; expect signal XI stop")


def test_block_1_our_block_signal_follows_one_that_is_worked_elsewhere():
    station = with_line("Y", FOUR, "B1 Y1AD Y2AD", "B2 Y2AD Y3AD worked: elsewhere", block="BLA")
    run(station, "wait 5; expect signal B1 V; occupy Y4AD; expect signal B1 G; occupy Y2AD; expect signal B1 stop")


def test_block_1_before_the_border_it_warns_of_the_neighbours_signal():
    run(
        with_line("Y", [1300, 1300], block="BLA"),
        f"{SENT}; expect signal XI V; neighbour BLAY BSLB; wait 2; expect signal XI G",
    )


def test_block_1_a_section_that_cannot_be_read_counts_as_occupied():
    run("triaj", f"{SENT}; expect signal XI V; stale input A section Y2AD clear; expect signal XI stop")


def test_block_1_an_entry_route_needs_no_orientation():
    run("lunca", "orient BLAY none; do ROUTE Y YII; wait 5; expect signal Y G")
