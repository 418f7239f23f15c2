"""How a request or the service is doing."""

from pydantic import BaseModel


class Fault(BaseModel):
    message: str
    field: str | None = None
    row: int | None = None
    column: str | int | None = None


class Problem(BaseModel):
    """An error, as in RFC 9457."""

    type: str = "about:blank"
    title: str
    status: int
    code: str
    detail: str
    errors: list[Fault] = []


class Health(BaseModel):
    status: str
    version: str
