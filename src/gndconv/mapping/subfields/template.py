"""The `subfield` cell of a row: `$a`, `$9v:`, `$2sswd` or `$4{}$wr$i{label}`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pymarc import Subfield

from gndconv.concordance import Row
from gndconv.findings.text import quote
from gndconv.mapping.drafts import Ranked
from gndconv.records import marc

_PLACEHOLDER = re.compile(r"\{([a-z]*)\}")
VALUE = "value"


@dataclass(slots=True)
class Part:
    """One MARC subfield of a template. `$0({isil}){}` has the prefix `(` and two places."""

    code: str
    prefix: str
    places: list[tuple[int, str]]
    """For each place, which argument of `fill` goes there, and the text after it."""
    names: list[str]


class Template:
    """MARC subfields with places for the value, `{}`, and for what a rule derives, `{label}`.

    Without any place, the value of a subfield row goes at the end. `code`, `prefix` and `suffix`
    describe the subfield that carries the value, which is the one to read on the way back.
    """

    def __init__(self, row: Row, offered: Sequence[str] = ()) -> None:
        if not row.subfield.startswith("$"):
            raise row.fault(f"subfield is {quote(row.subfield)}, but must look like $a or $9v:")
        text = row.subfield + "{}" if row.code and "{" not in row.subfield else row.subfield
        self.rank = row.rank
        self.parts = [_part(piece, row, [VALUE, *offered]) for piece in text[1:].split("$")]
        carrier = max(self.parts, key=lambda part: (VALUE in part.names, bool(part.names)))
        self.code, self.prefix, self.names = carrier.code, carrier.prefix, carrier.names
        self.suffix = carrier.places[-1][1] if carrier.places else ""
        self.fixed = [Subfield(part.code, part.prefix) for part in self.parts if not part.places]

    @property
    def carried(self) -> str:
        """The name of what the subfield carries: `value`, or a name such as `level`."""
        return self.names[-1]

    def fill(self, *values: str) -> Ranked:
        """Make the subfields from the value and what the rule offers.

        A subfield with a place that stays empty is left out.
        """
        ranked = []
        for part in self.parts:
            text = part.prefix
            for argument, after in part.places:
                if not values[argument]:
                    break
                text += values[argument] + after
            else:
                ranked.append((self.rank, marc.subfield((part.code, text))))
        return ranked

    def value_in(self, subfield: Subfield) -> str:
        """The value that a MARC subfield carries; empty if it is not this template's."""
        if subfield.code == self.code and subfield.value.startswith(self.prefix):
            return subfield.value[len(self.prefix) :]
        return ""


def _part(text: str, row: Row, arguments: list[str]) -> Part:
    prefix, *rest = _PLACEHOLDER.split(text[1:])
    names = [name or VALUE for name in rest[::2]]
    braces = text.count("{") + text.count("}")
    if text[:1] not in marc.CODES or braces != 2 * len(names):
        raise row.fault(f"subfield {quote(row.subfield)} is malformed")
    for name in names:
        if name not in arguments or not row.code:
            raise row.fault(f"the row's rule has nothing to put in {{{name}}}")
    return Part(
        text[0], prefix, list(zip(map(arguments.index, names), rest[1::2], strict=True)), names
    )
