#!/usr/bin/env python3
"""Drop each named condition of the rules in turn, and see that the proof or a test notices.

    python -m tools.mutants [TEXT]      only the conditions whose name holds TEXT

As a pytest plug-in it drops the condition that the environment names.
"""

from __future__ import annotations

import ast
import inspect
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from controller.circuit.board import Wire
from controller.rules.conditions import Condition
from controller.rules.plant import Plant

ROOT = Path(__file__).parents[1]
VARIABLE = "ZAVOR_MUTANT"
NEAREST = "ZAVOR_NEAREST_TESTS_ONLY"
# Where a condition's rule is not written out in its call.
FAMILY_OF = {
    "call_on.py": "call",
    "block.py": "bilc",
    "line_block.py": "afbl",
    "line_end.py": "afbl",
    "stop_lamp.py": "lamp",
}
SHARE_TO_CATCH = 0.95
NO_TESTS = 5  # pytest's status
RULE_TESTS = ["tests/rules", "--ignore=tests/rules/test_every_route.py"]
SMALL_PROOFS = ["tests/proof/test_stations.py", "tests/proof/test_joined.py", "-k", "small or are_proved"]
#: Why dropping a condition changes nothing that can be seen, by a part of its name.
SURVIVORS: dict[str, str] = {}


class Site(NamedTuple):
    """A call of Plant.need."""

    file: str
    first_line: int
    last_line: int
    words: str

    def __str__(self) -> str:
        return f"{self.file}:{self.first_line}: {self.words}"


def sites() -> list[Site]:
    found = []
    for file in sorted((ROOT / "controller" / "rules").glob("*.py")):
        for call in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and isinstance(call.func, ast.Attribute) and call.func.attr == "need":
                words = " ".join(str(getattr(call.args[at], "value", ast.unparse(call.args[at]))) for at in (0, 2))
                found.append(Site(file.name, call.lineno, call.end_lineno or call.lineno, words))
    return sorted(found)


@contextmanager
def dropping(is_dropped: Callable[[str, int, str], bool]) -> Iterator[None]:
    """While this lasts, a condition always holds if its file, line and words are picked."""
    need = Plant.need

    def mutated(plant: Plant, rule: str, holds: Wire, name: str, *about: object, **more: Any) -> Condition:
        caller = sys._getframe(1)
        dropped = is_dropped(os.path.basename(caller.f_code.co_filename), caller.f_lineno, f"{rule} {name}")
        return need(plant, rule, plant.board.true if dropped else holds, name, *about, **more)

    Plant.need = mutated  # type: ignore[method-assign, assignment]
    try:
        yield
    finally:
        Plant.need = need  # type: ignore[method-assign]


def pytest_configure(config: Any) -> None:
    site = sites()[int(os.environ[VARIABLE])]
    mutation = dropping(lambda file, line, _: file == site.file and site.first_line <= line <= site.last_line)
    mutation.__enter__()
    config.add_cleanup(lambda: mutation.__exit__(None, None, None))


def pytest_collection_modifyitems(items: list[Any]) -> None:
    """The tests that name the condition's rule go first, and then those of its family."""
    site = sites()[int(os.environ[VARIABLE])]
    rule = site.words.split()[0]
    family = rule.split("-")[0].lower() if "-" in rule else FAMILY_OF.get(site.file, "")

    def distance(item: Any) -> tuple[bool, ...]:
        named = f"_{rule.lower().replace('-', '_')}_" in item.name
        return not named, f"because {rule}" not in inspect.getsource(item.function), f"_{family}_" not in item.name

    items.sort(key=distance)
    if os.environ.get(NEAREST):
        items[:] = [item for item in items if not all(distance(item))]


def fails(arguments: list[str], mutant: int | None, nearest: bool = False) -> bool:
    plugin = [] if mutant is None else ["-p", "tools.mutants"]
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-xq",
        "--assert=plain",
        "--tb=no",
        "-p",
        "no:cacheprovider",
        *plugin,
        *arguments,
    ]
    environment = {**os.environ, VARIABLE: str(mutant), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    environment[NEAREST] = "1" if nearest else ""
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    if done.returncode not in (0, 1, NO_TESTS):
        raise SystemExit(f"pytest could not run:\n{done.stdout}{done.stderr}")
    return done.returncode == 1


def judge(mutant: int) -> str | None:
    """The likeliest judge goes first, and each stops at its first failure."""
    judges = (("a test", RULE_TESTS, True), ("the proof", SMALL_PROOFS, False), ("a test", RULE_TESTS, False))
    return next((name for name, arguments, nearest in judges if fails(arguments, mutant, nearest)), None)


def main(text: str = "") -> int:
    chosen = {number: site for number, site in enumerate(sites()) if text in str(site)}
    if not chosen:
        raise SystemExit(f'no condition holds "{text}"')
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        if not text and any(pool.map(lambda arguments: fails(arguments, None), (RULE_TESTS, SMALL_PROOFS))):
            raise SystemExit("the tests fail with nothing dropped")
        survivors = []
        for site, catcher in zip(chosen.values(), pool.map(judge, chosen), strict=True):
            print(f"{f'caught by {catcher}' if catcher else 'SURVIVED':<20} {site}", flush=True)
            survivors += [] if catcher else [site]
    reasons = {site: next((why for key, why in SURVIVORS.items() if key in str(site)), None) for site in survivors}
    for site, why in reasons.items():
        print(f"\nsurvivor: {site}\n  {why or 'NO REASON IS KNOWN: write a test'}")
    caught = len(chosen) - len(survivors)
    print(f"\n{caught} of {len(chosen)} dropped conditions caught ({caught / len(chosen):.1%})")
    return 0 if caught >= SHARE_TO_CATCH * len(chosen) and all(reasons.values()) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
