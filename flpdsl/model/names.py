"""How names and numbers are compared and written."""

import unicodedata


def fold(name: str) -> str:
    """The form in which two names are the same name."""
    return unicodedata.normalize("NFC", name).casefold()


def number(value: float) -> str:
    """A number for a message, without trailing zeros."""
    return f"{value:.10g}"
