"""What an operator can set. Each field is read from `INVLP_<NAME>` in the environment."""

import os
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, PositiveFloat, PositiveInt, SecretStr
from pydantic_core import PydanticUseDefault
from pydantic_settings import BaseSettings, NoDecode

from invlp.limits import Limits


def _split(value: object) -> object:
    return value.replace(",", " ").split() if isinstance(value, str) else value


def _unless_linked(value: object) -> object:
    """Kubernetes sets INVLP_PORT=tcp://… in every pod beside a service that is named invlp."""
    if isinstance(value, str) and value.startswith(("tcp://", "udp://", "sctp://")):
        raise PydanticUseDefault
    return value


def _as_prefix(value: object) -> object:
    return f"/{value.strip('/')}".rstrip("/") if isinstance(value, str) else value


PATH_PREFIX = r"^(/[A-Za-z0-9_~@-][A-Za-z0-9_~@.-]*)*$"
Words = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split)]
Port = Annotated[int, Field(ge=0, le=65535)]


class Settings(BaseSettings):
    model_config = Limits.model_config

    database: str = Field("sqlite:///invlp.db", repr=False)
    broker: SecretStr | None = None
    broker_prefix: str = "invlp"

    host: str = "127.0.0.1"
    port: Annotated[Port, BeforeValidator(_unless_linked)] = 8000
    metrics_port: Annotated[Port | None, BeforeValidator(_unless_linked)] = None
    root_path: Annotated[str, Field(pattern=PATH_PREFIX), BeforeValidator(_as_prefix)] = ""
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

    upload_seconds: PositiveFloat = 30
    check_seconds: PositiveFloat = 120
    question_seconds: PositiveFloat = 90
    grace_seconds: PositiveFloat = 30
    idle_seconds: float = Field(120, ge=0)
    lease_seconds: PositiveFloat = 10
    drain_seconds: PositiveInt = 30

    limits: Limits = Field(default_factory=Limits)
