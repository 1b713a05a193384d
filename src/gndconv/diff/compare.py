"""Find the PICA3 lines in which two versions of a record differ."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple
from unicodedata import normalize

from gndconv.concordance import Concordance
from gndconv.converter import Engine
from gndconv.diff.versions import Version, shape_of
from gndconv.expansion import split_link
from gndconv.findings import Log
from gndconv.formats.pica3 import Pica3
from gndconv.pica import Pair, PicaField, PicaRecord, spell


class Line(NamedTuple):
    tag: str
    text: str
    field: PicaField
    identity: str
    """The text, with a link reduced to its IDN: the name after it is the target's."""
    unlinked: str
    """The text without the IDN, to compare with a link that has none."""


class Change(NamedTuple):
    """All lines of one tag in both versions, and those that only one has."""

    tag: str
    old: list[Line]
    new: list[Line]
    removed: list[Line]
    added: list[Line]


class Comparer:
    """`untagged` says whether both files can hold PICA+ fields that have no PICA3 tag."""

    def __init__(self, table: Concordance, untagged: bool) -> None:
        self.table = table
        self.untagged = untagged
        self.pica3 = Pica3(table)
        self.created = [spec.tag for spec in table.with_rule("created")]
        self.layouts = [Engine(layout, normalize="nfc") for layout in table.layouts]
        self.layouts.sort(key=lambda engine: engine.table.profile, reverse=True)

    def __call__(self, old: Version, new: Version) -> list[Change]:
        if old.fields == new.fields and old.left_out == new.left_out:
            return []
        records = [old.record, new.record]
        dated = all(any(field.tag in self.created for field in each.fields) for each in records)
        layouts = [self._layout(each) if each.shape else None for each in (old, new)]
        # What a MARC file cannot hold is no difference, so the other side loses it too.
        for side, layout in (0, layouts[1]), (1, layouts[0]):
            if layout and layout is not layouts[side]:
                records[side] = layout.to_pica(layout.forward(records[side], Log()), Log())
        if any(layouts) and not dated:
            for each in records:
                each.fields = [field for field in each.fields if field.tag not in self.created]
        lines = [self.lines(each) for each in records]
        if bool(old.shape) == bool(new.shape):
            for shown, version in zip(lines, (old, new), strict=True):
                shown += map(_unplaced_line, version.left_out)
        before, after = map(_by_tag, lines)
        changes = (_change(tag, before.get(tag, []), after.get(tag, [])) for tag in before | after)
        return sorted(change for change in changes if change.removed or change.added)

    def _layout(self, version: Version) -> Engine:
        """The layout whose MARC for this record looks most like the MARC that was read."""
        shape, record = set(version.shape.split("\n")), version.record
        distances = []
        for engine in self.layouts:
            distances.append(len(shape ^ set(shape_of(engine.forward(record, Log())).split("\n"))))
            if not distances[-1]:
                break
        return self.layouts[distances.index(min(distances))]

    def lines(self, record: PicaRecord) -> list[Line]:
        lines = []
        for field in record.fields:
            spec = self.table.fields.get(field.key)
            text = self.pica3.line(field, Log())
            if text is None and self.untagged and not (spec and spec.pica3):
                text = str(field)
            if text is None:
                continue
            tag = text.partition(" ")[0]
            link, own = split_link(spec, field.subfields) if spec and spec.expands else (None, [])
            if link and link.idn:
                unlinked = text.replace(f"!{link.idn}!", "", 1)
                lines.append(Line(tag, text, field, link.idn.upper() + spell(own), unlinked))
            else:
                unlinked = text.replace("!...!", "", 1) if link else ""
                lines.append(Line(tag, text, field, text, unlinked))
        return sorted(lines, key=lambda line: line.tag)


def _unplaced_line(left_out: Pair) -> Line:
    tag, text = left_out[0], normalize("NFC", "{} (not in PICA) {}".format(*left_out))
    return Line(tag + "?", text, PicaField("", []), text, "")


def _by_tag(lines: list[Line]) -> dict[str, list[Line]]:
    grouped: dict[str, list[Line]] = {}
    for line in lines:
        grouped.setdefault(line.tag, []).append(line)
    return grouped


def _change(tag: str, old: list[Line], new: list[Line]) -> Change:
    removed, added = _unmatched(old, new, lambda line: line.identity)
    # A link that has only a GND number matches one with an IDN by its name.
    numberless = {line.unlinked for line in removed + added if line.identity == line.text} - {""}
    removed, added = _unmatched(
        removed, added, lambda line: line.unlinked if line.unlinked in numberless else line.identity
    )
    return Change(tag, old, new, removed, added)


def _unmatched(
    old: list[Line], new: list[Line], key: Callable[[Line], str]
) -> tuple[list[Line], list[Line]]:
    def without(lines: list[Line], others: list[Line]) -> list[Line]:
        available = Counter(map(key, others))
        left = []
        for line in lines:
            available[key(line)] -= 1
            if available[key(line)] < 0:
                left.append(line)
        return left

    return without(old, new), without(new, old)
