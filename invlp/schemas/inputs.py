"""An input: a number or a word of the program that differs between experiments."""

from collections import Counter
from typing import Annotated, Self

from pydantic import Field, StrictBool, field_validator, model_validator

from invlp.schemas.common import (
    Body,
    Name,
    Number,
    Numbers,
)


class Input(Body):
    """The values that a suggestion may give an input: a range, those listed, or words."""

    low: Number | None = Field(None, description="The least value to suggest")
    high: Number | None = Field(None, description="The greatest value to suggest")
    integer: StrictBool = Field(False, description="Suggest whole numbers only")
    values: Annotated[Numbers, Field(min_length=1)] | None = Field(
        None, description="The only numbers to suggest"
    )
    categories: Annotated[list[Name], Field(min_length=1, fail_fast=True)] | None = Field(
        None,
        description="The words that it takes. In the model, `NAME=WORD` is 1 if so and 0 if not",
    )

    @field_validator("categories", mode="before")
    @classmethod
    def _whole_numbers_are_words(cls, words: object) -> object:
        if not isinstance(words, list):
            return words
        return [str(word) if type(word) is int else word for word in words]

    @property
    def options(self) -> list[float] | None:
        """The values that are listed. Those of categories are their places."""
        return list(map(float, range(len(self.categories)))) if self.categories else self.values

    @property
    def range(self) -> tuple[float, float]:
        listed = self.options or [0.0]
        return (
            min(listed) if self.low is None else self.low,
            max(listed) if self.high is None else self.high,
        )

    @model_validator(mode="after")
    def _has_values(self) -> Self:
        if self.categories:
            if self.integer or (self.low, self.high, self.values) != (None, None, None):
                raise ValueError("an input with categories has no low, high, integer or values")
            word, count = Counter(self.categories).most_common(1)[0]
            if count > 1:
                raise ValueError(f"the category {word!r} is listed {count} times")
            return self
        if self.values is None and (self.low is None or self.high is None):
            raise ValueError("give low and high, or values, or categories")
        self.low, self.high = low, high = self.range
        if low > high:
            raise ValueError(f"low is {low:g}, above high, {high:g}")
        if self.values and not any(low <= value <= high for value in self.values):
            raise ValueError("none of the values lies between low and high")
        if self.integer and not all(value.is_integer() for value in self.values or ()):
            raise ValueError("the input is integer, but not all of its values are")
        if self.integer and high // 1 < low:
            raise ValueError(f"no integer lies between {low:g} and {high:g}")
        return self
