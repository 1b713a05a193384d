"""The character sets of libraries that Python has no codec for, and MARCMaker's mnemonics."""

import re

from gndconv.formats.charsets import iso5426, marc8

DECODERS = {marc8.NAME: marc8.decode, iso5426.NAME: iso5426.decode}
_NAMES = {"marc8": marc8.NAME, "ansel": marc8.NAME, "iso5426": iso5426.NAME}


def name_of(spelling: str) -> str | None:
    """The key of `DECODERS` that a user means, if any."""
    return _NAMES.get(re.sub("[-_ ]", "", spelling.lower()))
