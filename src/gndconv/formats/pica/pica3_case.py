"""Mend codes that were typed in the wrong case, where only one reading exists."""

import re
from functools import cache

from gndconv.concordance import FieldSpec, codes
from gndconv.findings.finding import Log
from gndconv.findings.text import quote
from gndconv.gnd.links.link import LINK
from gndconv.records.pica import IDN_TAG, TYPE_TAG, Pair

_SMALL_CHECK_DIGIT = re.compile("[0-9]+-?x")
_RECORD_TYPE = re.compile("[Tt][A-Za-z][0-9A-Za-z]{0,3}")


class CaseMender:
    def __init__(self, spec: FieldSpec) -> None:
        self.spec = spec
        self.is_type = spec.tag == TYPE_TAG
        self.lists = {row.code: row.codes for row in spec.rows if row.codes and not self.is_type}
        self.numbers = {
            row.code
            for row in spec.rows
            if row.code == LINK or spec.tag == IDN_TAG or row.rule == "prefixed-number"
        }
        self.has_codes = bool(self.is_type or self.lists or self.numbers)

    def mend(self, subfields: list[Pair], stored: bool, line: int | None, log: Log) -> None:
        """Mend in place. `stored` says that the record comes from the database."""
        if not self.has_codes:
            return
        for at, (code, value) in enumerate(subfields):
            if code in self.lists:
                if value in codes.code_list(self.lists[code]):
                    continue
                mended = codes.mend_case(self.lists[code], value)
            elif code in self.numbers and value[-1:] == "x" and _SMALL_CHECK_DIGIT.fullmatch(value):
                # DNB's database itself holds some links with a small x.
                mended = value if stored and self.spec.tag != IDN_TAG else value.upper()
            elif self.is_type and _RECORD_TYPE.fullmatch(value):
                mended = value.capitalize()
            else:
                continue
            if mended != value:
                subfields[at] = code, mended
                message = f"{quote(value)} is read as {quote(mended)}"
                log.add("warning", "case-mended", message, self.spec.name, value, line)


case_mender = cache(CaseMender)
