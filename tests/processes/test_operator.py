"""zavor send, zavor status and the service's socket, on one running station."""

import json
import os
import pty
import pwd
import socket
import subprocess

import pytest

from controller.service.local import ask, runtime_folder
from controller.station.errors import BadInput
from hil.processes import ZAVOR
from tests.processes.live import Live, zavor

pytestmark = pytest.mark.processes


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with Live(tmp_path_factory.mktemp("operator")) as live:
        live.resume()
        yield live


@pytest.fixture
def live(running):
    (runtime_folder() / "lunca.service").symlink_to(running.service.socket)
    return running


def test_only_the_owner_can_open_the_sockets_and_the_keys(live):
    for path in (live.service.socket, live.rig_socket, live.folder / "link.key", live.folder / "service.key"):
        assert path.stat().st_mode & 0o777 == 0o600


def test_send_gives_status_0_1_and_2_and_the_log_names_the_operator(live):
    accepted = zavor("send", "shunt", "X1", "3T", "+4", "-S1")
    assert (accepted.returncode, accepted.stdout) == (0, "accepted: SHUNT X1 3TTM +4 -S1\n")
    refused = zavor("send", "ROUTE", "X1", "BLAY", "-4", "--socket", live.service.socket)
    assert refused.returncode == 1
    assert "ROUTE-5" in refused.stdout
    malformed = zavor("send", "BSL", "X\x1b[2J")
    assert malformed.returncode == 2
    assert "Traceback" not in malformed.stderr
    assert live.logged("service", f"operator {pwd.getpwuid(os.getuid()).pw_name}: accepted: SHUNT X1") == 1
    assert "\x1b" not in malformed.stderr + live.log("service")


def test_cmd_2_a_script_confirms_with_a_second_command(live):
    live.do("BSL Y")
    first = zavor("send", "DSL", "Y")
    assert first.returncode == 1
    assert "blocked" in live.service.status()["signals"]["Y"]
    code = first.stdout.split()[-1]
    assert zavor("send", "--confirm", code, "DSL", "Y").returncode == 0
    assert "blocked" not in live.service.status()["signals"]["Y"]
    live.do("BSL Y")
    assert "CMD-2" in zavor("send", "--confirm", code, "DSL", "Y").stdout


@pytest.mark.parametrize(("signal", "typed", "status"), [("Y1", b"yes\n", 0), ("YII", b"\n", 1)])
def test_cmd_2_a_terminal_is_asked(live, signal, typed, status):
    live.do(f"BSL {signal}")
    keyboard, terminal = pty.openpty()
    with subprocess.Popen([*ZAVOR, "send", "DSL", signal], stdin=terminal, stderr=subprocess.PIPE) as send:
        question = os.read(send.stderr.fileno(), 1000)
        os.write(keyboard, typed)
        assert send.wait(30) == status
    os.close(keyboard)
    os.close(terminal)
    assert b"special command" in question
    assert ("blocked" in live.service.status()["signals"][signal]) == bool(status)


def test_status_is_readable_and_json(live):
    live.do("BSL M1")
    text = zavor("status")
    assert text.returncode == 0
    assert "Channel B  running" in text.stdout
    assert "stop, blocked:" in text.stdout
    assert "blocked" in json.loads(zavor("status", "--format", "json").stdout)["signals"]["M1"]
    assert live.logged("service", "signal M1 blocked") == 1


def test_among_several_stations_none_is_guessed(live):
    (runtime_folder() / "second.service").symlink_to(live.service.socket)
    done = zavor("send", "BSL", "M2")
    assert done.returncode == 2
    assert "second.service" in done.stderr
    assert "blocked" not in live.service.status()["signals"]["M2"]


@pytest.mark.parametrize(
    "line",
    [
        b"\xff\xfe",
        b"[]",
        b"[" * 9000,
        b"x" * 20_000,
        b'{"do": "nothing"}',
        b'{"do": "command", "text": 5}',
        b'{"do": "command", "text": "\\ud800"}',
        b'{"do": "command", "text": "BSL X", "operator": "somebody else"}',
    ],
    ids=lambda line: repr(line[:30]),
)
def test_the_service_survives_a_bad_request(live, line):
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(30)
        connection.connect(str(live.service.socket))
        connection.sendall(line + b"\n")
        assert "error" in json.loads(connection.recv(10_000))
    assert live.service.status()["fault"] is None


def test_a_second_copy_of_a_process_is_refused_and_disturbs_nothing(live):
    for process, cause in (("a", "already in use"), ("service", "already listens")):
        done = zavor("run", process, "--installation", live.installation)
        assert done.returncode == 2
        assert cause in done.stderr
    assert live.service.status()["fault"] is None


def test_the_rig_in_real_time_grants_no_time_and_prints_an_accident(live):
    with pytest.raises(BadInput, match="real time"):
        ask(live.rig_socket, {"do": "advance", "ms": 1000})
    train = {"do": "add_train", "name": "9", "track": "Y1AD", "toward": "022", "heeds_signals": False}
    ask(live.rig_socket, {"do": "act", "action": {**train, "acceleration_mps2": 100}})
    live.logged("rig", "signal passed at stop at Y (train 9)")
