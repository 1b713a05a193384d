"""What `gndconv convert` does once its arguments are known.

Setting typer up takes longer than converting a small file, so the everyday form of the command
is recognized here without it. Anything else, a mistake above all, goes to typer.
"""

import re
import sys
from typing import Any

from gndconv.cli import terminal
from gndconv.pipeline.conversion import STRICT, Settings, convert_files

Arguments = tuple[list[str], str | None, Settings, bool]
_NAMED_AS_SETTING = "profile concordance links isil encoding normalize report rejects limit jobs"
OPTIONS = {
    **{f"--{name}": name for name in _NAMED_AS_SETTING.split()},
    "--output": "output",
    "--from": "from_format",
    "--to": "to_format",
    "-o": "output",
    "-f": "from_format",
    "-t": "to_format",
    "-j": "jobs",
}
FLAGS = {"--strict": "strict", "--quiet": "quiet", "-q": "quiet"}


def run(names: list[str], output: str | None, settings: Settings, quiet: bool) -> int:
    target = terminal.output(output)
    records_on_screen = not isinstance(target, str) and sys.stdout.isatty()
    with terminal.Terminal(quiet, bar=not records_on_screen) as listener:
        summary, stop = convert_files(terminal.inputs(names), target, settings, listener)
    if stop and quiet and stop.finding.severity != "error":
        terminal.say(str(stop))
    listener.close(summary, "written")
    if stop:
        kept = f"; {target} is not written" if isinstance(target, str) else ""
        terminal.say(f"gndconv: stopped by --strict{kept}")
    return int(bool(stop or summary.count("error")))


def simple_arguments(arguments: list[str]) -> Arguments | None:
    """Read `convert` with inputs, `FLAGS` and `OPTIONS`. None for anything else."""
    if arguments[:1] != ["convert"] or any(sign in word for word in arguments for sign in "*?[~%"):
        return None  # on Windows, typer expands these
    names, flags = [], set()
    given: dict[str, Any] = {}
    words = iter(arguments[1:])
    for word in words:
        name, joined, value = word.partition("=") if word[:2] == "--" else (word, "", "")
        if name in OPTIONS and (value := value if joined else next(words, "")):
            given[OPTIONS[name]] = value
        elif word[:2] == "-j" and word[2:]:
            given["jobs"] = word[2:]
        elif word in FLAGS:
            flags.add(FLAGS[word])
        elif word == terminal.STANDARD or not word.startswith("-"):
            names.append(word)
        else:
            return None
    for name in given.keys() & {"jobs", "limit"}:
        if not re.fullmatch("[0-9]{1,9}", given[name]):
            return None
        given[name] = int(given[name])
    output = given.pop("output", None)
    settings = Settings(stop_at=STRICT if "strict" in flags else (), **given)
    return names, output, settings, "quiet" in flags
