"""The base of all field handlers: one per PICA+ field, compiled from its rows."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Protocol

from pymarc import Field

from gndconv.concordance import Concordance, FieldSpec, Row
from gndconv.concordance.model import OFF
from gndconv.mapping.jobs import Incoming, Outgoing
from gndconv.mapping.values import Copy
from gndconv.pica import Pair, PicaField

Reader = Callable[[Field, Incoming], bool]


class Workshop(Protocol):
    """What a handler may use while it is compiled."""

    table: Concordance

    @property
    def handlers(self) -> Mapping[str, "Handler"]: ...

    def rule(self, row: Row, spec: FieldSpec) -> Copy:
        """Compile the rule that a row names."""


class Handler:
    """Maps one field in both directions. This base is a field that is not exchanged."""

    own_rules: tuple[str, ...] = ()
    """Names of row rules that the handler applies itself."""

    def __init__(self, spec: FieldSpec, workshop: Workshop) -> None:
        self.spec = spec
        self.workshop = workshop

    @property
    def variants(self) -> list[FieldSpec]:
        """The field in every layout, the chosen one first: MARC input may be in any."""
        specs = (layout.fields.get(self.spec.key) for layout in self.workshop.table.layouts)
        return [spec for spec in specs if spec and spec.exchanged]

    def to_marc(self, field: PicaField, job: Outgoing) -> None:
        """Add the MARC that this field gives to the job."""

    def readers(self) -> Iterator[tuple[str, Reader]]:
        """Yield MARC tags, each with a function that takes such a field or declines it."""
        return iter(())

    def finish(self, job: Incoming) -> None:
        """Build a PICA+ field from parts, once all MARC fields are read."""

    def unplaced(self, pair: Pair, job: Outgoing) -> None:
        """Account for a subfield that the chosen layout does not write."""
        row = self.spec.row(*pair)
        if row is None:
            job.leave_out("unknown-subfield", pair, "the concordance does not know this subfield")
        elif row.has_place:
            job.leave_out("subfield-left-out", pair, "MARC has no room for it beside the others")
        elif row.subfield != OFF:
            reason = f"profile {job.table.profile} has no place for it"
            keepers = [
                layout.profile
                for layout in job.table.layouts
                if (spec := layout.fields.get(self.spec.key))
                and any(other.has_place for other in spec.by_code.get(pair[0], ()))
            ]
            if keepers:
                reason += f"; --profile {' or '.join(keepers)} keeps it"
            job.leave_out("no-place", pair, reason)

    def account_for(
        self,
        left: Sequence[Pair],
        pairs: Sequence[Pair],
        rules: Mapping[str, Sequence[Copy]],
        job: Incoming,
    ) -> None:
        """Report each MARC subfield that was not read, unless the way to MARC derives it again."""
        derived: list[Pair] = []
        muted, job.muted = job.muted, True
        for code, value in pairs:
            for rule in rules.get(code, ()):
                derived += rule.to_marc(value, pairs, job)
                if set(derived).issuperset(left):
                    job.muted = muted
                    return
        job.muted = muted
        derivable = {code for code, _ in derived}
        for found in left:
            # DNB's URIs moved from http to https without a change in meaning.
            if found in derived or (found[0], found[1].replace("http:", "https:", 1)) in derived:
                continue
            if found[0] in derivable:
                job.leave_out(found, "the way to MARC derives another value here")
            else:
                job.leave_out(found)
