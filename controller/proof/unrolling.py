"""Cycles of a circuit as clauses in a SAT solver. Only what a question reaches is encoded."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from pysat.solvers import Solver

from controller.circuit.board import Wire
from controller.circuit.model import Circuit

TRUE = 1


class Unrolling:
    """Cycle 0 begins in the state after a start, or, with `from_start` false, in any state at all.

    A node for which `is_free` says so may take any value, whatever feeds it.
    """

    def __init__(
        self,
        circuit: Circuit,
        from_start: bool,
        solver: str = "cadical153",
        is_free: Callable[[int], int] = lambda _: False,
    ) -> None:
        self.solver = Solver(name=solver)
        self._is_free = is_free
        self.solver.add_clause([TRUE])
        self._operands, self._from_start = circuit.operands, from_start
        self._coils = {relay.node: relay.coil for relay in circuit.relays}
        self._cycles: list[dict[int, int]] = []
        self._variables = TRUE
        self._model: Sequence[int] = ()

    def __enter__(self) -> Unrolling:
        return self

    def __exit__(self, *_: object) -> None:
        self.solver.delete()

    def fresh(self) -> int:
        self._variables += 1
        return self._variables

    def require(self, *literals: int) -> None:
        self.solver.add_clause(literals)

    def at(self, cycle: int, wire: Wire) -> int:
        """The solver's literal for a wire in a cycle."""
        return self.of_literal(cycle, wire.literal)

    def of_literal(self, cycle: int, literal: int) -> int:
        while len(self._cycles) <= cycle:
            self._cycles.append({0: -TRUE})
        waiting = [(cycle, literal >> 1)]
        while waiting:
            now, node = waiting[-1]
            if node in self._cycles[now]:
                waiting.pop()
                continue
            then, sources = (
                (now - 1, (self._coils[node],)) if now and node in self._coils else (now, self._operands[node])
            )
            known = self._cycles[then]
            if self._is_free(node):
                self._cycles[now][node] = self.fresh()
            elif missing := [(then, each >> 1) for each in sources if each >> 1 not in known]:
                waiting += missing
            elif sources:
                self._cycles[now][node] = self.all_of(-known[s >> 1] if s & 1 else known[s >> 1] for s in sources)
            else:
                self._cycles[now][node] = -TRUE if self._from_start and node in self._coils else self.fresh()
        variable = self._cycles[cycle][literal >> 1]
        return -variable if literal & 1 else variable

    def all_of(self, literals: Iterable[int]) -> int:
        operands = [literal for literal in literals if literal != TRUE]
        if -TRUE in operands:
            return -TRUE
        if len(operands) < 2:
            return operands[0] if operands else TRUE
        gate, add = self.fresh(), self.solver.add_clause
        for literal in operands:
            add((-gate, literal))
        add([gate, *(-literal for literal in operands)])
        return gate

    def can(self, assumptions: Sequence[int], most_conflicts: int | None = None) -> bool | None:
        """Whether these can all be true; none if that is not settled within so many conflicts."""
        if most_conflicts is None:
            possible: bool | None = self.solver.solve(assumptions)
        else:
            self.solver.conf_budget(most_conflicts)
            possible = self.solver.solve_limited(assumptions)
        if possible:
            self._model = self.solver.get_model()
        return possible

    def any_of(self, literals: Iterable[int]) -> int:
        """A literal that can be true only if one of these is."""
        selector = self.fresh()
        self.require(-selector, *literals)
        return selector

    def is_true(self, literal: int) -> bool:
        """In the last solution. A variable that no clause mentions counts as false."""
        variable = abs(literal)
        return (variable <= len(self._model) and self._model[variable - 1] > 0) == (literal > 0)

    def value(self, cycle: int, wire: Wire) -> bool | None:
        """A wire in the last solution; none if no question has reached it."""
        variable = self._cycles[cycle].get(wire.literal >> 1)
        return None if variable is None else self.is_true(-variable if wire.literal & 1 else variable)
