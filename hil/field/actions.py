"""Things done to the field, as JSON, so that they are the same within a process and across a socket.

An action names one of the field's methods under `do`, and gives its arguments by name:
`{"do": "fail_lamp", "signal": "X", "lamp": "green"}`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import partial
from typing import Any

from controller.station.errors import BadInput, did_you_mean
from hil.field.field import Field
from hil.field.train import Stock

_NEW_TRAIN: Mapping[str, Any] = {
    **dict.fromkeys(("line", "track", "toward"), str | None),
    **dict.fromkeys(("shunting", "held", "heeds_signals"), bool),
    **{each.name: int | float for each in fields(Stock)},
}

#: Each action's method, the names that it needs, and its other arguments with their types.
_ACTIONS: Mapping[str, tuple[Callable[..., object], tuple[str, ...], Mapping[str, Any]]] = {
    "occupy": (Field.occupy, ("section",), {}),
    "clear": (Field.clear, ("section",), {}),
    "lose_shunt": (Field.lose_shunt, ("section",), {}),
    "regain_shunt": (Field.regain_shunt, ("section",), {}),
    "slow_section": (Field.slow_section, ("section",), {}),
    "repair_section": (Field.repair_section, ("section",), {}),
    "fail_point": (Field.fail_point, ("point",), {}),
    "obstruct_point": (Field.obstruct_point, ("point",), {}),
    "trail_point": (Field.trail_point, ("point",), {}),
    "repair_point": (Field.repair_point, ("point",), {}),
    "fail_lamp": (Field.fail_lamp, ("signal", "lamp"), {}),
    "light_lamp": (Field.light_lamp, ("signal", "lamp"), {}),
    "repair_lamp": (Field.repair_lamp, ("signal", "lamp"), {}),
    "jam_crossing": (Field.jam_crossing, ("crossing",), {}),
    "fail_crossing": (Field.fail_crossing, ("crossing",), {}),
    "repair_crossing": (Field.repair_crossing, ("crossing",), {}),
    "guard_crossing": (Field.guard_crossing, ("crossing",), {}),
    "unguard_crossing": (Field.unguard_crossing, ("crossing",), {}),
    "neighbour": (Field.neighbour, ("line", "command"), {}),
    "fail_link": (partial(Field.set_link, up=False), ("line",), {}),
    "repair_link": (partial(Field.set_link, up=True), ("line",), {}),
    "fail_rbc": (partial(Field.set_rbc, up=False), (), {"line": str | None}),
    "repair_rbc": (partial(Field.set_rbc, up=True), (), {"line": str | None}),
    "add_train": (Field.add_train, ("name",), _NEW_TRAIN),
    "hold_train": (Field.hold_train, ("name",), {}),
    "start_train": (Field.start_train, ("name",), {"shunting": bool | None}),
    "overrun_train": (Field.overrun_train, ("name",), {"unbraked_m": int | float}),
    "excuse_overruns": (Field.excuse_overruns, (), {}),
    "reverse_train": (Field.reverse_train, ("name",), {"shunting": bool | None}),
    "remove_train": (Field.remove_train, ("name",), {}),
}


def apply_action(field: Field, action: Mapping[str, Any]) -> None:
    """Raises BadInput, and changes nothing, if the action is malformed or cannot be done."""
    arguments = dict(action)
    verb = str(arguments.pop("do", ""))
    if verb not in _ACTIONS:
        raise BadInput(f'there is no field action "{verb}".{did_you_mean(verb, _ACTIONS)}')
    method, needed, optional = _ACTIONS[verb]
    types = {**dict.fromkeys(needed, str), **optional}
    for key in dict.fromkeys([*needed, *arguments]):
        if key not in types:
            raise BadInput(f'{verb} takes no "{key}".')
        if not isinstance(arguments.get(key), types[key]):
            raise BadInput(f'{verb}: "{key}" is missing, or of the wrong type.')
    method(field, **arguments)
