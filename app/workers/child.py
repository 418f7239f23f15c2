"""The life of a worker process: read a task, run it, send the reply."""

import fcntl
import gc
import os
import pickle
import resource
import signal
import socket
import struct
import sys
import threading
import traceback
from dataclasses import dataclass
from typing import Any

from threadpoolctl import threadpool_limits

from app.errors import WorkerLost
from app.tasks.interruption import listen_on
from invlp.errors import InvlpError
from invlp.limits import MIB
from invlp.model import blaming

# Each message is its length and a pickle. An empty one asks the running task to stop early.
HEADER = struct.Struct("!Q")


@dataclass(frozen=True)
class Reply:
    value: Any
    error: InvlpError | None
    trace: str | None
    peak_mb: float


def main(channel: socket.socket, lifeline: socket.socket, memory_mb: int, niceness: int) -> None:
    listen_on(channel)
    _die_with(lifeline)
    # A signal to the whole process group is for the parent, which ends its workers in good order.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    # CBC prints whatever it is told.
    silence = os.open(os.devnull, os.O_WRONLY)
    os.dup2(silence, 1)
    os.dup2(silence, 2)
    os.nice(niceness)
    threadpool_limits(1)
    # The collector would copy every page that is shared with the other workers.
    gc.freeze()
    _cap(resource.RLIMIT_DATA, memory_mb * MIB)
    _cap(resource.RLIMIT_CORE, 0)
    with channel.makefile("rb") as incoming:
        while header := incoming.read(HEADER.size):
            if size := HEADER.unpack(header)[0]:
                reply = pickle.dumps(_run(incoming.read(size), memory_mb), protocol=5)
                channel.sendall(HEADER.pack(len(reply)) + reply)


def _run(message: bytes, memory_mb: int) -> Reply:
    value, error, trace = None, None, None
    try:
        task, arguments = pickle.loads(message)
        with blaming():
            value = task(*arguments)
    except InvlpError as refusal:
        error = refusal
    except MemoryError:
        error = WorkerLost(
            f"the work needs more than a worker's {memory_mb:,} MB; send less, "
            "or raise INVLP_WORKER_MEMORY_MB",
            code="out_of_memory",
        )
    except Exception as failure:
        error = WorkerLost(f"the solver failed: {failure!r}"[:500], code="solver_failed")
        trace = traceback.format_exc()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Reply(value, error, trace, peak / (MIB if sys.platform == "darwin" else 1024))


def _cap(which: int, most: int) -> None:
    soft, hard = resource.getrlimit(which)
    if soft == resource.RLIM_INFINITY or most < soft:
        resource.setrlimit(which, (most, hard))


def _die_with(lifeline: socket.socket) -> None:
    """End this process when the other end closes, as it does however the parent dies."""
    if sys.platform == "linux":
        # The kernel sends the signal, so this works on a process that is stuck in native code.
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    else:

        def watch() -> None:
            lifeline.recv(1)
            os._exit(1)

        threading.Thread(target=watch, daemon=True).start()
