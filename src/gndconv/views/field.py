"""What the tables say about one field: for `explain`, the page and the field reference."""

from typing import NamedTuple

from gndconv.concordance import FieldSpec, Row
from gndconv.concordance.model import ANY_CODE, OFF
from gndconv.validation.rules import Rule, rules

COLUMNS = ("PICA3", "PICA+", "Repeat", "Content", "MARC 21", "Rule")
_MARKERS = {"...": "(unmarked)", "...;": "(unmarked) ;", "!!...": "(after the link)"}
_MARKERS |= {"...:_": "...: ", ",_...": ", ...", "_...": "(after a blank)"}


class Subfield(NamedTuple):
    """One row under `COLUMNS`."""

    pica3: str
    plus: str
    repeat: str
    content: str
    marc: str
    rule: str


def summary(spec: FieldSpec) -> str:
    marc = f"MARC {', '.join(spec.marc_tags)}" if spec.exchanged else "not exchanged"
    parts = [f"PICA3 {spec.pica3}" if spec.pica3 else "no PICA3 tag", f"PICA+ {spec.key}", marc]
    parts.append("repeatable" if spec.repeatable else "not repeatable")
    return ", ".join(parts) + (f"; rule {spec.rule}" if spec.rule else "")


def rows(spec: FieldSpec) -> list[Subfield]:
    """The subfields, then what MARC adds. A dagger marks what no real record confirms."""
    return [_subfield(row, spec) for row in (*spec.rows, *spec.constants)]


def has_unconfirmed(spec: FieldSpec) -> bool:
    return any(map(_is_unconfirmed, (*spec.rows, *spec.constants)))


def _is_unconfirmed(row: Row) -> bool:
    return row.has_place and row.basis != "records"


def _subfield(row: Row, spec: FieldSpec) -> Subfield:
    return Subfield(
        pica3=_marker(row),
        plus="any other" if row.code == ANY_CODE else row.code and f"${row.code}",
        repeat=row.repeat,
        content=row.label,
        marc=_target(row, spec) + (" †" if _is_unconfirmed(row) else ""),
        rule=", ".join(filter(None, (row.rule, row.when and f"if {row.when}", row.codes))),
    )


def _marker(row: Row) -> str:
    if row.code in ("", ANY_CODE):
        return ""
    if row.marker in ("", "$...", "%%"):
        return f"${row.code}" + (" ... %%" if row.marker == "%%" else "")
    return _MARKERS.get(row.marker, row.marker)


def _target(row: Row, spec: FieldSpec) -> str:
    if not spec.exchanged or row.subfield == OFF:
        return "not exchanged"
    if not row.has_place:
        return "no place in this profile"
    tag, text = row.marc or spec.marc, row.subfield.replace("{}", "...")
    if text[0] == "/":
        return tag + text
    return f"{tag} {row.ind or spec.head.ind or '##'} {text}"


def rules_for(spec: FieldSpec) -> list[Rule]:
    """The rules that name the field, or one of its subfields."""
    return [rule for rule in rules() if rule.fields != "*" and rule.code_in(spec) is not None]
