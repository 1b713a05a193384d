"""Run the application with waitress, which needs no compiler and runs on Windows too."""

import logging
import socket

from waitress.server import create_server

from gndconv.concordance import profiles
from gndconv.findings.errors import UsageError, reason_for
from gndconv.web.app import create_app
from gndconv.web.assets import SAMPLES
from gndconv.web.limits import MAX_RECEIVED
from gndconv.web.site import LOCALHOST, Site

IN_MEMORY = 1 << 30
"""Past this size, waitress would keep a request or an answer in a temporary file."""


class Server:
    """It listens from the start. Raises if the address, the table or the index cannot be used."""

    def __init__(self, site: Site, port: int) -> None:
        self.site = site
        with site.mapper(None):
            pass  # a fault in the table or the index shows now
        app = create_app(site)
        for profile in profiles():  # so that the first visitor finds tables and templates loaded
            app.test_client().post("/", data={"sample": SAMPLES[-1], "profile": profile})
        self._socket = _listen(site.host, port)
        self._server = create_server(
            app,
            sockets=[self._socket],
            ident="gndconv",
            max_request_body_size=MAX_RECEIVED,
            inbuf_overflow=IN_MEMORY,
            outbuf_overflow=IN_MEMORY,
        )
        # Requests queue up whenever someone types quickly, which is no cause for a warning.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)

    @property
    def url(self) -> str:
        host = LOCALHOST if self.site.host in ("0.0.0.0", "::") else self.site.host
        port = self._socket.getsockname()[1]
        return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"

    def run(self) -> None:
        """Answer requests until Ctrl-C or SIGTERM."""
        self._server.run()


def _listen(host: str, port: int) -> socket.socket:
    if not host:
        raise UsageError("--host is empty; for every address of this computer, give 0.0.0.0")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        reason = reason_for(error).partition(" (while")[0]  # the rest repeats the address
        raise UsageError(
            f"cannot listen on {host}, port {port}: {reason}; try another --port or --host"
        ) from None
