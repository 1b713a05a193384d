"""The PICA+ side of a concordance as an Avram schema, for picadata and QA Catalogue."""

from gndconv.concordance import Concordance, FieldSpec, Row, codes
from gndconv.concordance.model import ANY_CODE
from gndconv.records.pica import CODES
from gndconv.validation.rules import rules

Json = dict[str, object]
_ESCAPES = {"...": "", "...;": "", "!!...": "", "%%": None, "$...": None, "": None}


def schema(table: Concordance) -> Json:
    return {
        "$schema": "https://format.gbv.de/schema/avram/schema.json",
        "title": f"GND in PICA+, gndconv profile {table.profile}",
        "description": "Tags, codes and labels: Deutsche Nationalbibliothek",
        "family": "pica",
        "language": "de",
        "fields": {key: _field(table.fields[key], table) for key in sorted(table.fields)},
    }


def _field(spec: FieldSpec, table: Concordance) -> Json:
    subfields = {
        code: _subfield(rows, spec) for code, rows in spec.by_code.items() if code != ANY_CODE
    }
    for code, label in _expansion(spec, table).items():
        added: Json = {"code": code, "label": label, "pica3": "", "repeatable": True}
        subfields[code] = {**subfields.get(code, added), "repeatable": True}
    for code in sorted(CODES) if ANY_CODE in spec.by_code else ():
        subfields.setdefault(code, _subfield([spec.by_code[ANY_CODE][0]._replace(code=code)], spec))
    field: Json = {
        "tag": spec.tag,
        "occurrence": spec.occurrence,
        "label": spec.label,
        "pica3": spec.pica3,
        "repeatable": spec.repeatable,
        "required": _is_required(spec),
        "subfields": subfields,
    }
    return {name: value for name, value in field.items() if value != ""}


def _is_required(spec: FieldSpec) -> bool:
    """Required of every record, deletions and redirects aside."""
    return any(
        rule.check == "required"
        and rule.fields == spec.pica3
        and all(term.startswith("change!=") for term in rule.when.split())
        for rule in rules()
    )


def _subfield(rows: list[Row], spec: FieldSpec) -> Json:
    row = rows[0]
    marker = _ESCAPES.get(row.marker, row.marker)
    subfield: Json = {
        "code": row.code,
        "label": row.label,
        "pica3": f"${row.code}" if marker is None else marker,
        "repeatable": spec.allows(row.code, 2, after_title=1),
    }
    # The lists of a value with several parts, such as the record type, are not the value's.
    if row.codes and len(rows) == 1 and not row.leads:
        listed = codes.code_list(row.codes).items()
        subfield["codes"] = {
            code: {"label": it["label"]} for code, it in listed if code != ANY_CODE
        }
    for rule in rules():
        if rule.check == "pattern" and rule.severity == "error" and rule.code_in(spec) == row.code:
            subfield["pattern"] = f"^(?:{rule.argument})$"
    return subfield


def _expansion(spec: FieldSpec, table: Concordance) -> dict[str, str]:
    """The subfields that a dump adds to a link. A work's come twice, its creator's first."""
    if not spec.expands:
        return {}
    labels = {code: it["label"] for code, it in codes.code_list("expansions").items() if it["dump"]}
    if spec.rule == "work" or spec.rule not in codes.kinds():
        for entry in codes.kinds().values():
            heading = table.fields[entry["heading"]]
            labels |= {code: heading.by_code[code][0].label for code in sorted(heading.name_codes)}
    return labels
