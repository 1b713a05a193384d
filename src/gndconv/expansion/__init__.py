"""Links and their expansions: the copy of the target's name that follows `$9`.

An expansion comes as subfields (DNB's dumps, GBV, K10plus), as PICA3 text in `$8` (WinIBW), or
not at all. `split_link` reads every form into a `Link`; `as_subfields` and `as_text` write the
dump's form and WinIBW's.
"""

from gndconv.expansion.link import (
    LINK,
    NO_PERIOD,
    NUMBER_PREFIX,
    OMITTED,
    TEXT,
    Link,
    Period,
    kind_of,
    main_entity,
    type_of,
)
from gndconv.expansion.subfields import as_subfields, describes_target, split_link
from gndconv.expansion.text import as_text, name_from_text

__all__ = [
    "LINK",
    "NO_PERIOD",
    "NUMBER_PREFIX",
    "OMITTED",
    "TEXT",
    "Link",
    "Period",
    "kind_of",
    "main_entity",
    "type_of",
    "as_subfields",
    "as_text",
    "describes_target",
    "name_from_text",
    "split_link",
]
