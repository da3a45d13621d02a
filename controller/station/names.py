"""Finding an object by a name that someone typed (CMD-3)."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Mapping
from typing import Generic, TypeVar

from controller.station.errors import BadInput, did_you_mean

T = TypeVar("T")

# Older Romanian keyboards type a cedilla where the comma belongs.
_COMMA_BELOW = str.maketrans("şţŞŢ", "șțȘȚ")


def standard_letters(name: str) -> str:
    """The one spelling of a declared name, so that no fingerprint depends on the keyboard or the encoding."""
    return unicodedata.normalize("NFC", name).translate(_COMMA_BELOW)


def fold(name: str) -> str:
    """The form in which two names are compared."""
    return name.lower() if name.isascii() else standard_letters(name).casefold()


class Names(Generic[T]):
    """Objects of one kind, looked up in any letter case."""

    def __init__(self, kind: str, objects: Mapping[str, T], foreign: Iterable[str] = ()) -> None:
        """`foreign` names the signals that are in the file, but that other equipment works."""
        self.kind = kind
        self._foreign = {fold(name): name for name in foreign}
        self._objects = objects
        self._folded = {fold(name): value for name, value in objects.items()}

    def get(self, word: str) -> T | None:
        return self._folded.get(fold(word))

    def find(self, word: str) -> T:
        found = self.get(word)
        if found is None and (name := self._foreign.get(fold(word))):
            raise BadInput(
                f"signal {name} is worked by other equipment, which this station neither commands nor reads."
            )
        if found is None:
            raise BadInput(f'there is no {self.kind} "{word}".{did_you_mean(word, self._objects)}')
        return found
