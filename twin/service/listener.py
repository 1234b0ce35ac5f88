"""The page's socket. It is opened first, so that a port in use is reported at once."""

import contextlib
import os
import socket
from collections.abc import Iterator

from twin.errors import InputError


@contextlib.contextmanager
def listening(port: int) -> Iterator[socket.socket]:
    """On loopback only: the page has no login."""
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise InputError(
            f"Port {port} cannot be used: {os.strerror(error.errno or 0)}. Choose another with --port."
        ) from None
    with listener:
        yield listener
