"""Files are written whole or not at all."""

import contextlib
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from pathlib import Path

from invlp.errors import Unavailable

_PROBE_BYTES = 2**16


@contextlib.contextmanager
def using_temporary_files() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Unavailable(
            f"the temporary folder takes no files ({error.strerror}); make room there, or name "
            "another in TMPDIR"
        ) from None


def check_room(folder: Path | None) -> None:
    """Raise `Unavailable` unless the temporary folder, and this one, take a small file."""
    # Python passes over a folder that is full, and keeps one that has been removed.
    named = os.environ.get("TMPDIR", "")
    with using_temporary_files():
        if tempfile.tempdir and not os.path.isdir(tempfile.tempdir):
            tempfile.tempdir = None
        _probe(named if os.access(named, os.W_OK) else None)
    try:
        if folder is not None:
            _probe(folder)
    except OSError as error:
        raise Unavailable(f"the database's disk takes no more ({error.strerror})") from None


def _probe(folder: Path | str | None) -> None:
    with tempfile.TemporaryFile(dir=folder) as file:
        file.write(os.urandom(_PROBE_BYTES))  # Zeros need no room on a disk that compresses.


def write_whole(path: Path, content: bytes) -> None:
    """After an `OSError`, a file that was there is as it was, and no new one is left."""
    target = Path(os.path.realpath(path))
    # A device or a pipe cannot be replaced, and a file that is protected must not be.
    if path.exists() and not (
        target.is_file() and os.access(target, os.W_OK) and os.access(target.parent, os.W_OK)
    ):
        path.write_bytes(content)
        return
    draft = target.with_name(f".invlp-{uuid.uuid4().hex}")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
