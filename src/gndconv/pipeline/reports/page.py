"""The HTML report: one page that needs no other file, no script and no network.

It is made from the summary alone, so its size is bounded however many records there are.
"""

from html import escape
from pathlib import PurePath

from gndconv.findings.finding import SEVERITIES, Finding
from gndconv.findings.summary import Group, Summary
from gndconv.findings.text import counted, printable, shorten
from gndconv.pipeline.reports.listings import Report

MAX_SHOWN = 100
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1b1f24; background: #fff;
       max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
h1 { margin-bottom: .5rem; } h2 { margin-top: 2rem; } h3 { margin: 1.4rem 0 .3rem; font-size: 1em; }
dl { display: flex; flex-wrap: wrap; gap: .6rem; margin: 0; }
dl div { border: 1px solid #d0d7de; border-radius: 6px; padding: .5rem 1rem; min-width: 6rem; }
dt { color: #57606a; } dd { margin: 0; font-size: 1.6em; font-weight: 600; }
table { border-collapse: collapse; width: 100%; }
th, td { text-align: left; padding: .2rem .6rem .2rem 0; vertical-align: top; }
th { color: #57606a; font-weight: 500; border-bottom: 1px solid #d0d7de; }
.chart td { white-space: nowrap; vertical-align: middle; } .chart td:last-child { width: 45%; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.bar { height: 1em; min-width: 2px; print-color-adjust: exact; }
.error { background: #cf222e; } .warning { background: #d4a72c; } .info { background: #54aeff; }
.examples { table-layout: fixed; } .examples th:first-child { width: 28%; }
.examples td { overflow-wrap: anywhere; border-bottom: 1px solid #eaeef2; }
code { background: #f6f8fa; white-space: pre-wrap; } a { color: #0550ae; }
"""


class Page(Report):
    def close(self, title: str, summary: Summary) -> None:
        groups = summary.groups
        shown = groups[:MAX_SHOWN]
        parts = [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta http-equiv="Content-Security-Policy" '
            "content=\"default-src 'none'; style-src 'unsafe-inline'\">",
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{title} report</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
            f"<h1>{title} report</h1>",
            _totals(title, summary),
        ]
        if groups:
            parts += ["<h2>Findings by rule and field</h2>", _chart(shown)]
            if rest := groups[MAX_SHOWN:]:
                findings = counted(sum(group.count for group in rest), "finding")
                parts.append(f"<p>Not shown: {findings} of {counted(len(rest), 'other kind')}.</p>")
            parts += ["<h2>Examples</h2>", *map(_examples, range(len(shown)), shown)]
        else:
            parts.append("<p>There are no findings.</p>")
        self.file.write("\n".join([*parts, "</body>\n</html>\n"]).encode())
        super().close(title, summary)


def _text(value: str | None, limit: int = 300) -> str:
    return escape(printable(shorten(value or "", limit)))


def _totals(title: str, summary: Summary) -> str:
    passed = "Written" if title == "Conversion" else "Checked"
    totals = {"Records read": summary.read, passed: summary.written, "Refused": summary.refused}
    if summary.deleted:
        totals["Deleted"] = summary.deleted
    totals |= {f"{severity.title()}s": summary.count(severity) for severity in SEVERITIES}
    cells = (f"<div><dt>{name}</dt><dd>{count:,}</dd></div>" for name, count in totals.items())
    return f"<dl>{''.join(cells)}</dl>"


def _chart(groups: list[Group]) -> str:
    most = max(group.count for group in groups)
    rows = [
        f'<tr><td>{group.severity}</td><td><a href="#kind{number}">{_text(group.rule)}</a></td>'
        f'<td>{_text(group.field)}</td><td class="number">{group.count:,}</td>'
        f'<td><div class="bar {group.severity}" style="width:{group.count / most:.1%}">'
        "</div></td></tr>"
        for number, group in enumerate(groups)
    ]
    head = '<tr><th>Severity<th>Rule<th>Field<th class="number">Count<th></tr>'
    return "\n".join(['<table class="chart">', head, *rows, "</table>"])


def _examples(number: int, group: Group) -> str:
    field = f", field {_text(group.field)}" if group.field else ""
    heading = f"{_text(group.rule)}{field}: {counted(group.count, group.severity)}"
    return "\n".join(
        [
            f'<h3 id="kind{number}">{heading}</h3>',
            '<table class="examples"><tr><th>Where</th><th>What</th></tr>',
            *map(_example, group.examples),
            "</table>",
        ]
    )


def _example(finding: Finding) -> str:
    """The page goes to partners, so it names the file without its folder."""
    place = [PurePath(finding.file or "").name]
    for name, value in ("line", finding.line), ("record", finding.record), ("IDN", finding.idn):
        place += [f"{name} {value}"] if value else []
    value = f"<br><code>{_text(finding.value)}</code>" if finding.value else ""
    where = _text(", ".join(filter(None, place)))
    return f"<tr><td>{where}</td><td>{_text(finding.message)}{value}</td></tr>"
