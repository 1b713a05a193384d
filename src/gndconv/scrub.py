"""Take out of a record what no format can hold, and say so. Mappers and writers rely on this."""

import re
from collections.abc import Sequence
from functools import lru_cache

from pymarc import Field, Record

from gndconv import marc
from gndconv.concordance import Concordance
from gndconv.errors import refusal
from gndconv.findings import Log
from gndconv.pica import CODES, NOWHERE, Pair, PicaField, PicaRecord, foreign_type, split_key
from gndconv.text import quote

# What XML forbids, which includes the delimiters of PICA+ and ISO 2709.
FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
BACKSLASH = "\\"  # pymarc's MARCMakerReader leaves it standing for a blank


def scrub_pica(record: PicaRecord, table: Concordance, log: Log) -> PicaRecord:
    """Return a clean copy. Title records keep their empty subfields, which mean something there."""
    keep_empty = foreign_type(record) is not None
    fields = []
    for field in record.fields:
        name = table.name_of(field.key)
        parts = split_key(field.key)
        if parts is None:
            raise refusal("bad-tag", f"{quote(field.key)} is no PICA+ tag", name, line=field.line)
        subfields = _scrub(field.subfields, CODES, keep_empty, name, field.line, log)
        if subfields:
            fields.append(PicaField(parts[0], subfields, parts[1], field.line))
    _require(fields)
    return PicaRecord(fields, record.origin)


def scrub_marc(record: Record, log: Log) -> marc.MarcRecord:
    leader = str(record.leader).replace(BACKSLASH, " ")
    check_leader(leader)
    fields: list[Field] = []
    for field in record.fields:
        tag = field.tag
        if not (marc.CONTROL_TAG if field.control_field else marc.DATA_TAG).fullmatch(tag):
            kind = "control" if field.control_field else "data"
            raise refusal("bad-tag", f"{quote(tag)} is no tag of a MARC {kind} field", tag, tag)
        if field.control_field:
            if data := _text(field.data or "", "the field", tag, None, log):
                data = data.replace(BACKSLASH, " ") if tag == "008" else data
                fields.append(marc.control_field(tag, data))
            else:
                log.add("warning", "empty-field", "an empty field is dropped", tag)
            continue
        both = "".join(map(str, field.indicators or ())).replace(BACKSLASH, " ")
        if not marc.INDICATORS.fullmatch(both) or len(field.indicator1) != 1:
            raise refusal("bad-indicator", f"{quote(both)} are not two indicators", tag, both)
        if subfields := _scrub(field.subfields, marc.CODES, False, tag, None, log):
            fields.append(marc.data_field(tag, marc.indicators(both), subfields))
    _require(fields)
    return marc.record(leader, fields, getattr(record, "origin", NOWHERE))


def is_plain_marc(record: Record) -> bool:
    """Whether a record whose text has no forbidden character needs no scrubbing."""
    for field in record.fields:
        if not _is_plain_head(field.tag, field._indicators) or not (field.subfields or field.data):
            return False
        for code, value in field.subfields:
            if not value or code not in marc.CODES:
                return False
    return marc.LEADER.fullmatch(str(record.leader)) is not None


@lru_cache(maxsize=4096)
def _is_plain_head(tag: str, both: Pair | None) -> bool:
    if both is None:
        return bool(marc.CONTROL_TAG.fullmatch(tag))
    return bool(marc.DATA_TAG.fullmatch(tag) and marc.INDICATORS.fullmatch("".join(both)))


def check_leader(leader: str) -> None:
    if not marc.LEADER.fullmatch(leader):
        problem = f"has {len(leader)} characters, not 24" if len(leader) != 24 else "is malformed"
        if leader[6:7] == " ":
            problem = "has no type of record; for an authority record, set Leader/06 to 'z'"
        raise refusal("bad-leader", f"the leader {quote(leader)} {problem}", "LDR", leader)


def _require(fields: Sequence[object]) -> None:
    if not fields:
        raise refusal("empty-record", "the record has no field with content")


def _scrub(
    subfields: Sequence[Pair],
    codes: frozenset[str],
    keep_empty: bool,
    name: str,
    line: int | None,
    log: Log,
) -> list[Pair]:
    kept = []
    for code, value in subfields:
        if code not in codes:
            problem = f"{quote(str(code))} is no subfield code" if code else "it has no code"
            message = f"the subfield {quote(f'${code}{value}')} is dropped: {problem}"
            log.add("warning", "impossible-code", message, name, f"{code}{value}", line)
            continue
        value = _text("" if value is None else value, f"${code}", name, line, log)
        if value or keep_empty:
            kept.append((code, value))
        else:
            log.add("warning", "empty-subfield", f"the empty ${code} is dropped", name, None, line)
    if not subfields:
        log.add("warning", "empty-field", "an empty field is dropped", name, None, line)
    return kept


def _text(value: object, part: str, name: str, line: int | None, log: Log) -> str:
    if not isinstance(value, str):
        remedy = "; let pymarc read with to_unicode=True" if isinstance(value, bytes) else ""
        raise refusal("bad-value", f"{part} holds {type(value).__name__}, not text{remedy}", name)
    if found := FORBIDDEN.findall(value):
        characters = ", ".join(f"U+{ord(each):04X}" for each in dict.fromkeys(found))
        message = f"{characters} is dropped from {part}: it is a delimiter, or XML forbids it"
        log.add("warning", "forbidden-character", message, name, value, line)
        return FORBIDDEN.sub("", value)
    return value
