"""What passes between a worker and its parent. Each message is its length and a pickle."""

import pickle
import struct
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from invlp.errors import InvlpError

# A parent sends a list of these. Each gets a `Reply`, whose value is one more argument of the next.
# An error ends the list.
Call = tuple[Callable[..., Any], tuple[Any, ...]]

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
