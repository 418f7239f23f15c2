"""The models of modelling tools, read from their own objects, since their files change the names.

A tool is recognised by the name of its class, so none is imported unless the caller has done so.
"""

from typing import Any

from invlp.tools import gurobi, highs, linopy, pulp, pyomo, python_mip
from invlp.tools.reader import Reader, Region, readable

TOOLS = "PuLP, Pyomo, python-mip, linopy, highspy or gurobipy"
_READERS: dict[tuple[str, str], type[Reader]] = {
    ("pulp", "LpProblem"): pulp.Pulp,
    ("pyomo", "Block"): pyomo.Pyomo,
    ("mip", "Model"): python_mip.PythonMip,
    ("linopy", "Model"): linopy.Linopy,
    ("highspy", "Highs"): highs.Highs,
    ("highspy", "HighsLp"): highs.Highs,
    ("gurobipy", "Model"): gurobi.Gurobi,
}

__all__ = ["TOOLS", "Reader", "Region", "readable", "reader_of"]


def reader_of(model: Any) -> type[Reader] | None:
    """None unless it is a model of one of the `TOOLS`."""
    kinds = ((each.__module__.partition(".")[0], each.__name__) for each in type(model).__mro__)
    return next((_READERS[kind] for kind in kinds if kind in _READERS), None)
