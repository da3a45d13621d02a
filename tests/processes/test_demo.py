"""The demo and zavor scenario --wire, as a user runs them."""

import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from hil.processes import ZAVOR
from tests.processes.live import descendants, is_running, zavor

pytestmark = pytest.mark.processes
CORE = Path(__file__).parents[1] / "scenarios" / "core"


def test_a_core_scenario_passes_on_the_wire():
    done = zavor("scenario", "--wire", CORE / "restart.scn")
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "1 passed, 0 failed"), done


def test_demo_once_runs_a_train_through_and_releases_its_routes(own_folders):
    done = zavor("demo", "--once")
    assert done.returncode == 0, done
    story = ["signal X shows V", "enters IIC", "route X → XII: released", "route XII → BLAY: released", "ran through"]
    places = [done.stdout.index(words) for words in story]
    assert places == sorted(places)
    assert [path.name for path in Path(own_folders).rglob("*")] == ["zavor"]


@pytest.fixture
def demo():
    """A demo with a train under way, in a process group of its own, as in a terminal."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*ZAVOR, "demo"], start_new_session=True, **pipes) as process:
        try:
            assert any("enters" in line for line in process.stdout)
            process.children = descendants(process.pid)
            assert len(process.children) == 4
            yield process
        finally:
            process.kill()


def test_status_finds_the_demo_and_ctrl_c_leaves_nothing(demo, own_folders):
    assert "route X → XII" in zavor("status").stdout
    os.killpg(demo.pid, signal.SIGINT)
    assert demo.wait(30) == 0
    assert "Traceback" not in demo.stderr.read()
    assert not any(map(is_running, demo.children))
    assert [path.name for path in Path(own_folders).rglob("*")] == ["zavor"]


def test_no_child_outlives_a_killed_demo_not_even_a_stopped_one(demo):
    os.kill(demo.children[0], signal.SIGSTOP)
    demo.kill()
    deadline = time.monotonic() + 30
    while any(map(is_running, demo.children)):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    assert "no station is running" in zavor("status").stderr
