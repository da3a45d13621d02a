"""What the layout leaves to an engineer's judgement: the list that `zavor check` prints."""

from __future__ import annotations

from controller.station.plan import Plan
from controller.table.late_warnings import late_warnings, sentences
from controller.table.laxer import laxer_settings
from controller.table.review import dual, flanks, functions, layout
from controller.table.review.topic import Topic

__all__ = ["Topic", "review"]


def review(plan: Plan) -> list[Topic]:
    """The topics that have something to review, with one line for each place."""
    lates = list(late_warnings(plan))
    topics = [
        Topic("Settings less restrictive than their defaults", laxer_settings(plan)),
        Topic("Warnings shorter than the braking distance", sentences(late for late in lates if not late.earlier)),
        Topic("Warnings that start further back", sentences(late for late in lates if late.earlier)),
        Topic("Approaches shorter than the braking distance", list(functions.short_approaches(plan))),
        *flanks.unprotected(plan),
        Topic("Flanks protected by a stop lamp only", flanks.by_lamp(plan)),
        Topic("Dual points", [*dual.by_one_route(plan), *dual.by_two_routes(plan)]),
        Topic("Protecting points that a route encloses on both sides", flanks.enclosed(plan)),
        Topic("Short overlaps", layout.short_overlaps(plan)),
        Topic("Stop lamps that are not proved", layout.unproved_lamps(plan)),
        Topic("Derailers among points locked in rear", functions.derailers_in_rear(plan)),
        Topic("Joints without clearance", functions.joints_without_clearance(plan.station)),
        Topic("Line crossings that an exit route must close", functions.warned_by_the_route(plan.station)),
        Topic("Signals with no route", layout.idle_signals(plan)),
        Topic("Sections in more than one piece", layout.split_sections(plan.station)),
    ]
    return [topic for topic in topics if topic.items]
