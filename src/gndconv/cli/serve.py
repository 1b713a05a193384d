from importlib.util import find_spec
from typing import Annotated

from gndconv.cli import options, terminal
from gndconv.findings.errors import UsageError

DEFAULT_PORT = 8765
LOOPBACK = "127.0.0.1"


def command(
    port: Annotated[
        int,
        options.option(
            "--port N", f"The default is {DEFAULT_PORT}; 0 takes any free one.", min=0, max=65535
        ),
    ] = DEFAULT_PORT,
    host: Annotated[
        str, options.option("--host ADDRESS", "Where to listen; without it, on this computer only.")
    ] = LOOPBACK,
    allow_host: Annotated[
        list[str] | None,
        options.option("--allow-host NAME", "A further name by which browsers reach the server."),
    ] = None,
    no_browser: Annotated[bool, options.option("--no-browser", "Do not open the page.")] = False,
    concordance: options.OwnRows = None,
    links: options.Links = None,
) -> None:
    """Open a page on which records are pasted, checked and converted."""
    if not (find_spec("flask") and find_spec("waitress")):
        raise UsageError('the page needs an extra; install it with: pip install "gndconv[web]"')
    # Imported here, so that the other commands neither need nor wait for them.
    import threading
    import webbrowser

    from gndconv.web.server import Server
    from gndconv.web.site import Site

    server = Server(Site(host, tuple(allow_host or ()), concordance, links), port)
    print(f"gndconv: the page is at {server.url} (Ctrl-C stops it)", flush=True)
    if not server.site.is_private:
        terminal.say("gndconv: everyone who can reach this address may use the page")
    if not no_browser:
        # A browser in the terminal would not return before it is closed.
        threading.Thread(target=webbrowser.open, args=[server.url], daemon=True).start()
    server.run()
