"""Coordinates: a point is written as a box, and the kind of ring shows in an indicator."""

from pymarc import Field, Indicators

from gndconv.concordance import FieldSpec
from gndconv.mapping.handler import Workshop
from gndconv.mapping.jobs import Outgoing
from gndconv.mapping.plain import PlainField
from gndconv.mapping.values import Siblings
from gndconv.pica import Pair, PicaField

RING_POSITION = 2
RING_TYPES = ("0", "1")


class CoordinatesField(PlainField):
    def __init__(self, spec: FieldSpec, workshop: Workshop) -> None:
        super().__init__(spec, workshop)
        self.form_code = spec.code_with("form")
        self.opposites = {
            spec.code_with("west"): spec.code_with("east"),
            spec.code_with("north"): spec.code_with("south"),
        }

    def to_marc(self, field: PicaField, job: Outgoing) -> None:
        present = dict(field.subfields)
        box: list[Pair] = []
        for code, value in field.subfields:
            box.append((code, value))
            opposite = self.opposites.get(code)
            if opposite and opposite not in present:
                box.append((opposite, value))
        self.emit(self.tag, self.indicators(box), self.convert(box, job), job)

    def indicators(self, subfields: Siblings, base: Indicators | None = None) -> Indicators:
        both = super().indicators(subfields, base)
        ring = dict(subfields).get(self.form_code, "")[RING_POSITION : RING_POSITION + 1]
        return Indicators(both[0], ring) if ring in RING_TYPES else both

    def expected_indicators(self, marc: Field, pairs: Siblings) -> Indicators:
        return self.indicators(pairs)
