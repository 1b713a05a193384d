"""What the tables say about one field: for `explain` and for the field reference."""

from gndconv.concordance import Concordance, FieldSpec, Row, codes
from gndconv.concordance.model import ANY_CODE, OFF
from gndconv.findings.errors import UsageError
from gndconv.findings.text import quote
from gndconv.mapping.fields import field_rules
from gndconv.mapping.fields.works import WorkField
from gndconv.validation.rules import Rule, rules

COLUMNS = ("PICA3", "PICA+", "Repeat", "Content", "MARC 21", "Rule")
_MARKERS = {"...": "(unmarked)", "...;": "(unmarked) ;", "!!...": "(after the link)"}
_MARKERS |= {"...:_": "...: ", ",_...": ", ...", "_...": "(after a blank)"}


def find(table: Concordance, tag: str, is_marc: bool) -> tuple[list[FieldSpec], list[Row]]:
    """The fields that a tag names, and for MARC the rows of its positions."""
    wanted = tag.strip().upper().zfill(3)
    if is_marc:
        wanted = "LDR" if wanted in ("LEADER", "000") else wanted
        specs = [
            rule.spec
            for rule in field_rules(table).values()
            if wanted in rule.spec.marc_tags
            or (isinstance(rule, WorkField) and wanted in dict(rule.readers()))
        ]
        positions = [row for row in table.positions if row.marc == wanted]
    else:
        spec = table.by_pica3(wanted)
        specs = [it for it in table.fields.values() if it is spec or wanted in (it.key, it.tag)]
        positions = []
    if not specs and not positions:
        hint = (
            f"no field of profile {table.profile} gives it; try another --profile"
            if is_marc
            else "for MARC, add --marc"
        )
        raise UsageError(f"{quote(tag)} is not in the concordance; {hint}")
    return specs, positions


def summary(spec: FieldSpec) -> str:
    marc = f"MARC {', '.join(spec.marc_tags)}" if spec.exchanged else "not exchanged"
    parts = [f"PICA3 {spec.pica3}" if spec.pica3 else "no PICA3 tag", f"PICA+ {spec.key}", marc]
    parts.append("repeatable" if spec.repeatable else "not repeatable")
    return ", ".join(parts) + (f"; rule {spec.rule}" if spec.rule else "")


def rows(spec: FieldSpec) -> list[tuple[str, ...]]:
    """One tuple of `COLUMNS` for each subfield. A dagger marks what no real record confirms."""
    return [
        (
            _marker(row),
            "" if not row.code else "any other" if row.code == ANY_CODE else f"${row.code}",
            row.repeat,
            row.label,
            _target(row, spec) + (" †" if row.has_place and row.basis != "records" else ""),
            ", ".join(filter(None, (row.rule, row.when and f"if {row.when}", row.codes))),
        )
        for row in sorted((*spec.rows, *spec.constants), key=lambda row: not row.code)
    ]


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


def code_lists(spec: FieldSpec) -> dict[str, list[tuple[str, str]]]:
    return {
        row.codes: [(code, entry["label"]) for code, entry in codes.code_list(row.codes).items()]
        for row in spec.rows
        if row.codes
    }
