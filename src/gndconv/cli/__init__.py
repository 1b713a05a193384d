"""The command line. Only `main` turns errors into messages and exit statuses."""

import os
import signal
import sys
from contextlib import suppress
from types import FrameType

from gndconv.cli.app import app
from gndconv.findings.errors import GndconvError, PipeClosed
from gndconv.findings.text import printable
from gndconv.pipeline.garbage import collecting_rarely

UNUSABLE = 2


@collecting_rarely()
def main() -> None:
    signal.signal(signal.SIGTERM, _terminate)
    if hasattr(sys.stdout, "reconfigure"):
        encoding = None if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        try:
            app(prog_name="gndconv")
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except (PipeClosed, BrokenPipeError):
        _leave(0)
    except KeyboardInterrupt:
        _leave(128 + signal.SIGINT)
    except MemoryError:
        _leave(UNUSABLE, "out of memory")
    except (GndconvError, OSError) as error:
        _leave(UNUSABLE, str(error))


def _terminate(number: int, frame: FrameType | None) -> None:
    """Unwind, so that temporary files and workers are removed."""
    sys.exit(128 + number)


def _leave(status: int, message: str = "") -> None:
    with suppress(OSError, ValueError, AttributeError):
        if message:
            print(f"gndconv: error: {printable(message)}", file=sys.stderr, flush=True)
        # Or Python would try once more to flush an output that has failed, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)
