"""Reading the files that a command is given, with the file's name on every error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from invlp.errors import BadInput, InvlpError
from invlp.files.models import ModelOptions, read_model
from invlp.schemas import ModelSpec, Notice
from invlp.schemas.models import Behavior, Sign


@contextmanager
def naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InvlpError as error:
        raise BadInput(f"{path}: {error.detail}", code=error.code) from None


def read_bytes(path: Path) -> bytes:
    return sys.stdin.buffer.read() if str(path) == "-" else path.read_bytes()


def load_spec(
    path: Path,
    marks: list[str] | None = None,
    name: str | None = None,
    reference: bool = False,
    sign: Sign | None = None,
    known: list[str] | None = None,
    encoding: str | None = None,
    behavior: Behavior | None = None,
) -> tuple[ModelSpec, list[Notice]]:
    options = ModelOptions(
        name=name,
        filename=path.name,
        input=marks or [],
        reference=reference,
        sign=sign,
        known=known or [],
        encoding=encoding,
        behavior=behavior,
    )
    with naming(path):
        return read_model(read_bytes(path), options)
