"""Guess what a typist meant. No hint is better than a wrong one, so a tie gives none."""

import re
from collections.abc import Collection, Iterable
from functools import cache

from gndconv.concordance import codes
from gndconv.concordance.model import ANY_CODE
from gndconv.records.unicode import comparable

_LONGEST_TYPED = 100
_SHORTEST_MISTYPED = 3
_SHORTEST_WITH_WRONG_LETTER = 4
"""Among shorter codes, nearly any text is one wrong letter away from some code."""
_SHORTEST_MISTYPED_LABEL = 6
_LABEL_LIKENESS = 88
_NAME_LIKENESS = 60

# Signs that look alike in many fonts, and Cyrillic letters that look Latin.
_LOOK_ALIKES = str.maketrans(
    "i1|0,\u2010\u2011\u2013\u0430\u0435\u043e\u0440\u0441\u0443\u0445",
    "lllo.---aeopcyx",
)


def meant_code(typed: str, list_name: str, fitting: Collection[str] | None = None) -> str | None:
    """The listed code that was meant. A slip of the finger is taken only for a `fitting` code."""
    text = _folded(typed[:_LONGEST_TYPED])
    names = _other_names(list_name)
    meant = names.get(text) or _by_look(list_name).get(text.translate(_LOOK_ALIKES))
    if meant is None and "-" in text:
        meant = _by_last_part(list_name).get(text.partition("-")[2])  # XB-DE for XA-DE
    if meant is None:
        meant = _mistyped_codes(text, list_name, fitting) or _mistyped_labels(text, names)
    if len(meant) > 1 and fitting:
        meant = meant.intersection(fitting)
    return min(meant) if len(meant) == 1 else None


def nearest(typed: str, names: Collection[str]) -> str | None:
    """The name that is most like the typed one, if any is like it."""
    return next(iter(_alike(_folded(typed), names, _NAME_LIKENESS)), None)


def _folded(text: str) -> str:
    return comparable(text).strip().casefold()


def _entries(list_name: str) -> list[codes.Entry]:
    return [entry for code, entry in codes.code_list(list_name).items() if code != ANY_CODE]


def _grouped(pairs: Iterable[tuple[str, str]]) -> dict[str, set[str]]:
    """The codes that each text stands for."""
    found: dict[str, set[str]] = {}
    for text, code in pairs:
        if text:
            found.setdefault(text, set()).add(code)
    return found


@cache
def _by_code(list_name: str) -> dict[str, set[str]]:
    return _grouped((_folded(entry["code"]), entry["code"]) for entry in _entries(list_name))


@cache
def _by_look(list_name: str) -> dict[str, set[str]]:
    listed = [entry["code"] for entry in _entries(list_name)]
    return _grouped((_folded(code).translate(_LOOK_ALIKES), code) for code in listed)


@cache
def _by_last_part(list_name: str) -> dict[str, set[str]]:
    """A country code starts with its continent, which is easily left out or mistaken."""
    listed = [entry["code"] for entry in _entries(list_name) if entry["code"].isupper()]
    return _grouped((_folded(code.partition("-")[2]), code) for code in listed)


@cache
def _other_names(list_name: str) -> dict[str, set[str]]:
    """Labels, the codes of other standards (column `also`), and the codes in any case."""
    labels, others = [], []
    for entry in _entries(list_name):
        labels.append((_folded(entry["label"]), entry["code"]))
        others += [(_folded(other), entry["code"]) for other in entry.get("also", "").split()]
    return _grouped(labels) | _by_last_part(list_name) | _grouped(others) | _by_code(list_name)


def _mistyped_codes(text: str, list_name: str, fitting: Collection[str] | None) -> set[str]:
    """The codes that one slip turns into the text. Of a number, any slip gives another number."""
    if len(text) < _SHORTEST_MISTYPED or text[0].isdigit():
        return set()
    by_code = _by_code(list_name)
    likely, possible = set(), set()
    for code in _one_slip_away(text, by_code.keys()):
        if sorted(code) == sorted(text) or code == re.sub(r"(.)\1", r"\1", text, count=1):
            likely |= by_code[code]  # two letters swapped, or one doubled
        elif len(code) >= _SHORTEST_WITH_WRONG_LETTER and code.isalpha():
            possible |= by_code[code]
    if fitting is not None:
        return likely.intersection(fitting) or possible.intersection(fitting)
    return likely or possible


def _mistyped_labels(text: str, names: dict[str, set[str]]) -> set[str]:
    if len(text) < _SHORTEST_MISTYPED_LABEL or not text.replace(" ", "").isalpha():
        return set()
    return {code for name in _alike(text, names.keys(), _LABEL_LIKENESS) for code in names[name]}


# rapidfuzz is imported late, because it would slow down the start of every command.


def _one_slip_away(text: str, choices: Collection[str]) -> list[str]:
    from rapidfuzz import distance, process

    near = process.extract(text, choices, scorer=distance.OSA.distance, score_cutoff=1, limit=None)
    return [choice for choice, _, _ in near]


def _alike(text: str, choices: Collection[str], percent: int) -> list[str]:
    """The most alike come first."""
    from rapidfuzz import fuzz, process

    near = process.extract(text, choices, scorer=fuzz.ratio, score_cutoff=percent)
    return [choice for choice, _, _ in near]
