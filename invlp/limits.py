"""How large a model or a request may be. Each field is read from `INVLP_<NAME>`."""

import functools
from typing import Any

from pydantic import PositiveFloat, PositiveInt
from pydantic_settings import BaseSettings, SettingsConfigDict

from invlp.errors import TooLarge

MIB = 2**20


class Limits(BaseSettings):
    """Bounds on input, all far above real use."""

    model_config = SettingsConfigDict(env_prefix="INVLP_", env_ignore_empty=True, frozen=True)

    max_body_bytes: PositiveInt = 64 * MIB
    max_import_bytes: PositiveInt = 256 * MIB
    max_unpacked_bytes: PositiveInt = 256 * MIB
    max_nesting: PositiveInt = 32
    max_values: PositiveInt = 15_000_000
    max_variables: PositiveInt = 10_000
    max_links: PositiveInt = 250_000
    max_attributes: PositiveInt = 200
    max_inputs: PositiveInt = 100_000
    max_nonzeros: PositiveInt = 2_000_000
    max_cells: PositiveInt = 25_000_000
    max_table_cells: PositiveInt = 5_000_000
    max_samples: PositiveInt = 100_000
    max_experiments: PositiveInt = 100_000
    max_candidates: PositiveInt = 10_000
    max_time_limit: PositiveFloat = 3600

    def __reduce__(self) -> tuple[Any, ...]:
        """They go to a worker with every task, and are seldom other than last time."""
        return _restored, (tuple(vars(self).items()),)

    def require(self, limit: str, amount: float, what: str) -> None:
        """Refuse an `amount` of `what` that is past the field named `limit`."""
        most = getattr(self, limit)
        if amount > most:
            raise TooLarge(
                f"{what}: {amount:,.10g} is more than the limit of {most:,.10g}; "
                f"send less, or raise INVLP_{limit.upper()}"
            )


@functools.lru_cache(maxsize=4)
def _restored(fields: tuple[tuple[str, Any], ...]) -> Limits:
    return Limits.model_construct(**dict(fields))
