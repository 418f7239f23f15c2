"""For probes and for Prometheus."""

import contextlib
from typing import Annotated, Protocol

import prometheus_client
from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import PlainTextResponse

from app import __version__, metrics, schemas
from storage import Unreachable

router = APIRouter(tags=["operations"])


class Watched(Protocol):
    """A replica, or a worker of a cluster."""

    async def check_ready(self) -> None: ...

    async def count_pending(self) -> int: ...


async def _watched(request: Request) -> Watched:
    watched: Watched = request.app.state.service
    return watched


WatchedDep = Annotated[Watched, Depends(_watched)]


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz")
async def health() -> schemas.Health:
    """The process answers. Restart it if this fails."""
    return schemas.Health(status="ok", version=__version__)


@router.head("/readyz", include_in_schema=False)
@router.get("/readyz")
async def readiness(service: WatchedDep) -> schemas.Health:
    """The database takes writes, the disks have room, and workers start. Else send no requests."""
    await service.check_ready()
    return schemas.Health(status="ready", version=__version__)


@router.head("/metrics", include_in_schema=False)
@router.get("/metrics", response_class=PlainTextResponse)
async def get_metrics(service: WatchedDep) -> Response:
    """For Prometheus."""
    with contextlib.suppress(Unreachable):
        metrics.PENDING.set(await service.count_pending())
    media_type = prometheus_client.CONTENT_TYPE_LATEST
    return Response(prometheus_client.generate_latest(), media_type=media_type)
