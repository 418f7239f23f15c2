"""A model that is the user's function. It runs here, and a fit is told only the programs."""

from invlp.functions.fit import FunctionFit, function_model

__all__ = ["FunctionFit", "function_model"]
