"""Answers as Plotly figures. A notebook shows one; elsewhere use its `show` or `write_html`."""

import re
from collections.abc import Mapping
from functools import singledispatch
from typing import Any

from invlp import schemas

MOST_TRACES = 10  # variables that get a colour of their own


@singledispatch
def figure_of(answer: object) -> Any:
    raise TypeError(f"{type(answer).__name__} has no figure")


def figure(traces: list[dict[str, Any]], x: str, rows: int = 0, **layout: Any) -> Any:
    """With `rows`, each name has one."""
    from plotly.graph_objects import Figure

    if rows:
        layout |= {
            "yaxis": {"type": "category", "autorange": "reversed"},
            "height": 160 + 24 * rows,
        }
    return Figure(traces, {"template": "plotly_white", "xaxis": {"title": x}, **layout})


def plain(name: str) -> str:
    """Plotly reads tags and formulas in every label."""
    return re.sub(r"[&<>$%]", lambda found: f"&#{ord(found[0])};", name)


def _bars(name: str, values: Mapping[str, float]) -> dict[str, Any]:
    names = list(map(plain, values))
    return {"type": "bar", "orientation": "h", "name": name, "y": names, "x": list(values.values())}


def costs(cost: Mapping[str, float], cone: schemas.Cone | None = None) -> Any:
    """A range without an end runs to the edge, where an arrow marks it."""
    ranges = cone.ranges if cone else {}
    finite = [
        end for each in ranges.values() for end in (each.lower, each.upper) if end is not None
    ]
    low, high = min([0, *cost.values(), *finite]), max([0, *cost.values(), *finite])
    edges = low - (high - low) / 10, high + (high - low) / 10
    x: list[float | None] = []
    y: list[str | None] = []
    marks = []
    for name, each in ranges.items():
        ends = each.lower, each.upper
        x += [*(edge if end is None else end for end, edge in zip(ends, edges, strict=True)), None]
        y += [plain(name), plain(name), None]
        sides = zip(ends, ("triangle-left", "triangle-right"), strict=True)
        marks += [*(arrow if end is None else "line-ns-open" for end, arrow in sides), "circle"]
    title = f"{cone.level:.0%} interval" if cone and cone.level else "range that fits the data"
    spans = {
        "name": title,
        "x": x,
        "y": y,
        "mode": "lines+markers",
        "marker": {"symbol": marks, "size": 9},
    }
    dots = {
        "name": "estimate",
        "x": list(cost.values()),
        "y": list(map(plain, cost)),
        "mode": "markers",
    }
    return figure([spans] * bool(ranges) + [dots] * bool(cost), "cost", len(cost or ranges))


@figure_of.register
def _of_estimate(estimate: schemas.Estimate) -> Any:
    return costs(estimate.cost)


@figure_of.register
def _of_outcome(outcome: schemas.Outcome) -> Any:
    return costs(outcome.estimate.cost)


@figure_of.register
def _of_cone(cone: schemas.Cone) -> Any:
    return costs({}, cone)


@figure_of.register
def _of_prediction(prediction: schemas.Prediction) -> Any:
    traces = [
        _bars("predicted", prediction.decision),
        _bars("mean over the costs that fit", prediction.expected),
    ]
    return figure(traces, "decision", len(prediction.decision))


@figure_of.register
def _of_validation(validation: schemas.Validation) -> Any:
    scores = {name: getattr(validation, name) for name in ("exact", "varying", "baseline")}
    wrong = {name: 100 * each.wrong for name, each in scores.items() if each}
    return figure([_bars("wrong", wrong)], "held-out decisions missed, in percent", len(wrong))


@figure_of.register
def _of_suggestion(suggestion: schemas.Suggestion) -> Any:
    choices = enumerate([suggestion, *suggestion.alternatives], 1)
    bits = {f"choice {place}": each.information for place, each in choices}
    return figure([_bars("information", bits)], "expected information, in bits", len(bits))


@figure_of.register
def _of_replay(replay: schemas.Replay) -> Any:
    traces: dict[str, dict[str, Any]] = {}
    for each in replay.experiments:
        for name, seen in each.observed.items():
            group = plain(name) if len(each.observed) <= MOST_TRACES else "all variables"
            trace = traces.setdefault(
                group, {"name": group, "mode": "markers", "x": [], "y": [], "text": []}
            )
            point = each.predicted[name], seen, f"{plain(name)} in experiment {each.id}"
            for axis, value in zip(("x", "y", "text"), point, strict=True):
                trace[axis].append(value)
    values = [value for trace in traces.values() for value in trace["x"]] or [0]
    ends = [min(values), max(values)]
    equal = {"name": "equal", "mode": "lines", "x": ends, "y": ends, "line": {"color": "silver"}}
    return figure([equal, *traces.values()], "predicted", yaxis={"title": "observed"})
