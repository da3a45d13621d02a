"""Which module and bit each terminal of a plan uses in each channel."""

from controller.channel.wiring.default import default_wiring
from controller.channel.wiring.dump import dump_wiring
from controller.channel.wiring.load import load_wiring, parse_wiring
from controller.channel.wiring.model import Bus, ChannelWiring, IoModule, Pin, Pty, Wiring

__all__ = [
    "Bus",
    "ChannelWiring",
    "IoModule",
    "Pin",
    "Pty",
    "Wiring",
    "default_wiring",
    "dump_wiring",
    "load_wiring",
    "parse_wiring",
]
