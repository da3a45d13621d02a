"""What the simulation's tests share."""

import pytest

from controller.channel.guard import Guard


@pytest.fixture
def no_guard(monkeypatch):
    """It would veto a wrong rule before any train met it."""
    monkeypatch.setattr(Guard, "veto", lambda *_: None)
    monkeypatch.setattr(Guard, "idle_ms", None)
