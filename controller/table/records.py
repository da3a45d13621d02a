"""The control table as records, one a route: what `zavor table --format json` prints."""

from __future__ import annotations

from typing import Any

from controller.station.plan import Plan


def records(plan: Plan) -> list[dict[str, Any]]:
    return [
        {
            "kind": route.kind.value,
            "start": route.start.name,
            "end": route.end.name,
            "points": [str(lie) for lie in route.lies],
            "sections": list(route.sections),
        }
        for route in plan.routes
    ]
