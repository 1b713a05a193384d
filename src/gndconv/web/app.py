"""The application, put together, and what holds for every request and answer."""

import io
from typing import IO

from flask import Flask, Request, Response, request
from werkzeug.exceptions import BadRequest

from gndconv.web import api, page
from gndconv.web.limits import MAX_REQUEST
from gndconv.web.site import Site, current_site

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
HEADERS = {
    "Content-Security-Policy": POLICY,
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


class InMemoryRequest(Request):
    def _get_file_stream(self, *sizes_and_names: object, **more: object) -> IO[bytes]:
        """Werkzeug's documented hook for uploads, which it would keep in temporary files."""
        return io.BytesIO()


def create_app(site: Site) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.request_class = InMemoryRequest
    app.config.update(SITE=site, MAX_CONTENT_LENGTH=MAX_REQUEST, MAX_FORM_MEMORY_SIZE=MAX_REQUEST)
    app.before_request(_check_host)
    app.after_request(_add_headers)
    app.register_blueprint(page.routes)
    app.register_blueprint(api.routes)
    return app


def _check_host() -> None:
    if not current_site().answers_to(request.headers.get("Host", "")):
        raise BadRequest("the server does not answer to this name; see --allow-host")


def _add_headers(response: Response) -> Response:
    response.headers.update(HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")
    return response
