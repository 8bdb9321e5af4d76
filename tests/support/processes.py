"""The real command, in processes of its own."""

import os
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass

from tests.support.visitor import Visitor

COMMAND = [sys.executable, "-m", "semcompliance"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(condition, seconds=120):
    """The condition's first true answer. The limit only ends a test that would otherwise hang."""
    deadline = time.monotonic() + seconds
    while not (answer := condition()):
        assert time.monotonic() < deadline, "The condition never held"
        time.sleep(0.05)
    return answer


def with_settings(environment):
    # Only the tests' own process needs this, for Playwright's sake, and a deployed site must not have it.
    inherited = {name: value for name, value in os.environ.items() if name != "DJANGO_ALLOW_ASYNC_UNSAFE"}
    return inherited | {name: str(value) for name, value in environment.items()}


def run(*arguments, cwd=None, program=COMMAND, **environment):
    words = [*program, *map(str, arguments)]
    return subprocess.run(words, env=with_settings(environment), cwd=cwd, capture_output=True, text=True, timeout=300)


@contextmanager
def started(*arguments, cwd=None, program=COMMAND, **environment):
    words = [*program, *map(str, arguments)]
    with subprocess.Popen(words, env=with_settings(environment), cwd=cwd, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


@dataclass
class Served:
    process: subprocess.Popen
    url: str
    password: str

    def signed_in(self, username="administrator", password=None):
        return Visitor(self.url, username, password or self.password)


@contextmanager
def serving(*arguments, **options):
    port = free_port()
    with started("serve", "--port", port, *arguments, **options) as process:
        printed = ""
        while "Ctrl+C" not in printed:
            line = process.stdout.readline()
            assert line, f"serve ended after printing: {printed}"
            printed += line
        password = re.search(r"Password: (\S+)", printed)
        yield Served(process, f"http://127.0.0.1:{port}", password and password[1])
