"""The control table as records, one a route: what `zavor table --format json` prints."""

from __future__ import annotations

import json
from typing import Any

from controller.table.late_warnings import Late
from controller.table.rows import ControlTable, OverlapWay, Row


def as_json(table: ControlTable) -> str:
    """A list, with one route a line."""
    return "[\n" + ",\n".join(json.dumps(record(table, row)) for row in table.rows) + "\n]\n"


def record(table: ControlTable, row: Row) -> dict[str, Any]:
    route, stop_lamp = row.route, table.plan.stop_lamps.get(row.route)
    return {
        "number": row.number,
        "station_end": row.station_end,
        "kind": route.kind.value,
        "start": route.start.name,
        "end": route.end.name,
        "aspects": row.aspects,
        "variant": row.variant,
        "points": [str(lie) for lie in route.lies],
        "sections": route.sections,
        "flank": row.flank.locked,
        "dual": row.flank.dual,
        "flank_lamps": row.flank.lamps,
        "fouling": row.fouling,
        "rear": row.rear,
        "level_crossings": row.level_crossings,
        "line_crossings": row.line_crossings,
        "line_sections": row.line_sections,
        "shortfalls": [_shortfall(late) for late in table.shortfalls if late.way[0].route is route],
        "stop_lamp": stop_lamp.name if stop_lamp else None,
        "overlaps": [_overlap(way) for way in row.overlaps],
        "incompatible": {
            kind.value: {"from": named.starts, "to": named.ends} for kind, named in row.incompatible.items()
        },
    }


def _overlap(way: OverlapWay) -> dict[str, Any]:
    return {
        "points": way.points,
        "sections": way.sections,
        "flank": way.flank.locked,
        "dual": way.flank.dual,
        "flank_lamps": way.flank.lamps,
        "fouling": way.fouling,
        "level_crossings": way.level_crossings,
        "length_m": way.length_m,
    }


def _shortfall(late: Late) -> dict[str, Any]:
    return {
        "speed_kmh": late.speed_kmh,
        "to_kmh": late.to_kmh,
        "distance_m": late.distance_m,
        "braking_m": late.braking_m,
        "text": late.sentence(),
    }
