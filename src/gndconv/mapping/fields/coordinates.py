"""Coordinates (034): a point is written as a box, and the kind of ring shows in an indicator."""

from pymarc import Indicators

from gndconv.concordance import Concordance, FieldSpec
from gndconv.mapping.drafts import MarcDraft
from gndconv.mapping.fields.single import SingleField
from gndconv.mapping.subfields.base import Siblings
from gndconv.records.pica import Pair, PicaField

RING_POSITION = 2
RING_TYPES = ("0", "1")


class CoordinatesField(SingleField):
    def __init__(self, spec: FieldSpec, table: Concordance) -> None:
        super().__init__(spec, table)
        self.opposites = {
            spec.code_with("west"): spec.code_with("east"),
            spec.code_with("north"): spec.code_with("south"),
        }

    def to_marc(self, field: PicaField, draft: MarcDraft) -> None:
        box: list[Pair] = []
        for code, value in field.subfields:
            box.append((code, value))
            if code in self.opposites and field.get(self.opposites[code]) is None:
                box.append((self.opposites[code], value))
        super().to_marc(PicaField(field.tag, box), draft)

    def indicators(self, pairs: Siblings) -> Indicators:
        indicators = super().indicators(pairs)
        form = dict(pairs).get(self.spec.code_with("form"), "")
        ring = form[RING_POSITION : RING_POSITION + 1]
        return indicators._replace(second=ring) if ring in RING_TYPES else indicators
