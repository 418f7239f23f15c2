"""When experiments were observed, which puts them in order for a model's memory."""

from datetime import UTC, datetime

from invlp.errors import BadInput
from invlp.schemas import ModelSpec
from invlp.schemas.memory import duration


def seconds_of(observed_at: datetime | str | None) -> float | None:
    """Since 1970. A time without a zone is taken as UTC."""
    if observed_at is None:
        return None
    moment = datetime.fromisoformat(observed_at) if isinstance(observed_at, str) else observed_at
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def require_time(spec: ModelSpec, observed_at: object) -> None:
    """Of an experiment that is to be learned from."""
    if observed_at is None and duration(spec.memory):
        raise BadInput(
            f"observed_at: the memory {spec.memory} needs it for every experiment; say when this "
            "one was observed, or make the memory a number of experiments",
            code="missing_field",
        )
