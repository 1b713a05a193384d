"""Take out the blanks and direction marks that typing and pasting leave in a PICA3 line."""

import re
from functools import cache

from gndconv.findings.finding import Log
from gndconv.findings.text import quote
from gndconv.formats.pasted import DIRECTION_MARKS, GAPS, SPACES
from gndconv.formats.pica.pica3_line import SCRIPT_END, LineSyntax

GAP = re.compile(f"[{GAPS}]")
_ANY_GAP = re.compile(f"[{GAPS}]*+")
# Also an indicator before a mark, but not the blank after a tag.
_GAP_AT_MARK = re.compile(rf"\$(?:(?<=[{GAPS}#_\\]\$)(?<!\n[0-9]{{3}} \$)|.[{GAPS}])")
_ODD_GAP = re.compile(f"[{GAPS.removeprefix(' ')}]")
_DIRECTION_MARK = re.compile(f"[{DIRECTION_MARKS}]")
_COMMA = re.compile(f",[{DIRECTION_MARKS}]*+[{SPACES}][{DIRECTION_MARKS}]*+")
_INDICATORS = re.compile(r"[0-9#_\\](?:[0-9#_\\ ] +|[#_\\])\$a")
_BEFORE_SYNTAX = re.compile(f"[{GAPS}]++(?=[$!])")


def may_be_untidy(text: str) -> bool:
    """A quick test, for a line or a whole record, that spares most of them `tidied`."""
    may_have_odd_gap = "\t" in text or not text.isascii()
    return bool(_GAP_AT_MARK.search(text) or (may_have_odd_gap and _ODD_GAP.search(text)))


def is_shown_marc(content: str) -> bool:
    """Whether two indicators lead the line, as where a catalogue shows MARC."""
    return _INDICATORS.match(content) is not None


def tidied(content: str, syntax: LineSyntax, stored: bool, line: int | None, log: Log) -> str:
    """`stored` says that the record comes from the database, where a value may end in a blank."""
    if not may_be_untidy(content):
        return content
    tidy = _trimmed(content, syntax, stored)
    if syntax.forename:
        tidy = _with_plain_comma(tidy)
    if tidy != content:
        has_lost_mark = len(_DIRECTION_MARK.findall(tidy)) < len(_DIRECTION_MARK.findall(content))
        cause = "a direction mark is" if has_lost_mark else "blanks are"
        message = f"{quote(content)} is read as {quote(tidy)}: {cause} taken for layout"
        log.add("warning", "spacing-mended", message, syntax.spec.name, content, line)
    return tidy


def _trimmed(content: str, syntax: LineSyntax, stored: bool) -> str:
    """Trim each value. In a stored record, only where a code has a gap on both sides."""
    if leading := _BEFORE_SYNTAX.match(content):
        content = content[leading.end() :]
    pieces: list[str] = []
    start = 0
    for mark in _marks(syntax).finditer(content):
        if mark[0] == "$$" or mark.start() < start:
            continue
        before, after = _gap_start(content, start, mark.start()), _gap_end(content, mark.end())
        if not stored or (before < mark.start() and after > mark.end()):
            pieces += content[start:before], mark[0]
            start = after
        if mark[0] == f"${syntax.rest}":
            break
    content = "".join([*pieces, content[start:]])
    if stored:
        return content
    return content[_gap_end(content, 0) : _gap_start(content, 0, len(content))]


@cache
def _marks(syntax: LineSyntax) -> re.Pattern[str]:
    script_end = f"|{SCRIPT_END}" if syntax.script else ""
    return re.compile(rf"\$[${''.join(sorted(syntax.codes))}]{script_end}")


def _gap_end(content: str, at: int) -> int:
    gap = _ANY_GAP.match(content, at)
    return gap.end() if gap else at


def _gap_start(content: str, start: int, end: int) -> int:
    while end > start and GAP.match(content, end - 1):
        end -= 1
    return end


def _with_plain_comma(content: str) -> str:
    """A name splits at its first comma and blank, whatever kind of blank that is."""
    script, sign, rest = content.rpartition(SCRIPT_END)
    comma = _COMMA.search(rest.partition("$")[0])
    if not comma or rest.startswith("!"):
        return content
    return f"{script}{sign}{rest[: comma.start()]}, {rest[comma.end() :]}"
