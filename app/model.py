"""Where scripts written against release 0.1.0 find `invlp.model`."""

from invlp.model import Conditions, Model, blaming

__all__ = ["Conditions", "Model", "blaming"]
