"""What a deleted header of OAI-PMH means to a copy of the GND, or to an index."""

import datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from gndconv.formats.input.framing import DeletedHeader

# Other servers' identifiers end in their own numbers, which may look like an IDN.
_DNB_IDENTIFIER = "oai:dnb.de"
_DNB_TIME_ZONE = "Europe/Berlin"


class Deletion(NamedTuple):
    """Its times compare with a record's time of change. They are empty if the header has none."""

    idn: str
    earliest: str
    latest: str
    """Later than `earliest` if the header gives only the day."""


def deletion_of(header: DeletedHeader) -> Deletion | None:
    """None for a header that is not DNB's."""
    if _DNB_IDENTIFIER not in header.identifier or not header.number:
        return None
    idn = header.number.upper()
    try:
        time = datetime.datetime.fromisoformat(header.datestamp)
        if time.tzinfo:  # a header has UTC, a record DNB's own time
            time = time.astimezone(ZoneInfo(_DNB_TIME_ZONE))
    except (ValueError, OverflowError):
        return Deletion(idn, "", "")
    earliest = f"{time:%Y%m%d %H:%M:%S}"
    return Deletion(
        idn, earliest, earliest if "T" in header.datestamp else f"{time:%Y%m%d} 23:59:59"
    )
