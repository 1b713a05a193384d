"""What is known of a link's target."""

from functools import lru_cache
from typing import NamedTuple

from gndconv.concordance import codes
from gndconv.facts import AUTHORITY_MARK
from gndconv.pica import Pair

LINK = "9"
TEXT = "8"
NUMBER_PREFIX = "gnd"
OMITTED = "..."
MAIN, PERSONAL, FORENAME = (
    next(code for code, entry in codes.code_list("expansions").items() if entry["text"] == role)
    for role in ("main", "personal", "forename")
)


class Period(NamedTuple):
    """The four ways in which PICA gives a time."""

    start: str = ""
    end: str = ""
    point: str = ""
    about: str = ""


NO_PERIOD = Period()


class Link:
    """What is known of a link's target. `name` holds subfields as in the target's heading."""

    __slots__ = (
        "creator",
        "dates",
        "described",
        "entity",
        "guessed",
        "idn",
        "name",
        "number",
        "type",
    )

    def __init__(self, idn: str = "") -> None:
        self.idn = idn
        self.number = self.type = self.entity = ""
        self.dates = NO_PERIOD
        self.name: list[Pair] = []
        self.creator: Link | None = None
        self.guessed = False
        self.described = False

    @property
    def kind(self) -> str:
        """The kind of name (`person`, `body` and so on), if the target's type is known."""
        return kind_of(self.type)


@lru_cache(maxsize=256)
def kind_of(record_type: str) -> str:
    entry = codes.code_list("types").get(record_type[1:2])
    return entry["kind"] if entry else ""


def main_entity(entities: list[str]) -> str:
    """A link has room for one entity code; the one that shows in an indicator matters most."""
    listed = codes.code_list("entities")
    return next((code for code in entities if listed.get(code, {}).get("ind1")), entities[0])


def type_of(kind: str) -> str:
    return AUTHORITY_MARK + codes.kinds()[kind]["code"]
