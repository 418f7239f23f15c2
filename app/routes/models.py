"""Models as a whole."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app import schemas
from app.routes.common import Cursor, JsonResponse, Limit, ServiceDep, Wait, takes
from app.usecases import editing, models
from app.views import View
from invlp.schemas.common import MODEL_NAME

router = APIRouter(prefix="/models", tags=["models"])


def created(model: View) -> Response:
    return JsonResponse(model, 201, {"Location": f"/models/{model['name']}"})


@router.post(
    "", status_code=201, response_model=schemas.ModelView, openapi_extra=takes(schemas.ModelSpec)
)
async def create_model(request: Request, service: ServiceDep) -> Response:
    """A linear program whose objective is unknown, and whose numbers may depend on inputs."""
    return created(await models.create(service, await request.body()))


@router.get("", response_model=schemas.ModelPage)
async def list_models(service: ServiceDep, cursor: Cursor = None, limit: Limit = 100) -> Response:
    """In the order of their names."""
    return JsonResponse(await models.page(service, cursor, limit))


@router.post(
    "/import",
    status_code=201,
    response_model=schemas.ModelView,
    openapi_extra=takes(schemas.Archive),
)
async def import_model(
    request: Request,
    service: ServiceDep,
    name: Annotated[str | None, Query(pattern=MODEL_NAME, description="A new name")] = None,
) -> Response:
    """Takes an export. The estimate is proved again before anything is stored."""
    return created(await models.import_(service, await request.body(), name))


@router.get("/{name}", response_model=schemas.ModelView)
async def get_model(name: str, service: ServiceDep) -> Response:
    """Its fields, and how far it has got."""
    return JsonResponse(await models.show(service, name))


@router.patch("/{name}", response_model=schemas.EditedView, openapi_extra=takes(schemas.ModelPatch))
async def edit_model(name: str, request: Request, service: ServiceDep, wait: Wait = 30) -> Response:
    """Replaces the fields that are given, and refits on the stored experiments. All or nothing."""
    return JsonResponse(await editing.edit(service, name, await request.body(), wait))


@router.delete("/{name}", status_code=204)
async def delete_model(name: str, service: ServiceDep) -> None:
    """With all its experiments. This cannot be undone."""
    await models.delete(service, name)


@router.get("/{name}/export", response_model=schemas.Archive)
async def export_model(name: str, service: ServiceDep) -> Response:
    """The model, its experiments, its history and its pending changes, as one document."""
    document = await models.export(service, name)
    disposition = f'attachment; filename="{name}.invlp.json"'
    return JsonResponse(document, headers={"Content-Disposition": disposition})
