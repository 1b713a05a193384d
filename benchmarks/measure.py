"""Time whole processes, and note their peak memory."""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import mean
from typing import NamedTuple

Command = list[str | Path]


class Figure(NamedTuple):
    seconds: float
    mebibytes: float


def gndconv(*arguments: str | Path) -> Command:
    return [sys.executable, "-m", "gndconv", *arguments, "-q"]


def python(code: str, *arguments: str | Path) -> Command:
    return [sys.executable, "-c", code, *arguments]


def once(command: Command, output: Path | None = None) -> Figure:
    """The memory is that of the largest process. Windows does not tell it."""
    with open(output or os.devnull, "wb") as sink:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=sink)
        peak = float("nan")
        if hasattr(os, "wait4"):
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            peak = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
        if process.wait():
            sys.exit(f"failed: {' '.join(map(str, command))}")
        return Figure(time.perf_counter() - started, peak)


def average(commands: dict[str, Command], rounds: int, output: Path) -> dict[str, Figure]:
    """Take turns, so that busy spells on the machine hit all alike. Memory is the highest seen."""
    figures: dict[str, list[Figure]] = {name: [] for name in commands}
    for _ in range(rounds):
        for name, command in commands.items():
            figures[name].append(once(command, output))
    return {
        name: Figure(mean(it.seconds for it in each), max(it.mebibytes for it in each))
        for name, each in figures.items()
    }
