"""Marks each place where the rig's drivers and staff take care, with the assumption that asks it of them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from controller.rules.assumptions import Assumption

F = TypeVar("F", bound=Callable[..., Any])


def keeps(assumption: Assumption) -> Callable[[F], F]:
    def mark(function: F) -> F:
        function.assumption = assumption  # type: ignore[attr-defined]
        return function

    return mark


def kept_by(function: object) -> Assumption | None:
    return getattr(function, "assumption", None)
