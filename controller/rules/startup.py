"""START: after any start, nothing is permissive until the operator resumes."""

from __future__ import annotations

from controller.rules.plant import Plant


def draw_startup(plant: Plant) -> None:
    hold_s = plant.settings.start_hold_s
    waited = plant.board.lasted("start-up hold", ~plant.resumed, hold_s)
    resume = plant.command(
        ("RESUME",),
        plant.need("CMD-4", ~plant.resumed, "the interlocking is already running"),
        plant.need("START-1", waited | plant.resumed, "the first {:g} s after the start have not passed", hold_s),
    )
    running = plant.resumed.latches(resume, off=plant.board.false)
    plant.show("station", plant.station.name, "hold", ~running)
    plant.show("station", plant.station.name, "resumable", waited & ~running)
