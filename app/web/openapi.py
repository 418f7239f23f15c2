"""The OpenAPI document, and its page, served without the internet."""

from pathlib import Path
from typing import Any

import fastapi_offline
from fastapi import FastAPI
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import HTMLResponse
from fastapi.staticfiles import StaticFiles
from pydantic.json_schema import models_json_schema

from app import schemas
from app.routes.common import REFERENCE
from app.web import problems
from invlp.files.tables import TableOptions

# Workers parse these, so FastAPI does not learn of them from the routes' signatures.
_BODIES = (
    schemas.Archive,
    schemas.BatchBody,
    schemas.ExperimentBody,
    schemas.ModelPatch,
    schemas.ModelSpec,
    schemas.ObservationsBody,
    schemas.PredictBatchBody,
    schemas.PredictBody,
    schemas.PriorSpec,
    schemas.Problem,
    schemas.RankBody,
)
# For parameters that mean the same on every route that does not say otherwise.
_PARAMETERS = {
    "name": "The model's name",
    "model": "The model's name",
    "example": "The example's name",
    "id": "That of the experiment or the change",
    "limit": "The most to list",
    "status": "List only those with this one",
    "overruled": "List only those that are overruled, or that are not",
    "order": "Which come first",
    "observations": "Whether to show each one's observations",
    "suggest": "Whether to answer with the next experiment, which takes longer. Default: true, "
    "except on a network",
    "prediction_error": "Whether to work out the share of wrong predictions",
    "inequalities": "Whether to list the inequalities",
    "format": "Of the file",
    "using": "Which of the estimate's costs is the objective",
    **{name: field.description for name, field in TableOptions.model_fields.items()},
}
_ERRORS = {"4XX": "The request is refused, and nothing has changed", "503": "Try again later"}


def publish(app: FastAPI) -> None:
    generate = app.openapi

    def document() -> dict[str, Any]:
        if app.openapi_schema is None:
            app.openapi_schema = _completed(generate())
        return app.openapi_schema

    app.openapi = document  # type: ignore[method-assign]
    app.mount(
        "/docs/assets", StaticFiles(directory=Path(fastapi_offline.__file__).parent / "static")
    )

    @app.api_route("/docs", methods=["GET", "HEAD"], include_in_schema=False)
    async def page() -> HTMLResponse:
        return get_swagger_ui_html(
            openapi_url="openapi.json",
            title="invlp API",
            swagger_js_url="docs/assets/swagger-ui-bundle.js",
            swagger_css_url="docs/assets/swagger-ui.css",
            swagger_favicon_url="data:,",
            swagger_ui_parameters={"validatorUrl": None},
        )


def _completed(document: dict[str, Any]) -> dict[str, Any]:
    _, bodies = models_json_schema([(b, "validation") for b in _BODIES], ref_template=REFERENCE)
    components = document["components"]
    for name in ("HTTPValidationError", "ValidationError"):
        components["schemas"].pop(name, None)
    components["schemas"] = dict(sorted((components["schemas"] | bodies["$defs"]).items()))
    components["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
    document["security"] = [{}, {"key": []}]
    content = {problems.MEDIA_TYPE: {"schema": {"$ref": REFERENCE.format(model="Problem")}}}
    for operations in document["paths"].values():
        for operation in operations.values():
            operation["responses"].pop("422", None)
            for parameter in operation.get("parameters", ()):
                if words := _PARAMETERS.get(parameter["name"]):
                    parameter.setdefault("description", words)
            for status, description in _ERRORS.items():
                operation["responses"][status] = {"description": description, "content": content}
    return document
