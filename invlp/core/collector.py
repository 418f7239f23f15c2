"""Python's garbage collector, while many experiments are read."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

RARE_COLLECTION = 200_000  # new objects between two runs of the garbage collector


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """Each row leaves dozens of objects, which the garbage collector would scan again and again."""
    before = gc.get_threshold()
    if raised := 0 < before[0] < RARE_COLLECTION:
        gc.set_threshold(RARE_COLLECTION, *before[1:])
    try:
        yield
    finally:
        if raised:
            gc.set_threshold(*before)
