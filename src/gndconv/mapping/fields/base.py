"""The base of all rules for a field. By itself, it is a field that is not exchanged."""

from collections.abc import Callable, Iterator

from pymarc import Field

from gndconv.concordance import Concordance, FieldSpec
from gndconv.concordance.model import OFF
from gndconv.mapping.drafts import MarcDraft, PicaDraft
from gndconv.records.pica import Pair, PicaField

Reader = Callable[[Field, PicaDraft], bool]
"""Takes a MARC field into the draft, or declines it so that the next reader is asked."""


class FieldRule:
    """Maps one PICA+ field in both directions, by its rows. It keeps nothing of any record."""

    own_rules: tuple[str, ...] = ()
    """The names in the subfield rows' `rule` column that this class applies itself."""

    precedence = 1
    """Of the readers of one MARC tag, those with a lower number are asked first."""

    def __init__(self, spec: FieldSpec, table: Concordance) -> None:
        self.spec = spec
        self.table = table

    def to_marc(self, field: PicaField, draft: MarcDraft) -> None:
        """Add the MARC that this field gives to the draft."""

    def readers(self) -> Iterator[tuple[str, Reader]]:
        """The way back: the MARC tags that this field has in any layout, with their readers."""
        return iter(())

    def report_unplaced(self, pair: Pair, draft: MarcDraft) -> None:
        """Account for a subfield that the chosen layout does not write."""
        row = self.spec.row(*pair)
        if row is None:
            draft.leave_out("unknown-subfield", pair, "the concordance does not know this subfield")
        elif row.has_place:
            draft.leave_out("subfield-left-out", pair, "MARC has no room for it beside the others")
        elif row.subfield != OFF:
            reason = f"profile {self.table.profile} has no place for it"
            if keepers := self._profiles_that_keep(row.code):
                reason += f"; --profile {' or '.join(keepers)} keeps it"
            draft.leave_out("no-place", pair, reason)

    def _profiles_that_keep(self, code: str) -> list[str]:
        return [
            layout.profile
            for layout in self.table.layouts
            if any(row.has_place for row in layout.fields[self.spec.key].by_code.get(code, ()))
        ]


class Finishing(FieldRule):
    """A field whose way back has a last step."""

    def finish(self, draft: PicaDraft) -> None:
        """Called once all MARC fields are read."""
        raise NotImplementedError
