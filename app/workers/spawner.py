"""Where workers come from, and whether they can be had at present.

The forkserver of `multiprocessing` would import from the working folder, and is reached through
a file in the temporary folder, which others clean. This one has its parent's path and no file.
"""

import logging
import os
import socket
import subprocess
import sys
import threading
import time
from multiprocessing import reduction

from app.errors import BadSetup, NoWorker

log = logging.getLogger("invlp.workers")

_COMMAND = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from app.workers.forker import main; main(int(sys.argv[1]))"
)
_ONE_THREAD = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_FIRST_PAUSE, _LONGEST_PAUSE = 0.5, 30.0


class Spawner:
    """`healthy` says that the last worker to be started became ready."""

    def __init__(self) -> None:
        self.healthy, self._capped = False, True
        self._lock = threading.RLock()
        self._forker: tuple[subprocess.Popen[bytes], socket.socket] | None = None
        self._pause = self._resume_at = 0.0

    def warm_up(self) -> None:
        """Call this before importing much, and the two sets of imports run side by side."""
        if not hasattr(os, "fork"):
            raise BadSetup("the service does not run on Windows itself; use WSL or Docker")
        os.environ.update(dict.fromkeys(_ONE_THREAD, "1"))
        try:
            self._requests()
        except OSError as error:
            self.failed(str(error))

    def fork(self, channel: socket.socket, lifeline: socket.socket) -> None:
        """Ask for a worker at these ends. Its caller reports whether it `succeeded` or `failed`."""
        with self._lock:
            if time.monotonic() < self._resume_at:
                raise NoWorker
            reduction.sendfds(self._requests(), [channel.fileno(), lifeline.fileno()])

    def succeeded(self, *, capped: bool) -> None:
        with self._lock:
            if self._capped and not capped:
                log.warning("this system does not cap a worker's memory")
            self._capped = capped
            if self._pause:
                log.info("workers start again")
            self.healthy, self._pause, self._resume_at = True, 0.0, 0.0

    def failed(self, cause: str, trace: str | None = None) -> None:
        """Pause, for longer each time, and then begin afresh: the fault may have been mended."""
        with self._lock:
            self.healthy = False
            if time.monotonic() < self._resume_at:
                return
            if (status := self._dismiss()) is not None:
                cause += f"; the process that forks workers ended with status {status}"
            self._pause = min(2 * self._pause or _FIRST_PAUSE, _LONGEST_PAUSE)
            self._resume_at = time.monotonic() + self._pause
            details = {"cause": cause, "exception": trace, "pause": self._pause}
            log.error("a worker could not start", extra=details)

    def _requests(self) -> socket.socket:
        with self._lock:
            if self._forker is None or self._forker[0].poll() is not None:
                self._dismiss()
                self._forker = _launch()
            return self._forker[1]

    def _dismiss(self) -> int | None:
        """Its workers live on. Returns its exit status if it had ended by itself."""
        if self._forker is None:
            return None
        (process, requests), self._forker = self._forker, None
        try:
            return process.wait(0.1)  # Its sockets close a moment before it can be waited for.
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
            return None
        finally:
            requests.close()


def _launch() -> tuple[subprocess.Popen[bytes], socket.socket]:
    ours, theirs = socket.socketpair()
    with theirs:
        try:
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", _COMMAND, str(theirs.fileno()), *sys.path],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                # CBC prints whatever it is told.
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                # Or macOS ends a forked process that touches one of its frameworks.
                env=os.environ | {"OBJC_DISABLE_INITIALIZE_FORK_SAFETY": "YES"},
            )
        except OSError:
            ours.close()
            raise
    return process, ours


SPAWNER = Spawner()
