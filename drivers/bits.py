"""A set of bits as an int, and as an array with one element a bit, lowest first."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray


def unpack(bits: int, count: int) -> NDArray[np.bool_]:
    octets = np.frombuffer(bits.to_bytes((count + 7) // 8, "little"), np.uint8)
    return np.unpackbits(octets, count=count, bitorder="little").view(np.bool_)


def pack(array: ArrayLike) -> int:
    return int.from_bytes(np.packbits(np.asarray(array, np.bool_), bitorder="little").tobytes(), "little")


def positions(bits: int) -> list[int]:
    """The number of each bit that is set."""
    return [int(n) for n in np.flatnonzero(unpack(bits, bits.bit_length()))]
