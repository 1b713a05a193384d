"""Helpers for showing users' text in messages."""

import re
from functools import lru_cache
from os.path import commonprefix

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Spell out control characters, so that no value can steer a terminal."""
    return _CONTROL.sub(lambda found: f"<U+{ord(found[0]):04X}>", text)


def shorten(text: str, limit: int = 60) -> str:
    return text if len(text) <= limit else text[: limit - 3] + "..."


def quote(text: str) -> str:
    return f"'{shorten(text)}'"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


@lru_cache(maxsize=1024)
def nearest(text: str, candidates: tuple[str, ...]) -> str:
    """The candidate that was most likely meant."""
    from difflib import SequenceMatcher

    typed = text[:40].strip().lower()

    def likeness(candidate: str) -> tuple[bool, bool, float, int]:
        lower = candidate.lower()
        swapped = sorted(lower) == sorted(typed) and lower[:1] == typed[:1]
        ratio = SequenceMatcher(None, typed, lower).ratio()
        is_meant = lower == typed or lower.partition("-")[2] == typed  # DE for XA-DE
        return is_meant, swapped and typed.isalpha(), ratio, len(commonprefix([typed, lower]))

    return max(candidates, key=likeness)
