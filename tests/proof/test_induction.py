"""The induction on circuits drawn by hand: what a goal may rest on, whole and in parts."""

import io
import os
import subprocess
from itertools import pairwise

import pytest

from controller.circuit.board import Board
from controller.proof import induction
from controller.proof.aiger import export
from controller.proof.bar import Bar
from controller.proof.induction import induce
from controller.proof.model import Claim
from controller.proof.problem import Problem, Property, Stage
from controller.proof.workers import side_by_side


@pytest.fixture(autouse=True, params=["whole", "in parts"])
def _cut(request, monkeypatch):
    if request.param == "in parts":
        monkeypatch.setattr(induction, "NODES_IN_A_PART", 1)


def stage(assumed=(), invariants=(), **claims):
    claimed = tuple(Claim(wire, name) for name, wire in claims.items())
    return Stage(tuple(assumed), tuple(invariants), (Property("", "", claimed),))


def outcome(board, *stages):
    found = induce(Problem((), board.finish([]), stages), lambda _: None)
    return found.dropped, [claim.broken for claim in found.open_claims]


def delays(board, wire, count):
    found = [wire]
    for _ in range(count):
        found.append(board.previous("a cycle later", found[-1]))
    return found[1:]


def test_a_stage_rests_on_earlier_assumptions_and_never_on_later_ones():
    board = Board()
    early, late = board.input("early"), board.input("late")
    was_early, was_late = ~board.previous("was early", early), ~board.previous("was late", late)
    stages = stage([~early], [was_late], too_soon=~late), stage([~late], [was_early, was_late], both=~early & ~late)
    assert outcome(board, *stages) == ([was_late], ["too_soon"])


def test_an_open_claim_proves_nothing_later():
    board = Board()
    free = board.input("free")
    later = ~board.previous("later", free)
    assert outcome(board, stage(wished=~free), stage([], [later], again=~free)) == ([later], ["wished", "again"])


def test_an_invariant_that_is_kept_but_false_at_the_start_is_dropped():
    board = Board()
    stuck = board.relay("stuck")
    stuck.follows(stuck)
    assert outcome(board, stage([], [stuck], picked=stuck)) == ([stuck], ["picked"])


def test_all_that_rested_on_a_dropped_invariant_falls_with_it():
    board = Board()
    false = [~each for each in delays(board, board.input("free"), 5)]
    true = [~each for each in delays(board, board.false, 5)]
    assert outcome(board, stage([], false + true, false=false[-1], true=true[-1])) == (false, ["false"])


def test_a_goal_that_needs_a_distant_hypothesis_is_proved():
    board = Board()
    chain = [board.input(f"link {number}") for number in range(12)]
    implications = [~one | other for one, other in pairwise(chain)]
    board.previous("any relay", chain[0])
    assert outcome(board, stage([chain[0], *implications], last=chain[-1])) == ([], [])


@pytest.mark.parametrize(("claimed_in", "verdict"), [(0, "was asserted"), (1, "Property proved")])
def test_the_export_gives_a_claim_no_later_assumption(claimed_in, verdict, tmp_path):
    board = Board()
    never = ~board.input("free")
    board.previous("any relay", never)
    stages = [stage(), stage([never])]
    stages[claimed_in] = stage(stages[claimed_in].assumed, never=never)
    (tmp_path / "a.aig").write_bytes(export(Problem((), board.finish([]), tuple(stages)), []))
    assert verdict in subprocess.check_output(["berkeley-abc", "-c", "read a.aig; pdr"], cwd=tmp_path, text=True)


def test_a_worker_that_dies_is_an_error_and_no_answer(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
    assert sorted(side_by_side(abs, [-1, -2, -3])) == [1, 2, 3]
    with pytest.raises(ChildProcessError, match="no answer"):
        list(side_by_side(os._exit, [0, 0]))


@pytest.mark.parametrize("on_terminal", [False, True])
def test_progress_is_a_bar_on_a_terminal_and_a_few_lines_elsewhere(on_terminal):
    stream = type("Stream", (io.StringIO,), {"isatty": lambda _: on_terminal})()
    with Bar(stream) as bar:
        for settled in range(201):
            bar.show(settled, 200)
    shown = stream.getvalue()
    assert "100 of 200 invariants and claims" in shown
    assert shown.count("\n") == (0 if on_terminal else 10)
    assert (f"[{'#' * 15}{'-' * 15}]  50%" in shown) == shown.endswith("\r\x1b[K") == on_terminal
