"""A model's `memory`: which of its experiments count."""

import re
from datetime import timedelta
from typing import Annotated, Literal

from pydantic import Field, PlainValidator

from invlp.schemas.common import LARGEST_ID

_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86_400, "w": 604_800}
_DURATION = rf"^([0-9]{{1,7}}(?:\.[0-9]{{1,6}})?) ?({'|'.join(_SECONDS)})$"


def duration(memory: int | str) -> timedelta | None:
    """None unless the memory is one."""
    found = re.fullmatch(_DURATION, memory) if isinstance(memory, str) else None
    return timedelta(seconds=float(found[1]) * _SECONDS[found[2]]) if found else None


def _checked(memory: object) -> int | str:
    if isinstance(memory, str) and re.fullmatch("[0-9]{1,10}", memory):  # from a flag or a form
        memory = int(memory)
    if isinstance(memory, float) and memory.is_integer():
        memory = int(memory)
    if type(memory) is int and 0 < memory <= LARGEST_ID:
        return memory
    if isinstance(memory, str) and (memory in ("all", "auto") or duration(memory)):
        return memory
    raise ValueError(
        "give all, auto, a number of experiments from 1 on, or a duration such as 90d, in s, min, "
        "h, d or w"
    )


Memory = Annotated[
    int | str,
    PlainValidator(
        _checked,
        json_schema_input_type=Literal["all", "auto"]
        | Annotated[int, Field(ge=1, le=LARGEST_ID)]
        | Annotated[str, Field(pattern=_DURATION)],
    ),
    Field(
        description="Which experiments count: `all`, a number of the latest, a duration such as "
        "`90d` back from the latest `observed_at`, or `auto` for those since the cost last changed"
    ),
]
