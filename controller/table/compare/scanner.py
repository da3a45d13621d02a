"""Stepping through the text of one cell. Names may hold dashes and other marks, so the known names guide it."""

from __future__ import annotations

import re
from typing import NoReturn

from controller.station.errors import BadInput
from controller.station.schema import MOST_CHARACTERS_IN_A_NAME
from controller.table.compare.spelling import DASHES, Lexicon

_DASHES = re.escape(DASHES)
DASH = f"[{_DASHES}]"
_SPACE = re.compile(r"\s*")
_SEPARATORS = re.compile(r"(?:[\s;,|]|[./](?=[\s+-]|$))*")
_WORD_END = re.compile(rf"[\s;,|()\[\]&+±/.{_DASHES}]|$")
_UNKNOWN_WORD = re.compile(rf"[^\s;,|()\[\]&+±{_DASHES}][^\s;,|()\[\]&+±]*")


class Scanner:
    def __init__(self, text: str) -> None:
        self._text, self._at = text, 0
        #: What the cell names that the station does not have.
        self.unknown: list[str] = []

    def more(self) -> bool:
        """Go on to the next item, if there is one."""
        self._skip(_SEPARATORS)
        return self._at < len(self._text)

    def take(self, pattern: str) -> str | None:
        self._skip(_SPACE)
        match = re.compile(pattern, re.IGNORECASE).match(self._text, self._at)
        if match is not None:
            self._at = match.end()
        return None if match is None else match[0]

    def name(self, lexicon: Lexicon) -> str | None:
        """The longest name that stands here; none if the word is no name of the station's."""
        self._skip(_SPACE)
        ahead = self._text[self._at : self._at + MOST_CHARACTERS_IN_A_NAME + 3]
        # People type `3 - 5` for the section 3-5, and `011 TM` for 011TM.
        for end in reversed([match.start() for match in _WORD_END.finditer(ahead)]):
            word = re.sub(rf"(?i) ?({DASH}) ?| (?=TM$)", lambda match: match[1] or "", ahead[:end])
            if " " not in word and lexicon.knows(word):
                self._at += end
                return lexicon.find(word)
        unknown = _UNKNOWN_WORD.match(self._text, self._at)
        if unknown is None:
            self.fail(f"a {lexicon.kind}")
        self._at = unknown.end()
        self.unknown.append(f"{lexicon.kind} {unknown[0]}")
        return None

    def fail(self, expected: str) -> NoReturn:
        rest = self._text[self._at : self._at + 20]
        raise BadInput(f'{expected} is expected at "{rest}".' if rest else f"{expected} is missing at the end.")

    def _skip(self, pattern: re.Pattern[str]) -> None:
        if match := pattern.match(self._text, self._at):
            self._at = match.end()
