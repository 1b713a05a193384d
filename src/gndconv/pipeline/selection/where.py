"""A test on a record's content: `043`, `043=XA-DE`, `!550$4~^ber`."""

import re
import unicodedata
from itertools import chain

from gndconv.concordance import Concordance
from gndconv.findings.errors import UsageError
from gndconv.findings.text import quote
from gndconv.gnd.names import without_marks
from gndconv.gnd.paths import FieldPath
from gndconv.records.pica import PicaRecord
from gndconv.records.unicode import comparable

_TEST = re.compile(r"\s*(!?)([^=~!]+)(?:(!?)([=~])(.*))?", re.DOTALL)
_OR = re.compile(",(?! )")  # a name keeps its comma, as a blank follows it


class WhereTest:
    """Any value may match, in either Unicode form, and with or without its filing marks."""

    def __init__(self, text: str, table: Concordance) -> None:
        found = _TEST.fullmatch(text)
        if not found or found[3] or found[5] == "":
            forms = "PATH, PATH=VALUE or PATH~REGEX, with a leading ! to negate it"
            raise UsageError(f"{quote(text)} is no test; write {forms}")
        self.negated = bool(found[1])
        self.path = FieldPath(found[2], table)
        self.pattern = _pattern(found[4], found[5]) if found[4] else None

    def holds(self, record: PicaRecord) -> bool:
        if self.pattern is None:
            return self.path.is_in(record) != self.negated
        values = list(map(comparable, self.path.values(record) + self.path.typed_names(record)))
        spellings = chain(values, map(without_marks, values))
        return any(map(self.pattern.search, spellings)) != self.negated


def _pattern(operator: str, text: str) -> re.Pattern[str]:
    text = unicodedata.normalize("NFC", text)
    if operator == "=":
        return re.compile(rf"\A(?:{'|'.join(map(re.escape, [text, *_OR.split(text)]))})\Z")
    try:
        return re.compile(text)
    except re.error as error:
        raise UsageError(f"{quote(text)} is no regular expression: {error}") from None
