"""`invlp.Model`: a model read from whatever a caller has."""

from typing import Any

from invlp.core.compiled import CompiledModel, Conditions, errors_at
from invlp.errors import BadInput
from invlp.limits import Limits
from invlp.schemas import ModelSpec
from invlp.sources.arguments import errors_in
from invlp.sources.models import load_spec

blaming = errors_at  # its released name

__all__ = ["Conditions", "Model", "blaming"]


class Model(CompiledModel):
    """A program whose objective is unknown, from a JSON, YAML, LP or MPS file or from a dict."""

    def __init__(
        self, spec: Any, limits: Limits | None = None, *, new: bool = True, **options: Any
    ) -> None:
        if not isinstance(limits, Limits | None):
            raise BadInput("limits: got no Limits; give a model's options by name")
        limits = limits or Limits()
        if isinstance(spec, ModelSpec) and not options:
            super().__init__(spec, limits, new=new)
            return
        loaded, warnings = load_spec(spec, limits, options)
        with errors_in(spec):
            super().__init__(loaded, limits, new=new)
        self.warnings = warnings
