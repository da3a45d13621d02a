"""Romanian for the service's English sentences. It is model-written, and no railway person has checked it."""

from controller.service.romanian import alarms, channels, commands, conditions, journal, phrases, service, vetoes, why
from controller.service.romanian.grammar import Grammar

_SUBJECTS = (alarms, channels, commands, conditions, journal, service, vetoes, why)
_GRAMMAR = Grammar([subject.SENTENCES for subject in _SUBJECTS], phrases.PHRASES)


def translate(text: str) -> str:
    """Names stay as they are, and so does each piece that the catalogue lacks."""
    return _GRAMMAR.render(text).text


def untranslated(text: str) -> tuple[str, ...]:
    """The pieces that `translate` leaves in English."""
    return _GRAMMAR.render(text).unknown
