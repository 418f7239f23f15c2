"""How a long task learns that it should stop early."""

import select
import socket

_channel: socket.socket | None = None


def listen_on(channel: socket.socket) -> None:
    """While a task runs, the only message that can arrive here asks it to stop."""
    global _channel
    _channel = channel


def interrupted() -> bool:
    """For a task to poll."""
    return _channel is not None and bool(select.select([_channel], [], [], 0)[0])
