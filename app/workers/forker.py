"""The spawner's own process: it imports the solvers once, and forks a worker for each request."""

import contextlib
import gc
import importlib
import os
import signal
import socket
import traceback
from multiprocessing import reduction

from app.workers.messages import framed

_PRELOADED = ("app.workers.child", "app.tasks.intake", "app.tasks.questions", "app.tasks.updates")


def main(descriptor: int) -> None:
    """A request is a worker's two sockets. The first message on one is its pid, or a traceback."""
    # A signal to the whole process group is for the parent, which ends its workers in good order.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    requests, failure = socket.socket(fileno=descriptor), _preload()
    signal.signal(signal.SIGCHLD, _reap)
    while True:
        try:
            descriptors = reduction.recvfds(requests, 2)
        except EOFError:
            return
        channel, lifeline = (socket.socket(fileno=each) for each in descriptors)
        with channel, lifeline:
            try:
                if failure is None and os.fork() == 0:
                    _become_worker(requests, channel, lifeline)
            except OSError:
                failure = traceback.format_exc()
            if failure is not None:
                with contextlib.suppress(OSError):
                    channel.sendall(framed(failure))


def _preload() -> str | None:
    """What went wrong, if anything."""
    try:
        for name in _PRELOADED:
            importlib.import_module(name)
    except BaseException:
        return traceback.format_exc()
    # The collector would copy every page that the workers share.
    gc.freeze()
    return None


def _become_worker(
    requests: socket.socket, channel: socket.socket, lifeline: socket.socket
) -> None:
    try:
        from app.workers import child

        requests.close()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        channel.sendall(framed(os.getpid()))
        child.main(channel, lifeline)
    finally:
        os._exit(1)


def _reap(*_: object) -> None:
    with contextlib.suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass
