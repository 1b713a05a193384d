"""The page's own texts. `texts.tsv` has each in English and German, side by side."""

from functools import cache
from pathlib import Path

from gndconv.pipeline.reports.html import number

LANGUAGES = ("en", "de")
"""In the order of the table's columns. The first is for browsers that ask for neither."""


@cache
def table() -> dict[str, dict[str, str]]:
    """By key and language."""
    lines = Path(__file__).with_name("texts.tsv").read_text(encoding="utf-8").splitlines()
    rows = [line.split("\t") for line in lines[1:] if line and not line.startswith("#")]
    return {key: dict(zip(LANGUAGES, texts, strict=True)) for key, *texts in rows}


class Texts:
    def __init__(self, language: str) -> None:
        self.language = language

    def __call__(self, key: str, **values: int | str) -> str:
        """A text with `|` has a form for a `count` of one, and a form for any other."""
        forms = table()[key][self.language].split("|")
        form = forms[0] if values.get("count") == 1 else forms[-1]
        for name, value in values.items():
            shown = number(value, self.language) if isinstance(value, int) else value
            form = form.replace(f"{{{name}}}", shown)
        return form

    def __contains__(self, key: str) -> bool:
        return key in table()

    def term(self, group: str, name: str) -> str:
        """What the page calls a format, a code list or a phrase of the views; else its name."""
        key = f"{group}.{name}"
        return self(key) if key in self else name
