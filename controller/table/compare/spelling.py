"""The station's names, as people type them and as spreadsheets convert them."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from controller.station.errors import BadInput
from controller.station.names import fold

DASHES = "-‐‑‒–—―−﹣－"
_ONE_DASH = str.maketrans(dict.fromkeys(DASHES, "-"))
_MONTHS = ("jan ian", "feb", "mar", "apr", "may mai", "jun iun", "jul iul", "aug", "sep", "oct", "nov noi", "dec")
_MONTH_NUMBER = {word: number for number, words in enumerate(_MONTHS, 1) for word in words.split()}
_DATE = re.compile(r"(\d{1,4}|[a-z]{3,10})[-./ ]+(\d{1,4}|[a-z]{3,10})(?:[-./ ]+(\d{2,4}))?\.?(?:[ t]0?0:00(?::00)?)?")


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """In lower case, with no diacritics and one kind of dash."""
    letters = unicodedata.normalize("NFKD", text.translate(_ONE_DASH).casefold())
    return "".join(c for c in letters if not unicodedata.combining(c))


def _without_zeros(word: str) -> str:
    return re.sub(r"^0+(?=\d)", "", re.sub(r"^(\d+)[.,]0+$", r"\1", word))


def _dates(text: str) -> list[str]:
    """The names, such as `7-11`, that a spreadsheet may have turned into this date."""
    if not (match := _DATE.fullmatch(text)):
        return []
    parts = [part for part in match.groups() if part]
    numbers = [int(part) if part.isdigit() else _MONTH_NUMBER.get(part[:3], -1) for part in parts]
    if -1 in numbers or (len(parts) == 2 and all(part.isdigit() and len(part) < 3 for part in parts)):
        return []
    years = [number % 100 for number, part in zip(numbers, parts, strict=True) if len(part) == 4 and part.isdigit()]
    if len(parts) == 2:
        pairs = [(numbers[0] % 100, numbers[1] % 100)]
    else:
        day, month = numbers[1:] if len(parts[0]) == 4 and parts[0].isdigit() else numbers[:2]
        pairs = [(day, month)]
        if 1 in (day, month):
            # `7-15` is read as a month and a year, and the first of the month is added.
            pairs.append((day * month, years[0] if years else numbers[2]))
    return [f"{one}-{other}" for pair in pairs for one, other in (pair, pair[::-1])]


class Lexicon:
    """The names of one kind of object. A name may have other spellings, as `011` is also `011TM`."""

    def __init__(self, kind: str, spellings: Iterable[tuple[str, str]], has_diacritics: bool) -> None:
        """`has_diacritics` says whether the file has any. If not, its `S1` may well be `Ș1`."""
        self.kind, self._has_diacritics = kind, has_diacritics
        self._exact: dict[str, set[str]] = defaultdict(set)
        self._plain: dict[str, set[str]] = defaultdict(set)
        self._converted: dict[str, set[str]] = defaultdict(set)
        for spelling, name in spellings:
            self._exact[fold(spelling)].add(name)
            for key in (plain(spelling), plain(re.sub("[șț]", "?", fold(spelling)))):
                self._plain[key].add(name)
                self._converted[_without_zeros(key)].add(name)

    def knows(self, word: str) -> bool:
        return _without_zeros(plain(word)) in self._converted

    def find(self, word: str) -> str | None:
        """The name that is meant, if the station has it."""
        exact = self._exact.get(fold(word)) if self._has_diacritics else None
        names = exact or self._plain.get(plain(word)) or self._converted.get(_without_zeros(plain(word)))
        return self._only(word, names or (), "Write the name in full, with its diacritics.")

    def find_converted(self, text: str) -> str | None:
        """The name that a spreadsheet turned into this number or date, if the text is one and there is such a name."""
        word = plain(text)
        if re.fullmatch(r"(0|[1-9]\d*)([.,]0+)?", word):
            names = self._converted.get(_without_zeros(word), ())
            return self._only(text, names, "A spreadsheet drops leading zeros. Format the cell as text.")
        dates = () if self.knows(text) else _dates(word)
        dated = {name for date in dates for name in self._converted.get(date, ())}
        return self._only(text, dated, "A spreadsheet made a date of the name. Format the cell as text.")

    def _only(self, word: str, names: Iterable[str], advice: str) -> str | None:
        found = sorted(names)
        if len(found) > 1:
            raise BadInput(f'"{word}" may be {self.kind} {" or ".join(found)}. {advice}')
        return found[0] if found else None
