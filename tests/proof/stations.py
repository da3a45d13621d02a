"""Variants of the bundled stations that bring out the corners of the properties."""

from tests.rules.helpers import edited

#: The exit signal, 200 m beyond XB, leads onto slow track.
SLOW_BEYOND = edited("triaj", ("[2, Y1AD], length: 250}", "[2, Y1AD], length: 250, speed: 40}"))
#: Block signals too near each other, and the entry signal, to brake between.
CLOSE_SIGNALS = edited(
    "deal", ("[022, Y2AD], length: 1300", "[022, Y2AD], length: 300"), ("[Y1AD], length: 1300", "[Y1AD], length: 300")
)
#: The line is too short to give a leaving train's warning.
NEAR_CROSSING = edited("vadu", ("at: 800", "at: 100"), ("[Y1AD], length: 1400", "[Y1AD], length: 900"))
_FOREIGN = "  F1: {kind: block, from: Y1AD, to: Y2AD, worked: elsewhere}\n  M1: "
_BLOCKED = ("[Y1AD, Y2AD], block: none", "[Y1AD, Y2AD], block: BLA")
#: A block signal that other equipment works, on a line with a block and on one with none.
FOREIGN = edited("triaj", ("  M1: ", _FOREIGN), _BLOCKED)
FOREIGN_NO_BLOCK = edited("triaj", ("  M1: ", _FOREIGN))
#: Two of them, too near each other to brake between.
FOREIGN_CLOSE = edited(
    "triaj",
    (
        "Y2AD: {ends: [Y1AD], length: 1300}",
        "Y2AD: {ends: [Y1AD, Y3AD], length: 300}\n  Y3AD: {ends: [Y2AD], length: 1300}",
    ),
    ("  M1: ", f"  F2: {{kind: block, from: Y2AD, to: Y3AD, worked: elsewhere}}\n{_FOREIGN}"),
    ("[Y1AD, Y2AD], block: none", "[Y1AD, Y2AD, Y3AD], block: BLA"),
)

#: One for each way in which LAMP-3 spares a stop lamp, or does not.
SPARED_LAMPS = {
    "none": "triaj",
    "no overlap": edited("triaj", settings="overlap_m: 0"),
    "free run": edited("triaj", settings="free_run: true"),
    "conflict": edited("triaj", ("from: IA, to: IB}", "from: IA, to: IB, conflict_distance: 90}")),
    "road": edited("vadu", settings="overlap_m: 0, overlap_slow_m: 0"),
}

#: Small stations that have, between them, all that a train can come to harm at.
WITH_TRAINS = {
    "halt": "halt",
    "triaj": "triaj",
    "tight": "tight",
    "lunca": "lunca",
    "vadu": "vadu",
    "middle": "middle",
    "back-to-back": edited("triaj", ("  XB: {", "  YB: {kind: route, from: IB, to: IA}\n  XB: {")),
}
