"""What the formats with one field a line share."""

import re

from gndconv.findings.finding import Log

BLANKS = " \t\xa0"
PADDING = BLANKS + "\r\n\ufeff\x0c\x1a\x00"
_LINE_END = re.compile("\r*\n|\r")


def split_lines(text: str) -> list[str]:
    """Split at LF, CRLF and CR only: U+0085, U+2028 and the PICA delimiters end no line."""
    return _LINE_END.split(text) if "\r" in text else text.split("\n")


def one_line(text: str, field: str, log: Log) -> str:
    """For formats in which a line end would end the field."""
    if "\n" not in text and "\r" not in text:
        return text
    message = "a line end inside a value is written as a blank"
    log.add("warning", "line-end-replaced", message, field, text)
    return _LINE_END.sub(" ", text)


def untrailed(line: str, field: str, log: Log) -> str:
    """For formats whose readers take blanks at the end of a line for padding."""
    line = one_line(line, field, log)
    if line[-1] in PADDING:
        message = "the blank at the end of the last value will not be read back"
        log.add("warning", "trailing-blank", message, field, line)
    return line
