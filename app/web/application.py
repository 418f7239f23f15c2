"""The routes and their guards, put together."""

from fastapi import FastAPI
from starlette.middleware.cors import CORSMiddleware

from app import __version__, dashboard
from app.routes import estimates, examples, experiments, files, health, models, questions
from app.settings import Settings
from app.web import openapi, problems
from app.web.access import Access
from app.web.gate import Gate
from app.web.proxy import Proxied


def create_app(settings: Settings) -> FastAPI:
    """It answers once `state.service` is set."""
    app = FastAPI(
        title="invlp",
        summary="Learn the objective of a linear program from noisy observations of decisions.",
        version=__version__,
        docs_url=None,
        redoc_url=None,
        separate_input_output_schemas=False,
        generate_unique_id_function=lambda route: route.name,
        exception_handlers=dict.fromkeys(problems.EXPECTED, problems.handle),
    )
    # Routes are tried in order, so those that are polled come first.
    for module in (estimates, experiments, questions, models, files, examples, health, dashboard):
        app.include_router(module.router)
    openapi.publish(app)
    app.add_middleware(Gate, access=Access(settings), settings=settings)
    app.add_middleware(Proxied, root_path=settings.root_path)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["*"],
            allow_headers=["*"],
            expose_headers=["ETag", "Location", "Retry-After", "X-Request-ID"],
        )
    return app
