"""How long a tester waits, by the station's settings."""

from __future__ import annotations

from controller.station.settings import Settings
from hil.bench import SETTLE_MS
from hil.field.devices import CLOSING_MS, STROKE_MS


def settle_ms(settings: Settings) -> int:
    """For a section to count as clear, and for a digit and then a main lamp to prove."""
    return SETTLE_MS + round(1000 * (settings.clear_delay_s + 2 * settings.lamp_proof_s))


def throw_ms(settings: Settings) -> int:
    return STROKE_MS + settle_ms(settings)


def road_ms(settings: Settings) -> int:
    """For barriers to fall or rise."""
    return CLOSING_MS + settle_ms(settings)


def release_ms(settings: Settings) -> int:
    """For any timed release, and for an overrun to end."""
    longest_s = max(settings.dfp_s, settings.dfp_shunt_s, settings.overlap_release_s, settings.overrun_s)
    return round(1000 * longest_s) + settle_ms(settings)
