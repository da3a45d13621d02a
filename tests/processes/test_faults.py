"""A fault in either channel turns a clear signal red in the rig within a second, in real time."""

import signal
import time

import pytest

from controller.service.local import ask
from tests.processes.live import FAULTY, Live

pytestmark = pytest.mark.processes


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with Live(tmp_path_factory.mktemp("faults"), launchers={"a": FAULTY, "b": FAULTY}) as live:
        yield live


@pytest.fixture
def live(running):
    """Signal X is at proceed. Afterwards, restarting one channel must bring both back (START-3)."""
    running.clear_signal_x()
    running.to_restart = "a"
    yield running
    running.restart(running.to_restart)
    assert running.service.status()["hold"]


def seconds_until_red(live, side, number):
    live.to_restart = side
    assert live.aspect("X") == "G"
    began = time.monotonic()
    ends = number in (signal.SIGKILL, signal.SIGTERM)
    child = live.children.pop(side) if ends else live.children[side]
    child.send_signal(number)
    live.until(lambda: ask(live.rig_socket, {"do": "snapshot"})["signals"]["X"]["lit"] == ["red"], "a red lamp")
    took = time.monotonic() - began
    if ends:
        assert child.wait(10) == (0 if number == signal.SIGTERM else -number)
    print(f"{number.name} on channel {side}: red after {took:.3f} s")
    return took


def fault_of(live, side):
    live.until(lambda: live.channel(side)["state"] == "safe", f"channel {side} to latch safe")
    return live.channel(side)["fault"]


@pytest.mark.parametrize(("side", "other"), ["ab", "ba"])
def test_a_killed_channel_turns_the_signal_red(live, side, other):
    assert seconds_until_red(live, side, signal.SIGKILL) < 1
    assert f"channel {side.upper()}" in fault_of(live, other)
    assert f"channel {side.upper()} cannot be reached" in str(live.give("ROUTE Y Y1"))


@pytest.mark.parametrize(("side", "other"), ["ab", "ba"])
def test_a_frozen_channel_turns_the_signal_red_and_it_stays_red_after_the_thaw(live, side, other):
    assert seconds_until_red(live, side, signal.SIGSTOP) < 1
    live.logged(other, f"latched safe: channel {side.upper()} was silent for 750 ms")
    live.children[side].send_signal(signal.SIGCONT)
    assert fault_of(live, side)
    assert live.aspect("X") == "stop"


@pytest.mark.parametrize("side", "ab")
def test_a_flipped_relay_turns_the_signal_red_and_orders_are_refused_with_the_cause(live, side):
    assert seconds_until_red(live, side, signal.SIGUSR1) < 1
    assert "differ" in fault_of(live, "a")
    assert "differ" in fault_of(live, "b")
    reply = live.give("ROUTE Y Y1")
    assert reply.verdict == "refused"
    assert "the states of the two channels differ" in str(reply)
    live.logged("service", f"ALARM channel {side.upper()} latched safe")


def test_an_unexpected_exception_latches_both_channels_safe(live):
    assert seconds_until_red(live, "b", signal.SIGUSR2) < 1
    assert "ZeroDivisionError" in fault_of(live, "b")
    assert "channel B latched safe: internal error" in fault_of(live, "a")


def test_sigterm_ends_a_channel_with_status_0_and_the_signal_red(live):
    assert seconds_until_red(live, "a", signal.SIGTERM) < 1
