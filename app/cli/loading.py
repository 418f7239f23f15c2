"""A model's file with the command's options."""

from pathlib import Path
from typing import Any

from invlp.limits import Limits
from invlp.schemas import ModelSpec, Notice
from invlp.sources import models


def load_spec(
    path: Path,
    marks: list[str] | None = None,
    name: str | None = None,
    reference: bool = False,
    sign: Any = None,
    known: list[str] | None = None,
    encoding: str | None = None,
    behavior: Any = None,
    **more: Any,
) -> tuple[ModelSpec, list[Notice]]:
    options = {"inputs": marks, "name": name, "reference": reference, "sign": sign, "known": known}
    return models.load_spec(
        path, Limits(), options | more | {"encoding": encoding, "behavior": behavior}
    )
