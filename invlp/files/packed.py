"""Files that were packed with gzip."""

import gzip
import io
import zlib

from invlp.files.errors import refusal, too_large


def unpacked(body: bytes, most_bytes: int, code: str) -> bytes:
    """`body` itself unless it is packed. A damaged file is refused with `code`."""
    if not body.startswith(b"\x1f\x8b"):
        return body
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(body)).read(most_bytes + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise refusal(code, f"the gzip file is damaged or cut short: {error}") from None
    if len(content) > most_bytes:
        raise too_large(f"the file unpacks to more than {most_bytes:,} bytes", "max_unpacked_bytes")
    return content
