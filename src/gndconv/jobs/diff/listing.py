"""The differences between two versions of a record, as lines for people."""

from gndconv.concordance import Concordance
from gndconv.formats import FORMATS
from gndconv.gnd.facts import facts_of
from gndconv.jobs.diff.compare import Comparer
from gndconv.jobs.diff.permissions import Cataloguer, judge
from gndconv.jobs.diff.versions import Version


class Listing:
    STATES = ("equal", "changed", "added", "removed")

    def __init__(self, table: Concordance, formats: list[str], who: Cataloguer | None) -> None:
        all_plus = all(name != "pica3" and not FORMATS[name].is_marc for name in formats)
        self.compare = Comparer(table, untagged=all_plus)
        self.table = table
        self.who = who

    def __call__(self, old: Version | None, new: Version | None) -> tuple[str, list[str]]:
        """Return one of the `STATES`, and the lines to print."""
        if old and new:
            changes = self.compare(old, new)
            if not changes:
                return "equal", []
            lines = [_heading("changed", old, new)]
            facts = facts_of(old.record, self.table)
            for change in changes:
                lines += [f"- {line.text}" for line in change.removed]
                lines += [f"+ {line.text}" for line in change.added]
                if self.who:
                    lines.append(
                        "  {} {}: {}".format(
                            change.tag.rstrip("?"), *judge(change, facts, self.who)
                        )
                    )
            return "changed", [*lines, ""]
        only = old or new
        assert only
        state, sign = ("removed", "-") if old else ("added", "+")
        lines = [f"{sign} {line.text}" for line in self.compare.lines(only.record)]
        if self.who:
            lines.append("  not covered: the field guides speak of changes to existing records")
        return state, [_heading(state, only), *lines, ""]


def _heading(state: str, *versions: Version) -> str:
    last = versions[-1]
    name = f"IDN {last.idn}" if last.idn else f"GND {last.number}" if last.number else "record"
    places = (
        f"{it.origin.file}:{it.origin.line}"
        if it.origin.line
        else f"{it.origin.file} #{it.origin.record}"
        for it in versions
    )
    return f"@@ {name} {state} ({', '.join(places)})"
