import re
import subprocess
from contextlib import ExitStack

import pytest

from gndconv.web.app import create_app
from gndconv.web.site import Site

from support import COMMAND


@pytest.fixture
def client():
    return create_app(Site()).test_client()


@pytest.fixture(scope="module")
def serve():
    """Start the command on a free port. Return its process, with the page's address as `url`."""
    with ExitStack() as running:

        def start(*arguments, **options):
            command = [*COMMAND, "serve", "--port", "0", *map(str, arguments)]
            process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options)
            running.enter_context(process)
            running.callback(process.terminate)
            process.url = re.search(r"http://\S+", process.stdout.readline())[0]
            return process

        yield start
