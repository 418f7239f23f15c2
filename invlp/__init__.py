"""Learn the hidden objective of a linear program from someone's decisions.

fit = invlp.fit("model.yaml", "decisions.csv")     # in this process
fit = invlp.Client("http://127.0.0.1:8000").create("model.yaml")     # on a service
"""

import importlib
from typing import TYPE_CHECKING, Any

from invlp.errors import BadInput, Conflict, InvlpError, NotFound, TooLarge, Unavailable

if TYPE_CHECKING:
    from invlp.client import Client, RemoteFit
    from invlp.fitting import LocalFit, fit
    from invlp.learned import Fit
    from invlp.model import Model

__version__ = "0.2.0"
__all__ = [
    "BadInput",
    "Client",
    "Conflict",
    "Fit",
    "InvlpError",
    "LocalFit",
    "Model",
    "NotFound",
    "RemoteFit",
    "TooLarge",
    "Unavailable",
    "fit",
]

# Loaded on first use, so that the command's help need not wait for numpy and the solvers.
_HOMES = {
    "Client": "client",
    "Fit": "learned",
    "LocalFit": "fitting",
    "Model": "model",
    "RemoteFit": "client",
    "fit": "fitting",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'invlp' has no attribute {name!r}")
    return getattr(importlib.import_module(f"invlp.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
