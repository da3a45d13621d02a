"""The guard: a second opinion on the rules, formed from the layout alone. It shares no code with them."""

from controller.channel.guard.sight import REPORTED
from controller.channel.guard.verdict import Guard

__all__ = ["REPORTED", "Guard"]
