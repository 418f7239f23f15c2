"""A model's specification from a path, a dict or another model."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from invlp.errors import BadInput
from invlp.files.models import ModelOptions, completed, read_model
from invlp.limits import Limits
from invlp.schemas import ModelSpec, Notice, validate
from invlp.sources.arguments import checked, errors_in, is_path, plain, read_bytes


def model_options(options: Mapping[str, Any]) -> tuple[ModelOptions, dict[str, Any]]:
    """Those that complete a file, and the fields of a model that replace the file's."""
    given = {name: plain(value) for name, value in options.items() if value is not None}
    if isinstance(known := given.get("known"), dict):
        given["known"] = [f"{name}={value!r}" for name, value in known.items()]
    if isinstance(given.get("inputs"), list | str):
        marks = given.pop("inputs")
        given["input"] = [marks] if isinstance(marks, str) else marks
    own = ModelSpec.model_fields.keys() - ModelOptions.model_fields.keys()
    fields = {name: given.pop(name) for name in given.keys() & own}
    return checked(ModelOptions, given), fields


def load_spec(
    source: Any, limits: Limits, options: Mapping[str, Any], content: bytes | None = None
) -> tuple[ModelSpec, list[Notice]]:
    """`content` is that of the path `source`, if it has been read."""
    reading, fields = model_options(options)
    warnings: list[Notice] = []
    with errors_in(source):
        if is_path(source):
            reading = reading.model_copy(update={"filename": Path(source).name})
            content = read_bytes(source) if content is None else content
            spec, warnings = read_model(content, reading, limits)
        elif isinstance(document := plain(getattr(source, "spec", source)), dict):
            spec = completed({"name": "model"} | document, reading)
        else:
            raise BadInput(f"model: got {type(source).__name__}; give a path, a dict or a Model")
    return validate(ModelSpec, dict(spec) | fields) if fields else spec, warnings
