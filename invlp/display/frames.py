"""Answers as data frames, of whichever of pandas and polars the user has."""

import importlib.util
from collections.abc import Iterable, Sequence
from typing import Any

from invlp import schemas
from invlp.errors import BadInput, Unavailable

BACKENDS = ("pandas", "polars")


def frame(
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    backend: str | None,
    index: Any = None,
) -> Any:
    """The `index`, which only pandas has, is a column's title or a label for each row."""
    if backend not in (None, *BACKENDS):
        raise BadInput(f"backend: got {backend!r}; use 'pandas' or 'polars'")
    wanted = [backend] if backend else BACKENDS
    found = next(filter(importlib.util.find_spec, wanted), None)
    if found is None:
        raise Unavailable(f"a frame needs {' or '.join(wanted)}; run `pip install {wanted[0]}`")
    library, rows = importlib.import_module(found), list(rows)
    if found == "polars":
        return library.DataFrame(rows, schema=list(header), orient="row", infer_schema_length=None)
    if isinstance(index, str):
        return library.DataFrame(rows, columns=header).set_index(index)
    return library.DataFrame(rows, columns=header, index=index)


def of_predictions(
    predictions: Sequence[schemas.Prediction],
) -> tuple[list[str], list[list[Any]]]:
    """A header and a row for each. A variable that a decision does not have is left empty."""
    if any(each.route is not None for each in predictions):
        routes = [[each.route, each.nodes, each.confidence] for each in predictions]
        return ["route", "nodes", "confidence"], routes
    names = list(dict.fromkeys(name for each in predictions for name in each.values))
    rows = [[*map(each.values.get, names), each.confidence] for each in predictions]
    return [*names, "invlp:confidence" if "confidence" in names else "confidence"], rows


def of_links(links: Iterable[schemas.LinkCost]) -> tuple[list[str], list[list[Any]]]:
    """A range's end is infinite if there is none."""
    rows = [
        [e.name, e.from_, e.to, e.cost, e.effect, *span.ends, e.trips]
        for e in links
        for span in [schemas.Range(lower=e.lower, upper=e.upper)]
    ]
    return ["name", "from", "to", "cost", "effect", "lower", "upper", "trips"], rows


def frame_of(answer: schemas.Prediction | schemas.Summary, backend: str | None) -> Any:
    if isinstance(answer, schemas.Prediction):
        return frame(*of_predictions([answer]), backend)
    rows = ([name, cost, *answer.ranges[name].ends] for name, cost in answer.cost.items())
    if (spread := answer.estimate.diversity) and (mean := answer.cone.population):
        header = ["name", "cost", "lower", "upper", "diversity", "mean_lower", "mean_upper"]
        wider = ([*row, spread[str(row[0])], *mean[str(row[0])].ends] for row in rows)
        return frame(header, wider, backend, "name")
    return frame(["name", "cost", "lower", "upper"], rows, backend, "name")
