"""The coordinates of nodes, in which equal distances look equal."""

import math
from collections.abc import Mapping, Sequence

REGION = 20  # degrees; coordinates that span more are taken to be flat


def projected(nodes: Mapping[str, Sequence[float]]) -> dict[str, tuple[float, float]]:
    """What looks like longitudes shrinks with the cosine of the middle latitude."""
    if not nodes:
        return {}
    xs, ys = zip(*nodes.values(), strict=True)
    degrees = max(map(abs, xs)) <= 180 and max(map(abs, ys)) <= 85
    local = max(max(xs) - min(xs), max(ys) - min(ys)) < REGION
    shrink = math.cos(math.radians(max(ys) + min(ys)) / 2) if degrees and local else 1.0
    return {name: (x * shrink, y) for name, (x, y) in nodes.items()}
