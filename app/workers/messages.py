"""What passes between a worker and its parent. Each message is its length and a pickle.

The parent sends a task with its arguments, and gets a `Reply`.
"""

import pickle
import struct
from dataclasses import dataclass
from typing import Any

from invlp.errors import InvlpError

HEADER = struct.Struct("!Q")
# Asks the running task to stop early.
INTERRUPT = HEADER.pack(0)


@dataclass(frozen=True)
class Reply:
    value: Any
    error: InvlpError | None
    trace: str | None
    peak_mb: float


def framed(message: object) -> bytes:
    body = pickle.dumps(message, protocol=5)
    return HEADER.pack(len(body)) + body
