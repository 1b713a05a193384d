"""What went wrong with a request, and the status that says so."""

from http import HTTPStatus
from typing import NamedTuple

from flask import current_app
from werkzeug.exceptions import RequestEntityTooLarge

from gndconv.findings.errors import GndconvError, InputError, InputTooLarge, UsageError
from gndconv.web.limits import MAX_INPUT


class Fault(NamedTuple):
    status: int
    name: str
    """For scripts, and the key of the page's text."""
    message: str = ""
    """In English."""


def fault_of(error: GndconvError | RequestEntityTooLarge) -> Fault:
    if isinstance(error, RequestEntityTooLarge | InputTooLarge):
        message = f"the input is larger than {MAX_INPUT:,} bytes, packed or unpacked"
        return Fault(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "too-large", message)
    if isinstance(error, InputError):
        return Fault(HTTPStatus.UNPROCESSABLE_ENTITY, "unreadable", str(error))
    if isinstance(error, UsageError):
        return Fault(HTTPStatus.BAD_REQUEST, "bad-request", str(error))
    # The message names a file of the server, so it is for whoever runs it.
    current_app.logger.error("%s", error)
    message = "the server cannot use its concordance or link index"
    return Fault(HTTPStatus.SERVICE_UNAVAILABLE, "unavailable", message)
