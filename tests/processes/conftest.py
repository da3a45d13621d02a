"""Each test has its own runtime and state folders, so that it sees no other station."""

import tempfile

import pytest


@pytest.fixture(autouse=True)
def own_folders(monkeypatch):
    # Not under tmp_path, whose name can be too long for a socket.
    with tempfile.TemporaryDirectory(prefix="zv") as folder:
        for name in ("XDG_RUNTIME_DIR", "XDG_STATE_HOME", "TMPDIR"):
            monkeypatch.setenv(name, folder)
        yield folder
