"""A record's numbers: the present GND number, the former ones, and check digits."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from gndconv.concordance import Concordance, FieldSpec
from gndconv.records.pica import PicaRecord

GND_PREFIX = "gnd"


class Number(NamedTuple):
    """A number in the GND, or in one of the files before it (`pnd`, `gkd`, `swd`, `dma`)."""

    prefix: str
    number: str

    def __str__(self) -> str:
        return f"{self.prefix}/{self.number}"


def gnd_number(record: PicaRecord, table: Concordance) -> str:
    """The present GND number, or an empty string."""
    numbers = _numbers(record, table, former=False)
    return next((number for prefix, number in numbers if prefix == GND_PREFIX), "")


def former_numbers(record: PicaRecord, table: Concordance) -> list[Number]:
    return list(_numbers(record, table, former=True))


def _numbers(record: PicaRecord, table: Concordance, former: bool) -> Iterator[Number]:
    for spec in number_fields(table):
        for field in record.get_fields(spec.key) if spec.repeatable == former else ():
            if number := field.get(spec.code_with("prefixed-number")):
                prefix = field.get(spec.code_with("prefix")) or GND_PREFIX
                yield Number(prefix.lower(), number.upper())


@cache
def number_fields(table: Concordance) -> list[FieldSpec]:
    """The one that repeats holds the former numbers."""
    return [spec for spec in table.fields.values() if spec.code_with("prefix")]


def right_digit(digits: str, hyphenated: bool) -> str:
    """The check digit that belongs after these digits."""
    total = sum(weight * int(digit) for weight, digit in enumerate(reversed(digits), 2))
    return "0123456789X"[total % 11 if hyphenated else -total % 11]
