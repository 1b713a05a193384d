"""The numbers of the records that are wanted, and which of them have turned up."""

from collections.abc import Iterable, Iterator
from functools import cache

from gndconv.findings.finding import Finding
from gndconv.gnd.numbers import Number, parse_number
from gndconv.pipeline.selection.lists import NumberList, entry_finding

ANY_PREFIX = ""


def number_key(number: str) -> bytes:
    """Without leading zeros, which spreadsheets drop. It is what a glance at a record finds."""
    return number.lstrip("0").upper().encode()


@cache
def _with(prefixes: frozenset[str], prefix: str) -> frozenset[str]:
    """A million numbers share a handful of these sets."""
    return prefixes | {prefix}


@cache
def _without(prefixes: frozenset[str], prefix: str) -> frozenset[str]:
    return prefixes - {prefix, ANY_PREFIX}


class WantedNumbers:
    """A number without a prefix matches an IDN, a GND number and a former number alike."""

    def __init__(self, numbers: Iterable[Number]) -> None:
        self.prefixes: dict[bytes, frozenset[str]] = {}
        for prefix, number in numbers:
            key = number_key(number)
            self.prefixes[key] = _with(self.prefixes.get(key, frozenset()), prefix)

    def __contains__(self, number: Number) -> bool:
        prefixes = self.prefixes.get(number_key(number.number), ())
        return number.prefix in prefixes or ANY_PREFIX in prefixes


class Checklist:
    """A user's list of numbers, ticked off while the records pass."""

    def __init__(self, entries: NumberList) -> None:
        self.entries = entries
        self.wanted = WantedNumbers(filter(None, (parse_number(it.text) for it in entries)))
        self._missing = dict(self.wanted.prefixes)

    def tick(self, found: Iterable[Number]) -> None:
        for prefix, number in found:
            key = number_key(number)
            self._missing[key] = _without(self._missing[key], prefix)

    def findings(self) -> Iterator[Finding]:
        """One for each entry that is malformed, or has not turned up."""
        yield from self.entries.findings
        for entry in self.entries:
            number = parse_number(entry.text)
            if number is None or number.prefix in self._missing[number_key(number.number)]:
                yield entry_finding(entry, self.entries.name, "the input")
