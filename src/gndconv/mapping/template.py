"""The `subfield` cell of a row: `$a`, `$9v:`, `$2sswd` or `$4{}$wr$i{label}`."""

import re
from collections.abc import Sequence

from gndconv.concordance import Row
from gndconv.marc import CODES
from gndconv.pica import Pair
from gndconv.text import quote

_PLACEHOLDER = re.compile(r"\{([a-z]*)\}")
VALUE = "value"


class Template:
    """MARC subfields with places for the value, `{}`, and for what a rule derives, `{label}`.

    Without any place, the value of a subfield row goes at the end. `code` and `prefix` describe
    the subfield that carries the value, which is the one to read on the way back.
    """

    def __init__(self, row: Row, offered: Sequence[str] = ()) -> None:
        text = row.subfield
        if row.code and "{" not in text:
            text += "{}"
        self.parts: list[tuple[str, str, list[str]]] = []
        if not text.startswith("$"):
            raise row.fault(f"subfield is {quote(row.subfield)}, but must look like $a or $9v:")
        for part in text[1:].split("$"):
            names = [name or VALUE for name in _PLACEHOLDER.findall(part)] if "{" in part else []
            braces = part.count("{") + part.count("}")
            if part[:1] not in CODES or part[0] == "{" or braces != 2 * len(names):
                raise row.fault(f"subfield {quote(row.subfield)} is malformed")
            for name in names:
                if name not in offered and (name != VALUE or not row.code):
                    raise row.fault(f"the row's rule has nothing to put in {{{name}}}")
            self.parts.append((part[0], part[1:].replace("{}", "{value}"), names))
        order = [VALUE, *offered]
        self._pieces = [
            (code, texts[0], list(zip(map(order.index, names), texts[2::2], strict=True)))
            for code, text, names in self.parts
            for texts in [_PLACEHOLDER.split(text)]
        ]
        carriers = [part for part in self.parts if VALUE in part[2]]
        carriers = carriers or [part for part in self.parts if part[2]] or self.parts
        self.code, carrier, self.names = carriers[0]
        self.prefix = carrier.partition("{")[0]
        self.suffix = carrier.rpartition("}")[2] if self.names else ""
        self.copies = len(self.parts) == 1 and carrier == self.prefix + "{value}"

    @property
    def fixed(self) -> list[Pair]:
        """The subfields that are the same for every value."""
        return [(code, text) for code, text, names in self.parts if not names]

    def fill(self, value: str, first: str = "", second: str = "") -> list[Pair]:
        """Make the subfields, from the value and what the rule offers, in its order.

        A subfield with a place that stays empty is left out.
        """
        fillings = value, first, second
        made = []
        for code, text, places in self._pieces:
            for at, after in places:
                if not fillings[at]:
                    break
                text = f"{text}{fillings[at]}{after}"
            else:
                made.append((code, text))
        return made
