"""The examples, for a newcomer to load into a service."""

import json

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from app.demo.catalogue import examples, find_example, past_experiments
from app.routes.common import JsonResponse, ServiceDep
from app.schemas import ModelView
from app.usecases import experiments, models
from app.usecases.changes import Upload, WaitOptions

router = APIRouter(tags=["examples"])

_TRIPS_AT_ONCE = 100


class ExampleSummary(BaseModel):
    name: str = Field(description="The model's, once it is loaded")
    title: str = Field(description="For people")
    description: str | None = Field(description="Of the model")
    truth: dict[str, float] = Field(description="The cost that its decisions are simulated from")


class ExampleList(BaseModel):
    examples: list[ExampleSummary] = Field(description="All of them")


@router.get("/examples")
def list_examples() -> ExampleList:
    """The example models that come with invlp."""
    return ExampleList(
        examples=[
            ExampleSummary(name=name, title=e.title, description=e.model.description, truth=e.truth)
            for name, e in examples().items()
        ]
    )


@router.post("/examples/{example}", status_code=201, response_model=ModelView)
async def load_example(example: str, service: ServiceDep) -> Response:
    """Create an example's model and queue its simulated experiments."""
    spec = find_example(example).model
    bodies = await service.run_check(past_experiments, example)
    view = await models.create(service, spec.model_dump_json().encode())
    # A few at a time, so that the history shows the learning.
    size = _TRIPS_AT_ONCE if spec.network else 1
    for first in range(0, len(bodies), size):
        upload = Upload(json.dumps({"experiments": bodies[first : first + size]}).encode())
        await experiments.add_batch(service, spec.name, upload, WaitOptions(wait=0))
    return JsonResponse(view, 201, {"Location": f"/models/{spec.name}"})
