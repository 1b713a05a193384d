"""What `gndconv convert` does once its arguments are known.

Setting typer up takes longer than converting a small file, so the everyday form of the command
is recognized here without it. Anything else, a mistake above all, goes to typer.
"""

import re
import sys

from gndconv.cli import terminal
from gndconv.pipeline.conversion import Settings, convert_files

Arguments = tuple[list[str], str | None, Settings, bool]
SIMPLE_OPTIONS = {"-o": "output", "-f": "from", "-t": "to", "--profile": "profile", "-j": "jobs"}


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
    """Read `convert` with inputs, `-q` and the `SIMPLE_OPTIONS`. None for anything else."""
    if arguments[:1] != ["convert"] or any(sign in word for word in arguments for sign in "*?[~%"):
        return None  # on Windows, typer expands these
    names, given, quiet = [], {}, False
    words = iter(arguments[1:])
    for word in words:
        if word in SIMPLE_OPTIONS and (value := next(words, None)):
            given[SIMPLE_OPTIONS[word]] = value
        elif word[:2] == "-j" and word[2:]:
            given["jobs"] = word[2:]
        elif word == "-q":
            quiet = True
        elif word == terminal.STANDARD or not word.startswith("-"):
            names.append(word)
        else:
            return None
    if not re.fullmatch("[0-9]{1,3}", jobs := given.get("jobs", "0")):
        return None
    settings = Settings(given.get("from"), given.get("to"), given.get("profile"), jobs=int(jobs))
    return names, given.get("output"), settings, quiet
