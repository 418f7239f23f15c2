"""The pieces that the schemas share."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag

from invlp import rendering

LARGEST = 1e12
LARGEST_ID = 2**31 - 1
MODEL_NAME = r"^[A-Za-z0-9_][A-Za-z0-9_.~-]{0,127}$"

Number = Annotated[float, Field(strict=True, ge=-LARGEST, le=LARGEST, allow_inf_nan=False)]
Numbers = Annotated[list[Number], Field(fail_fast=True)]
Name = Annotated[str, Field(min_length=1, max_length=255)]
Id = Annotated[int, Field(ge=1, le=LARGEST_ID)]
Named = dict[str, float]
InputValues = dict[str, float | str]


def _digits(name: object) -> object:
    whole = type(name) is int or (type(name) is float and name.is_integer() and abs(name) < 2**53)
    return str(int(name)) if whole else name  # type: ignore[call-overload]


DeciderName = Annotated[Name, BeforeValidator(_digits, json_schema_input_type=Name)]


def if_given(description: str) -> Any:
    """A field that is left out of an answer while it is None."""
    return Field(None, description=description, exclude_if=lambda value: value is None)


# A union picks its branch by the JSON type, so that an error speaks of that branch alone.
ARRAY, OBJECT, TEXT, NUMBER = TAGS = ("<array>", "<object>", "<text>", "<number>")


def _kind(value: Any) -> str:
    if isinstance(value, list):
        return ARRAY
    if isinstance(value, dict | BaseModel):
        return OBJECT
    return TEXT if isinstance(value, str) else NUMBER


def either(expected: str) -> Discriminator:
    return Discriminator(
        _kind, custom_error_type="wrong_type", custom_error_message=f"Input should be {expected}"
    )


_BY_VARIABLE = either("an array in the order of the variables, or an object by name")
Value = Annotated[
    Annotated[Number, Tag(NUMBER)] | Annotated[Name, Tag(TEXT)],
    either("a number, or one of the input's categories"),
]
Vector = Annotated[
    Annotated[Numbers, Tag(ARRAY)] | Annotated[dict[str, Number], Tag(OBJECT)], _BY_VARIABLE
]
Observation = Annotated[
    Annotated[list[Number | None], Field(fail_fast=True), Tag(ARRAY)]
    | Annotated[dict[str, Number | None], Tag(OBJECT)],
    _BY_VARIABLE,
]
Observations = Annotated[list[Observation], Field(min_length=1, fail_fast=True)]


class Body(BaseModel):
    """What a client sends. A misspelt field is an error, never ignored."""

    model_config = ConfigDict(extra="forbid")


class Answer(BaseModel):
    """What a client is told. It shows itself as a table, in a terminal and in a notebook."""

    def __repr__(self) -> str:
        return str(rendering.table(self).text())

    __str__ = __repr__

    def _repr_html_(self) -> str:
        return str(rendering.table(self).html())

    def plot(self) -> Any:
        """A Plotly figure."""
        return rendering.figure(self)


class Notice(BaseModel):
    """A warning in plain words, with the first few experiments that it is about."""

    code: str = Field(description="Stable, for programs")
    message: str = Field(description="For people")
    experiments: list[int] = Field([], description="The ids of the first few that it is about")

    def __str__(self) -> str:
        return self.message
