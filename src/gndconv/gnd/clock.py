"""The present time, for records without a date and for reports."""

import datetime
import os

from gndconv.findings.errors import UsageError
from gndconv.findings.text import quote


def now() -> datetime.datetime:
    """`SOURCE_DATE_EPOCH` makes it reproducible."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    if not epoch:
        return datetime.datetime.now()
    try:
        return datetime.datetime.fromtimestamp(int(epoch), datetime.UTC)
    except (ValueError, OverflowError, OSError):
        raise UsageError(f"SOURCE_DATE_EPOCH is {quote(epoch)}, not a Unix time") from None
