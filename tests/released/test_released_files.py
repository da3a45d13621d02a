"""The files beside this one were written, or for the broker read, by the first release. None is ever written anew."""

import hashlib
import json
import shutil
from pathlib import Path

import pytest

from controller.channel.installation import load_installation
from controller.channel.messages import Side
from controller.channel.state_file import load_state
from controller.channel.wiring import load_wiring
from controller.service.access.account_file import read_accounts
from controller.service.mqtt.broker import load_broker
from controller.station.errors import BadInput
from controller.station.loader import load_plan
from tests.rules.helpers import logic_of, plan_of
from zavor import cli

HERE = Path(__file__).parent
TERMINALS = json.loads((HERE / "terminals.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("station", TERMINALS)
def test_a_bundled_station_has_the_terminals_that_it_was_released_with(station):
    plan = plan_of(station)
    terminals = repr([list(map(str, plan.inputs)), list(map(str, plan.outputs))])
    assert hashlib.sha256(terminals.encode()).hexdigest()[:16] == TERMINALS[station]


def test_a_released_wiring_still_wires_every_terminal():
    plan = load_plan(HERE / "deal/station.yaml")
    wiring = load_wiring(HERE / "deal/wiring.yaml", plan)
    assert (wiring.inputs, wiring.outputs) == (plan.inputs, plan.outputs)


def test_a_released_installation_loads_and_does_not_approve_the_mended_logic():
    installation = load_installation(HERE / "deal/installation.yaml")
    assert (installation.link, installation.channel_b) == (("127.0.0.1", 7500), ("127.0.0.1", 7502))
    assert installation.state_file(Side.B) == Path("/var/lib/zavor/deal/b/b.state")
    assert [(each.line, each.way) for each in installation.orient] == [("BLAX", "in")]
    with pytest.raises(BadInput, match="logic 79335df40edc9c47 was approved"):
        installation.approval.check(logic_of("deal").fingerprint)


def test_an_upgrade_keeps_the_released_choices_and_wiring_and_pins_the_new_logic(tmp_path):
    home = Path(shutil.copytree(HERE / "deal", tmp_path / "etc/zavor/deal"))
    assert cli.main(["install", "deal", "--output", str(tmp_path)]) == 0
    installation = load_installation(home / "installation.yaml")
    assert installation.approval.fingerprint == logic_of("deal").fingerprint
    assert (installation.link, [each.line for each in installation.orient]) == (("127.0.0.1", 7500), ["BLAX"])
    assert (home / "wiring.yaml").read_bytes() == (HERE / "deal/wiring.yaml").read_bytes()


def test_start_2_all_that_a_released_channel_stored_has_its_relay():
    stored = load_state(HERE / "a.state", "Deal")
    assert {("signal", "X", "blocked"), ("point", "2", "blocked"), ("line", "BLAY", "out")} < stored.relays
    assert stored.relays <= logic_of("deal").stored_relays.keys()
    assert dict(stored.counters)["MFMZ"] == 1


def test_a_released_account_keeps_its_role_and_password():
    (account,) = read_accounts(HERE / "accounts.yaml").values()
    assert (account.name, account.role) == ("Ștefan", "operator")
    assert account.password.fits("trei vagoane goale")


def test_a_released_broker_file_loads():
    broker = load_broker(HERE / "broker.yaml")
    assert (broker.address, broker.user, broker.prefix) == (("broker.example", 8884), "deal", "cfr/line-300")
    assert broker.tls is not None
