"""Layouts on which the guard's newer checks have something to judge."""

from tests.rules.helpers import edited

FOULED_END = edited(
    "lunca", ("minus: 4, length: 120}", "minus: 4, length: 120, foul: [plus]}"), settings="overlap_m: 0"
)
#: Triaj with three signals close together, of which the last leads to a slow track.
CLOSE_SIGNALS = edited(
    "triaj",
    ("[IA, IC], length: 700,", "[IA, IC], length: 250,"),
    ("[2, Y1AD], length: 250}", "[2, Y1AD], length: 250, speed: 40}"),
)
#: Deal with blocks too short to stop in, one of them downhill.
SHORT_BLOCKS = edited(
    "deal",
    ("[022, Y2AD], length: 1300}", "[022, Y2AD], length: 700, gradient: 20}"),
    ("[Y1AD], length: 1300}", "[Y1AD], length: 400}"),
)
#: Vadu with a block signal each way that other equipment works.
FOREIGN = edited(
    "vadu",
    (
        "  M1: ",
        "  F1: {kind: block, from: Y1AD, to: Y2AD, worked: elsewhere}\n"
        "  F2: {kind: block, from: X3AD, to: X2AD, worked: elsewhere}\n  M1: ",
    ),
)
#: Triaj with two such signals, too close together to stop between them.
CLOSE_FOREIGN = edited(
    "triaj",
    (
        "  Y2AD: {ends: [Y1AD], length: 1300}",
        "  Y2AD: {ends: [Y1AD, Y3AD], length: 300}\n  Y3AD: {ends: [Y2AD], length: 1300}",
    ),
    ("[Y1AD, Y2AD], block: none", "[Y1AD, Y2AD, Y3AD], block: BLA"),
    (
        "  M1: ",
        "  F1: {kind: block, from: Y1AD, to: Y2AD, worked: elsewhere}\n"
        "  F2: {kind: block, from: Y2AD, to: Y3AD, worked: elsewhere}\n  M1: ",
    ),
)
#: Câmpia with a road across one half of the track that has a point in its middle.
ROAD_ON_A_HALF = edited("campia") + "level_crossings:\n  TN: {tracks: [5CA]}\n"
