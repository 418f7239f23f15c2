"""How an answer shows itself. The package's `__init__` sets each to functions of `display`.

`display` knows the schemas, so they cannot import it.
"""

from collections.abc import Callable
from typing import Any

table: Callable[[object], Any]
figure: Callable[[object], Any]
frame: Callable[[Any, str | None], Any]
