"""Make large inputs: by repeating a given file, or by generating linked records."""

import random
import subprocess
from collections.abc import Iterator
from pathlib import Path

from measure import gndconv


class Repeater:
    """Writes the records of a file again and again, in any format."""

    def __init__(self, source: Path, folder: Path) -> None:
        self.folder = folder
        plus = subprocess.run(gndconv("convert", source, "-t", "plus"), stdout=subprocess.PIPE)
        self.lines = plus.stdout.splitlines(keepends=True)
        if not self.lines:
            raise SystemExit(f"{source} has no records")

    def plus(self, count: int) -> Path:
        path = self.folder / f"{count}.plus"
        with path.open("wb") as file:
            file.writelines(self.lines[number % len(self.lines)] for number in range(count))
        return path

    def converted(self, count: int, format: str) -> Path:
        path = self.folder / f"{count}.{format}"
        subprocess.run(gndconv("convert", self.plus(count), "-t", format, "-o", path), check=True)
        return path

    def widened(self, fields: int) -> Path:
        """One record with this many variant names and relations more."""
        pair = b"041@ \x1faName %d\x1e041R \x1f9040651053\x1f8Ziel %d\x1f4obal\x1e"
        added = b"".join(pair % (number, number) for number in range(fields // 2))
        path = self.folder / f"wide-{fields}.plus"
        path.write_bytes(self.lines[0].rstrip() + added + b"\n")
        return path


def _idn(number: int) -> str:
    digits = str(100_000_000 + number)
    total = sum(weight * int(digit) for weight, digit in enumerate(reversed(digits), 2))
    return digits + "0123456789X"[-total % 11]


def _generated(count: int, targets: int) -> Iterator[str]:
    """Persons, with every tenth record a place. Each has two bare links to random records."""
    chance = random.Random(1)
    for at in range(count):
        number = at * 7919 % targets  # dumps are not sorted by IDN
        idn, place = _idn(number), _idn(chance.randrange(0, targets, 10))
        person = _idn(chance.randrange(0, targets, 10) + chance.randrange(1, 10))
        kind, entity, heading = "p", "piz", f"028A $dVorname$aName {number}"
        if number % 10 == 0:
            kind, entity, heading = "g", "gik", f"065A $aOrt {number}"
        fields = [
            *("001A $01250:01-07-88", "001B $01250:20-04-16$t18:33:51.000", f"002@ $0T{kind}1"),
            *(f"003@ $0{idn}", f"003U $ahttp://d-nb.info/gnd/{idn}", f"004B $a{entity}"),
            *(f"007K $agnd$0{idn}", f"007N $apnd$0{idn}$vzg", "008A $af$as", "008B $av", heading),
            *(heading.replace("A", "@", 1) + suffix for suffix in (" a", " b", " c")),
            *(f"028R $9{person}$4beza", "042B $aXA-DE", "047A/03 $eDE-101", "047A/03 $rDE-101"),
            *("050E $aQuelle", "060R $a1871$b1944$4datl", f"065R $9{place}$4ortw"),
        ]
        yield "\x1e".join(fields).replace("$", "\x1f") + "\x1e\n"


def generate(path: Path, count: int, targets: int) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(_generated(count, targets))
    return path
