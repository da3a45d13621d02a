"""AFBL, with a test for every cell of the source's five tables. On Lunca BLAX is BLAI, and BLAY is BLA."""

import pytest

from controller.channel.messages import Verdict
from controller.station.errors import BadInput
from tests.rules.helpers import alarms, drive, edited, go_on, run

both = pytest.mark.parametrize("cancellation", ["AFBLI", "AFBLE"])
OTHERS = {
    "BILC": "BILC BLAX",
    "BESV": "BESV BLAX",
    "BSLG": "BSLG BLAX",
    "BSLB": "BSLB BL1",
    "SOBB": "SOBB BLAX",
    "COBB": "COBB BLAX",
    "reminder": "REMIND X1AD block",
}
TABLE_1 = {"BILC": True, "BESV": True, "BSLG": True, "BSLB": True, "SOBB": False, "COBB": False, "reminder": True}
TABLE_2 = {"BILC": True, "BESV": False, "BSLG": False, "BSLB": True, "SOBB": False, "COBB": False, "reminder": True}
RELAY = edited("lunca", ("block: BLAI}", "block: BLAI, relay: true}"))


def rules_against(bench, command):
    return {reason.rule for reason in bench.command(command).reasons}


@both
@pytest.mark.parametrize("first", OTHERS)
def test_afbl_5_table_1_a_cancellation_after_another_command(first, cancellation):
    bench = run("lunca", "neighbour BLAX SOBB" if first == "COBB" else "")
    assert bench.command(OTHERS[first]).verdict is Verdict.ACCEPTED
    assert rules_against(bench, f"{cancellation} BLAX") == (set() if TABLE_1[first] else {"AFBL-5"})


@both
def test_afbl_5_a_request_that_waits_for_our_cobb_is_pending_too(cancellation):
    run("lunca", f"neighbour BLAX SOBB; refuse {cancellation} BLAX because AFBL-5; wait 60; do {cancellation} BLAX")


@both
@pytest.mark.parametrize("second", OTHERS)
def test_afbl_6_table_2_another_command_after_a_cancellation(second, cancellation):
    against = rules_against(run("lunca", f"do {cancellation} BLAX"), OTHERS[second])
    assert not against if TABLE_2[second] else "AFBL-6" in against


@both
@pytest.mark.parametrize("first", ["AFBLI", "AFBLE"])
def test_afbl_5_table_3_neither_follows_the_other_or_itself(first, cancellation):
    run("lunca", f"do {first} BLAX; refuse {cancellation} BLAX because AFBL-5")


@both
def test_afbl_7_table_4_an_entry_route_can_be_set_under_both(cancellation):
    run("lunca", f"do {cancellation} BLAX; do ROUTE X XII; expect signal X G")


def test_afbl_7_table_4_under_afbli_an_exit_route_is_only_forced_for_ch1():
    run(
        "lunca",
        "do AFBLI BLAX; refuse ROUTE YII BLAX because AFBL-7; do FORCE YII BLAX; wait 9; "
        "expect signal YII stop; do CH1 YII; expect signal YII call-on",
    )


def test_afbl_7_table_4_under_afble_force_sets_it_and_the_block_is_not_checked():
    run(
        "lunca",
        "occupy X1AD; fail link BLAX; do AFBLE BLAX; refuse ROUTE YII BLAX because AFBL-7; do FORCE YII BLAX; "
        "expect signal YII G; do DAFBL BLAX; expect signal YII stop",
    )


@pytest.mark.parametrize(
    ("route", "cancellation", "compatible"),
    [("X XII", "AFBLI", True), ("X XII", "AFBLE", False), ("YII BLAX", "AFBLI", False), ("YII BLAX", "AFBLE", False)],
)
def test_afbl_8_table_5_with_its_note_a_cancellation_after_a_route(route, cancellation, compatible):
    assert rules_against(run("lunca", f"do ROUTE {route}"), f"{cancellation} BLAX") == (
        set() if compatible else {"AFBL-8"}
    )


def test_afbl_1_the_block_signals_drop_and_then_clear_in_the_new_direction():
    bench = run("lunca", "expect signal BL1 proceed")
    bench.command("AFBLE BLAX")
    go_on(bench, "wait 0.5; expect signal BL1 stop; wait 1; expect signal BL1 proceed; expect signal PrX stop")
    assert "out" not in bench.status()["lines"]["BLAX"]
    assert "receives" not in bench.snapshot()["lines"]["BLAX"]["says"]
    run(
        "lunca",
        "do AFBLI BLAX; expect signal BL1 stop; expect signal PrX G; occupy X2AD; occupy X1AD; expect signal PrX stop",
    )


@both
def test_afbl_1_the_neighbours_command_drops_our_orientation_and_signals(cancellation):
    run(
        "lunca",
        f"do ROUTE YII BLAX; neighbour BLAX {cancellation}; expect signal YII stop; expect signal BL1 stop; "
        "do CANCEL YII; refuse FORCE YII BLAX because BLOCK-1",
    )
    run("lunca", f"orient BLAX in; neighbour BLAX {cancellation}; expect signal PrX stop")


@both
@pytest.mark.parametrize(
    "state",
    [
        "occupy X1AD",
        "fail link BLAX",
        "fail rbc",
        "neighbour BLAX AFBLE",
        "neighbour BLAX AFBLI",
    ],
)
def test_afbl_2_they_are_accepted_whatever_the_block_the_link_the_rbc_and_the_neighbour(state, cancellation):
    run("lunca", f"{state}; do {cancellation} BLAX; do DAFBL BLAX")


def test_afbl_2_with_the_link_down_our_own_block_signals_still_clear():
    run("lunca", "fail link BLAX; do AFBLE BLAX; expect signal BL1 G")


def test_afbl_3_after_dafbl_there_is_no_orientation_until_both_have_ended_and_turned_it():
    run(
        "lunca",
        """refuse DAFBL BLAX because CMD-4; do AFBLE BLAX; neighbour BLAX AFBLI; do DAFBL BLAX; wait 9
        expect signal BL1 stop; expect signal PrX stop; refuse FORCE YII BLAX because BLOCK-1
        refuse SOBB BLAX because AFBL-3
        neighbour BLAX DAFBL; expect signal BL1 stop; do SOBB BLAX; neighbour BLAX COBB; expect signal BL1 proceed""",
    )


@pytest.mark.parametrize(
    "steps",
    [
        "do AFBLE BLAX; occupy X2AD",
        "do AFBLE BLAX; occupy X1AD",
        "do AFBLE BLAX; occupy 011; occupy X1AD",
        "do AFBLE BLAX; do FORCE YII BLAX; occupy X1AD",
        "do AFBLI BLAX; occupy X1AD",
    ],
)
def test_afbl_4_an_unexpected_occupation_ends_it(steps):
    bench = run("lunca", f"{steps}; refuse DAFBL BLAX because CMD-4; expect signal BL1 stop; expect signal PrX stop")
    assert "unexpected occupation" in alarms(bench)
    go_on(bench, "clear X1AD X2AD 011")
    bench.command("CANCEL YII")
    go_on(bench, "do SOBB BLAX; neighbour BLAX COBB")
    assert not alarms(bench)


def test_afbl_4_a_train_in_the_commanded_direction_does_not():
    run(
        "lunca",
        f"do AFBLE BLAX; do FORCE YII BLAX; {drive('1', '011', 'X1AD', 'X2AD')}; clear X2AD; "
        "expect signal BL1 proceed; do DAFBL BLAX",
    )
    run("lunca", f"do AFBLI BLAX; {drive('X2AD', 'X1AD', '011')}; expect signal PrX G; do DAFBL BLAX")


@pytest.mark.parametrize("who", ["do {} BLAX", "neighbour BLAX {}"])
def test_afbl_5_besv_and_bslg_are_suspended_and_come_back(who):
    run(
        "lunca",
        f"""{who.format("BESV")}; {who.format("BSLG")}; do AFBLE BLAX; expect signal BL1 proceed
        do FORCE YII BLAX; expect signal YII proceed
        do CANCEL YII; do DAFBL BLAX; do SOBB BLAX; neighbour BLAX COBB; expect signal BL1 stop
        refuse ROUTE YII BLAX because BLOCK-4""",
    )


def test_afbl_5_bilc_and_bslb_keep_their_effect():
    run(
        "lunca",
        "do BILC BLAX; do BSLB BL1; do AFBLE BLAX; expect signal BL1 stop; "
        "refuse FORCE YII BLAX because BILC-1; do DSLB BL1; expect signal BL1 proceed",
    )


@pytest.mark.parametrize("block", ["BLA", "BLAS"])
def test_afbl_9_on_bla_exit_routes_need_force_and_no_orientation(block):
    run(
        edited("lunca", ("block: BLA}", f"block: {block}}}")),
        """orient BLAY in; refuse AFBLE BLAY because AFBL-1; refuse AFBL BLAX because AFBL-9; do AFBL BLAY
        refuse ROUTE XII BLAY because AFBL-9; occupy Y1AD; do FORCE XII BLAY; expect signal XII stop
        clear Y1AD; expect signal XII proceed; neighbour BLAY AFBL; do DAFBL BLAY; expect signal XII stop""",
    )


def test_afbl_9_the_neighbour_can_set_no_exit_route_until_it_gives_its_own():
    run(
        "lunca",
        "neighbour BLAY AFBL; refuse ROUTE XII BLAY because AFBL-9; refuse FORCE XII BLAY because BLOCK-1; "
        "do AFBL BLAY; "
        "do FORCE XII BLAY; expect signal XII proceed",
    )


def test_afbl_10_ending_it_here_leaves_the_neighbours_command_standing():
    bench = run("lunca", "do AFBLE BLAX; neighbour BLAX AFBLI; occupy X2AD; expect signal BL1 stop")
    link = bench.snapshot()["lines"]["BLAX"]
    assert ("AFBLI" in link["says"], "AFBLE" in link["is_told"]) == (True, False)


def test_afbl_10_a_relay_neighbour_has_none_of_these_commands_and_is_told_of_ours():
    bench = run(RELAY, "neighbour BLAX SOBB; do COBB BLAX; do AFBLE BLAX; do FORCE YII BLAX; expect signal YII proceed")
    assert "AFBLE" in bench.snapshot()["lines"]["BLAX"]["is_told"]
    assert not [terminal for terminal in bench.plan.inputs if terminal[1:] in (("BLAX", "AFBLI"), ("BLAX", "rbc"))]
    with pytest.raises(BadInput, match="relay interlocking"):
        go_on(bench, "neighbour BLAX AFBLI")
