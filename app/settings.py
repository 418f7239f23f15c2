"""What an operator can set. Each field is read from `INVLP_<NAME>` in the environment."""

import os
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, PositiveFloat, PositiveInt, SecretStr
from pydantic_settings import BaseSettings, NoDecode

from invlp.limits import Limits


def _split(value: object) -> object:
    return value.replace(",", " ").split() if isinstance(value, str) else value


Words = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split)]


class Settings(BaseSettings):
    model_config = Limits.model_config

    database: str = Field("sqlite:///invlp.db", repr=False)
    broker: SecretStr | None = None
    broker_prefix: str = "invlp"

    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    api_key: SecretStr | None = None
    read_key: SecretStr | None = None
    allow_unauthenticated: bool = False
    allowed_hosts: Words = ()
    cors_origins: Words = ()
    log_level: Annotated[
        Literal["debug", "info", "warning", "error"], BeforeValidator(str.lower)
    ] = "info"

    workers: PositiveInt = min(max(os.cpu_count() or 2, 2), 8)
    worker_memory_mb: PositiveInt = 4096
    worker_tasks: PositiveInt = 20_000
    attempts: PositiveInt = 3
    max_pending: PositiveInt = 1000
    max_waiting: PositiveInt = 256

    check_seconds: PositiveFloat = 120
    question_seconds: PositiveFloat = 90
    grace_seconds: PositiveFloat = 30
    idle_seconds: float = Field(120, ge=0)
    lease_seconds: PositiveFloat = 10
    drain_seconds: PositiveInt = 30

    limits: Limits = Field(default_factory=Limits)
