"""The one place where an exception becomes an answer: RFC 9457 problem details."""

import logging
from http import HTTPStatus

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app.errors import Abandoned
from app.schemas import Problem
from invlp.errors import InvlpError, Malformed, Unavailable
from invlp.schemas.parsing import explain
from storage import Unreachable

log = logging.getLogger("invlp.http")

MEDIA_TYPE = "application/problem+json"
EXPECTED = (InvlpError, Unreachable, RequestValidationError, HTTPException, ClientDisconnect)
_HEADERS = {
    401: {"WWW-Authenticate": "Bearer"},
    408: {"Connection": "close"},
    429: {"Retry-After": "1"},
    503: {"Retry-After": "5"},
}


async def handle(_: Request, exception: Exception) -> Response:
    return respond(exception)


def respond(exception: Exception) -> Response:
    error = _translate(exception)
    if isinstance(error, Abandoned):
        return Response(status_code=error.status)
    problem = Problem.model_validate(
        {
            "title": HTTPStatus(error.status).phrase,
            "status": error.status,
            "code": error.code,
            "detail": error.detail.encode(errors="replace").decode(),
            "errors": error.errors,
        }
    )
    headers = getattr(exception, "headers", None) or _HEADERS.get(error.status)
    return Response(problem.model_dump_json(), error.status, headers, MEDIA_TYPE)


def _translate(exception: Exception) -> InvlpError:
    if isinstance(exception, InvlpError):
        return exception
    if isinstance(exception, RequestValidationError):
        return explain([{**e, "loc": e["loc"][1:]} for e in exception.errors()])
    if isinstance(exception, ClientDisconnect):
        return Malformed("the connection closed before the body was complete")
    if isinstance(exception, HTTPException):
        status = HTTPStatus(exception.status_code)
        error = InvlpError(f"{exception.detail}; /docs lists the routes", code=status.name.lower())
        error.status = status.value
        return error
    if isinstance(exception, Unreachable):
        log.error("the database is unavailable", extra={"cause": str(exception)})
        return Unavailable(
            "the database cannot be reached, or is full or read-only; try again later"
        )
    log.error("a request failed", exc_info=exception)
    return InvlpError("something went wrong in invlp; its log has more under this request's id")
