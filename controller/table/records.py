"""The control table as records, one a route: what `zavor table --format json` prints."""

from __future__ import annotations

from typing import Any

from controller.station.plan import Plan
from controller.station.protection import dual_among, locked_by


def records(plan: Plan) -> list[dict[str, Any]]:
    return [
        {
            "kind": route.kind.value,
            "start": route.start.name,
            "end": route.end.name,
            "points": [str(lie) for lie in route.lies],
            "sections": list(route.sections),
            "flank": [str(lie) for lie in locked_by(plan.station, ways[0].own_flank)],
            "dual": dual_among(ways[0].own_flank),
        }
        for route, ways in plan.protections.items()
    ]
