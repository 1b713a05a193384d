"""The differences between two versions of a record, as lines for people."""

from gndconv.concordance import Concordance
from gndconv.findings.finding import Origin
from gndconv.formats import FORMATS
from gndconv.gnd.description import name_of_record
from gndconv.gnd.facts import facts_of
from gndconv.jobs.diff.compare import Comparer
from gndconv.jobs.diff.permissions import Cataloguer, judge
from gndconv.jobs.diff.versions import Version


class Listing:
    def __init__(self, table: Concordance, formats: list[str], who: Cataloguer | None) -> None:
        all_plus = all(name != "pica3" and not FORMATS[name].is_marc for name in formats)
        self.compare = Comparer(table, untagged=all_plus)
        self.table = table
        self.who = who

    def __call__(self, old: Version | None, new: Version | None) -> tuple[str, list[str]]:
        """Return the state of the record, and the lines to print."""
        if old and new:
            changes = self.compare(old, new)
            if not changes:
                return "equal", []
            lines = [self._heading("changed", old, new)]
            facts = facts_of(old.record, self.table)
            for change in changes:
                lines += [f"- {line.text}" for line in change.removed]
                lines += [f"+ {line.text}" for line in change.added]
                if self.who:
                    verdict = judge(change, facts, self.who)
                    lines.append(f"  {change.tag.rstrip('?')} {verdict.outcome}: {verdict.reason}")
            return "changed", [*lines, ""]
        only = old or new
        assert only
        state, sign = ("removed", "-") if old else ("added", "+")
        lines = [f"{sign} {line.text}" for line in self.compare.lines(only.record)]
        if self.who:
            lines.append("  not covered: the field guides speak of changes to existing records")
        return state, [self._heading(state, only), *lines, ""]

    def _heading(self, state: str, *versions: Version) -> str:
        """As a hunk of a patch names its function, this names the record's heading."""
        last = versions[-1]
        number = (
            f"IDN {last.idn}" if last.idn else f"GND {last.number}" if last.number else "record"
        )
        places = ", ".join(_place(version.origin) for version in versions)
        names = (name_of_record(version.record, self.table) for version in reversed(versions))
        return f"@@ {number} {state} ({places}) {next(filter(None, names), '')}".rstrip()


def _place(origin: Origin) -> str:
    return f"{origin.file}:{origin.line}" if origin.line else f"{origin.file} #{origin.record}"
