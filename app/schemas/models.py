"""Stored models."""

from datetime import datetime
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from invlp.schemas import Carrying, Estimate, ModelSpec, Notice
from invlp.schemas.models import Status


def _all_optional(schema: dict[str, Any]) -> None:
    schema.pop("required", None)
    for name, field in schema["properties"].items():
        field.pop("default", None)
        schema["properties"][name] = {
            "description": field.pop("description", ""),
            "anyOf": [field, {"type": "null"}],
        }


class ModelSummary(BaseModel):
    name: str = Field(description="The model's")
    created_at: datetime = Field(description="When it was created")
    updated_at: datetime = Field(description="When its estimate last changed")
    version: int = Field(description="Counts the updates")
    experiments: int = Field(description="How many it has accepted, forgotten ones too")
    pending: int = Field(description="Changes that are stored but not yet applied")
    status: Status = Field(description="That of its estimate")


class ModelView(ModelSummary, ModelSpec):
    """A stored model. Every variable is an object and every constraint has a name."""


class CreatedView(ModelView):
    warnings: list[Notice] = Field([], description="About the model; left out if there are none")


class EditedView(ModelView):
    estimate: Estimate = Field(description="After the edit")
    warnings: list[Notice] = Field(description="About the edit")


class ModelPatch(ModelSpec, Carrying):
    """Each field that is given replaces the whole of the model's. Null is its default."""

    model_config = ConfigDict(json_schema_extra=_all_optional)


class ModelPage(BaseModel):
    models: list[ModelSummary] = Field(description="One page of them")
    next: str | None = Field(description="Pass it as `cursor` for the next page; null on the last")


class Preview(BaseModel):
    model: ModelSpec = Field(description="As it would be stored")
    objective: dict[str, float] | None = Field(
        description="That of an LP or MPS file, if it has one"
    )
    export: bool = Field(description="The file is an export, which has experiments too")
    warnings: list[Notice] = Field(description="About the file")
