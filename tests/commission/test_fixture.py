"""The public Python interface, as a bench's owner meets it."""

import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import zavor
from tests.commission.helpers import write_wiring
from tests.rules.helpers import edited

DOC = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
(EXAMPLE,) = re.findall(r"```python\n(.*?)```", DOC, re.DOTALL)

pytestmark = pytest.mark.zavor("lunca")


def run_pytest(text, *options, file="test_station.py"):
    Path(file).write_text(text, encoding="utf-8")
    command = [sys.executable, "-m", "pytest", "--strict-markers", "-Werror", "-pno:asyncio", "-pno:hypothesispytest"]
    return subprocess.run([*command, *options], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True).stdout


def test_the_example_in_the_manual_passes():
    assert " 3 passed in " in run_pytest(EXAMPLE)


@pytest.mark.processes
def test_the_example_in_the_manual_runs_over_the_buses_where_a_crossed_wire_fails_it():
    rig = write_wiring("rig.yaml", inputs=[("signal XII green", "signal Y green")])
    output = run_pytest(
        EXAMPLE,
        "-k",
        "not loop",
        "--zavor-wire",
        f"--zavor-wiring={write_wiring('own.yaml')}",
        f"--zavor-rig-wiring={rig}",
    )
    assert (
        " 1 failed, 1 passed, 1 deselected in " in output and "expected signal XII to show V, but it shows G" in output
    )


def test_an_unrelated_run_imports_nothing_of_the_interlocking():
    text = """if True:
        import sys
        def test_it():
            assert "zavor._plugin" in sys.modules
            assert not sys.modules.keys() & {"controller", "hil", "drivers", "config", "numpy", "pydantic"}
    """
    assert " 1 passed in " in run_pytest(text)


def test_a_station_file_lies_beside_its_test_and_mistakes_are_told_at_the_users_own_line():
    Path("own").mkdir()
    Path("own/halta.yaml").write_text(edited("lunca", ("  X:   {", "  XA:  {")), encoding="utf-8")
    text = """if True:
        import pytest
        @pytest.mark.zavor("halta.yaml")
        def test_passes(zavor_bench): zavor_bench.do("ROUTE XA XII")
        @pytest.mark.zavor("halta.yaml")
        def test_fails(zavor_bench): zavor_bench.expect_signal("XA", "G")
        def test_unmarked(zavor_bench): pass
        @pytest.mark.zavor("lunca", lines={"BLAX": "up"})
        def test_badly_marked(zavor_bench): pass
    """
    output = run_pytest(text, file="own/test_own.py")
    assert " 1 failed, 1 passed, 2 errors in " in output
    assert "needs the test or its module to be marked" in output and '"up" is not one of out, in, none' in output
    assert "own/test_own.py:6: AssertionError" in output.split("= FAILURES =")[1]
    assert "_bench.py" not in output.split("= FAILURES =")[1]


def test_a_failure_says_why_in_the_words_of_the_manual(zavor_bench):
    zavor_bench.do("route x xii")
    zavor_bench.occupy("IIC")
    with pytest.raises(AssertionError) as failure:
        zavor_bench.expect_signal("X", "G")
    assert f"AssertionError: {failure.value}\n" in DOC


def test_each_fault_and_its_repair_reach_the_field(zavor_bench):
    zavor_bench.fail_point("1")
    zavor_bench.expect_point("1", "lost")
    zavor_bench.repair_point("1")
    zavor_bench.occupy("011", "1")
    zavor_bench.refuse("ROUTE X XII", because="ROUTE-6")
    zavor_bench.clear("011", "1")
    zavor_bench.wait(60)  # that was an overrun of M1
    zavor_bench.fail_lamp("XII", "red")
    zavor_bench.do("ROUTE X XII")
    zavor_bench.expect_section("IIC", "locked")
    assert zavor_bench.aspect("x") == "stop"
    zavor_bench.repair_lamp("XII", "red")
    assert (zavor_bench.aspect("x"), zavor_bench.alarms()) == ("G", [])
    zavor_bench.restart()
    zavor_bench.wait(1.234)
    zavor_bench.refuse("RESUME", because="START-1")


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda bench: bench.do("THROW 9 plus"), ValueError, 'no point or derailer "9"'),
        (lambda bench: bench.do("TSLO X\nrestart"), ValueError, "TSLO is written"),
        (lambda bench: bench.refuse("ROUTE X Q"), ValueError, '"Q"'),
        (lambda bench: bench.aspect("XIII"), ValueError, "Did you mean XII"),
        (lambda bench: bench.wait(-1), ValueError, "seconds"),
        (lambda bench: bench.play("wait 1\nfly"), ValueError, 'steps:2: there is no step "fly"'),
        (lambda bench: bench.fail_point(1), TypeError, "in quotes"),
        (lambda bench: bench.do("CANCEL X"), AssertionError, "ROUTE-8"),
        (lambda bench: bench.refuse("ROUTE X XII"), AssertionError, "it was accepted"),
        (lambda bench: bench.refuse("CANCEL X", because="ROUTE-5"), AssertionError, "other rules"),
        (lambda bench: bench.expect_section("IIC", "locked"), AssertionError, "it is free"),
    ],
)
def test_only_built_in_errors_come_out(zavor_bench, call, error, words):
    with pytest.raises(error, match=words) as raised:
        call(zavor_bench)
    assert raised.type is error


def test_the_public_interface_is_as_promised(zavor_bench):
    """A line may be added here, but never changed or taken away."""
    promised = {
        "do(command: str) -> None",
        "refuse(command: str, *, because: str | None = None) -> None",
        "occupy(*sections: str) -> None",
        "clear(*sections: str) -> None",
        "fail_point(point: str) -> None",
        "repair_point(point: str) -> None",
        "fail_lamp(signal: str, lamp: str) -> None",
        "repair_lamp(signal: str, lamp: str) -> None",
        "wait(seconds: float) -> None",
        "restart() -> None",
        "expect_signal(signal: str, aspect: str) -> None",
        "expect_point(point: str, state: str) -> None",
        "expect_section(section: str, state: str) -> None",
        "aspect(signal: str) -> str",
        "alarms() -> list[str]",
        "play(steps: str) -> None",
    }
    names = [name for name in dir(zavor_bench) if not name.startswith("_")]
    assert {f"{name}{inspect.signature(getattr(zavor_bench, name), eval_str=True)}" for name in names} == promised
    assert all(f"`{name}(" in DOC and hasattr(zavor.Bench, name) for name in names)
    assert zavor.__all__ == ["Bench"] and Path(zavor.__file__).with_name("py.typed").exists()
