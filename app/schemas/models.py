"""Stored models."""

from datetime import datetime

from pydantic import BaseModel

from invlp.schemas import ModelSpec
from invlp.schemas.models import Status


class ModelSummary(BaseModel):
    name: str
    created_at: datetime
    updated_at: datetime
    version: int
    experiments: int
    pending: int
    status: Status


class ModelView(ModelSummary, ModelSpec):
    """A stored model. Every variable is an object and every constraint has a name."""


class ModelPage(BaseModel):
    models: list[ModelSummary]
    next: str | None
