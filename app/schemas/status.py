"""How a request or the service is doing."""

from pydantic import BaseModel, Field


class Fault(BaseModel):
    message: str = Field(description="What is wrong")
    field: str | None = Field(None, description="Where it stands in JSON")
    row: int | None = Field(None, description="Where it stands in a table, as a spreadsheet counts")
    column: str | int | None = Field(None, description="The heading of its column")


class Problem(BaseModel):
    """An error, as in RFC 9457."""

    type: str = Field("about:blank", description="Always `about:blank`: `code` tells the kind")
    title: str = Field(description="The status in words")
    status: int = Field(description="As in the response")
    code: str = Field(description="Stable, for programs")
    detail: str = Field(description="The cause and its mend, for people")
    errors: list[Fault] = Field([], description="Each fault with its place")


class Health(BaseModel):
    status: str = Field(description="`ok` or `ready`, or else the answer is an error")
    version: str = Field(description="Of invlp")
