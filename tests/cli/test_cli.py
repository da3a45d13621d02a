"""The command line's frame: statuses, messages, and odd terminals."""

import os
import subprocess
import sys

import pytest

from zavor import cli
from zavor.commands import scenario


def zavor(*words, stdout=subprocess.PIPE, **environment):
    command = [sys.executable, "-m", "zavor", *map(str, words)]
    return subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, text=True, env=os.environ | environment)


@pytest.fixture
def write(tmp_path):
    def write(name, steps):
        (tmp_path / name).write_text(f"station lunca\n{steps}\n", encoding="utf-8")
        return str(tmp_path / name)

    return write


def test_the_version_is_printed(capsys):
    assert cli.main(["--version"]) == 0
    assert capsys.readouterr().out.startswith("zavor 0.")


@pytest.mark.parametrize("command", ["", *cli.COMMANDS])
def test_help_imports_nothing_heavy(command):
    done = zavor(*command.split(), "--help", PYTHONPROFILEIMPORTTIME="1")
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert (done.returncode, "argparse" in imported) == (0, True)
    assert done.stdout.startswith(f"usage: zavor {command}")
    assert not imported & {"numpy", "pydantic", "yaml", "pymodbus", "can"}


def test_a_misspelt_command_is_bad_input(capsys):
    with pytest.raises(SystemExit, match="2"):
        cli.main(["senario"])
    assert "Did you mean scenario?" in capsys.readouterr().err
    assert cli.main([]) == 2


def test_scenarios_end_with_a_count_and_a_failure_gives_status_1(write, capsys):
    good, bad = write("good.scn", "expect signal X stop"), write("bad.scn", "expect signal X V")
    assert cli.main(["scenario", good]) == 0
    assert cli.main(["scenario", bad, good]) == 1
    lines = capsys.readouterr().out.splitlines()
    assert lines[2].startswith(f"{bad}:2: expected signal X to show V")
    assert (lines[1], lines[-1]) == ("1 passed, 0 failed", "1 passed, 1 failed")


def test_bad_files_give_status_2_and_all_their_problems_before_anything_runs(write, tmp_path, capsys):
    files = [write("good.scn", ""), write("bad.scn", "occupy 9\nwait"), str(tmp_path), "\x1b[2Jnone.scn"]
    assert cli.main(["scenario", *files]) == 2
    out, err = capsys.readouterr()
    places = [line.split(": ")[0] for line in err.splitlines()]
    assert (out, places) == ("", [f"{files[1]}:2", f"{files[1]}:3", files[2], "\\x1b[2Jnone.scn"])


def test_output_survives_an_ascii_locale(write):
    file = write("a.scn", "do ROUTE X XII\ndo ROUTE Y YII")
    done = zavor("scenario", file, LC_ALL="C", PYTHONCOERCECLOCALE="0", PYTHONUTF8="0", PYTHONIOENCODING="")
    assert (done.returncode, done.stderr) == (1, "")
    assert "X -> XII" in done.stdout


def test_a_reader_that_has_gone_causes_no_traceback(write):
    reading, writing = os.pipe()
    os.close(reading)
    done = zavor("scenario", write("a.scn", ""), stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (cli.READER_GONE, "")


def test_ctrl_c_causes_no_traceback(monkeypatch, capsys):
    def interrupted(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(scenario, "run", interrupted)
    assert cli.main(["scenario", "a.scn"]) == cli.INTERRUPTED
    assert capsys.readouterr().err == ""
