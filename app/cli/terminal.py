"""What the command prints. Answers come as the plain data that the HTTP API gives."""

import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

Answer = Mapping[str, Any]

# What the cone adds to an estimate that is shown with its ranges.
CONE_FIELDS = ("ranges", "scale", "exact", "hidden", "level")
_STATUS = {
    "optimal": "The fit is proved best: its loss is {loss}.",
    "feasible": "The fit is consistent, but not proved best: its loss is {loss}, and none is "
    "below {bound}.",
    "fitted": "The costs vary by about {variation} from one decision to the next.",
    "empty": "These costs come from the prior alone.",
}


def printable(text: str) -> str:
    """A name must not move the cursor or recolour the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def number(value: float, digits: int = 4) -> str:
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e15 else f"{value + 0.0:.{digits}g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + "s" * (count != 1)


def print_json(answer: Answer) -> None:
    print(json.dumps(answer, indent=2))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Names on the left and numbers on the right. Nothing is cut to fit."""
    from rich.cells import cell_len

    lines = [[printable(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        pads = [" " * (width - cell_len(cell)) for width, cell in zip(widths, line, strict=True)]
        right = (pad + cell for pad, cell in zip(pads[1:], line[1:], strict=True))
        print("  ".join([line[0] + pads[0], *right]))


def print_warnings(warnings: Iterable[Answer]) -> None:
    sys.stdout.flush()
    for warning in warnings:
        print("warning:", printable(warning["message"]), file=sys.stderr)


def print_estimate(estimate: Answer, cone: Answer | None = None) -> None:
    costs = estimate["cost"]
    noise = 1e-9 * max(map(abs, costs.values()))

    def shown(value: float | None, missing: str = "") -> str:
        return missing if value is None else number(value if abs(value) > noise else 0)

    def ends(name: str) -> list[str]:
        if cone is None:
            return []
        span = cone["ranges"][name]
        low, high = ("-inf", "inf") if span["known"] else ("?", "?")
        return [shown(span["lower"], low), shown(span["upper"], high)]

    header = ["variable", "cost", *(("lowest", "highest") if cone else ())]
    print_table(header, ([name, shown(cost), *ends(name)] for name, cost in costs.items()))
    uninformed = estimate["status"] == "fitted" and estimate["variation"] is None
    status = _STATUS["empty" if uninformed else estimate["status"]].format(
        loss=number(estimate["loss"]),
        bound=number(estimate["loss_bound"]),
        variation=number(100 * (estimate.get("variation") or 0), 2) + "%",
    )
    print(f"\n{counted(estimate['experiments'], 'experiment')}. {status}")
    if estimate["pending"]:
        print(f"Not applied yet: {counted(estimate['pending'], 'change')}.")
    if cone:
        print(printable(cone["scale"]))
        if cone.get("level"):
            print(f"Each cost lies within its range with a chance of {cone['level']:.0%}.")
        elif any(each["code"] == "varying_decisions" for each in estimate["warnings"]):
            print("The ranges are far too narrow, since the fit overrules many experiments.")
        elif estimate["status"] == "feasible":
            print("The ranges hold for this fit only. A longer time limit may find a better one.")
        if cone["hidden"] and estimate["experiments"]:
            print("Some changes of the costs alter no decision; known costs would pin them down.")
            if cone.get("level"):
                print("Until then the ranges and the variation rest in part on the prior.")
        if not cone["exact"]:
            print("The ranges may be wider than they need be.")


def print_prediction(prediction: Answer) -> None:
    rows = ([name, number(round(value, 9), 6)] for name, value in prediction["decision"].items())
    print_table(["variable", "decision"], rows)
    print(f"\n{prediction['agreement']:.0%} of the costs that fit the data lead to this decision.")
    print(f"The chance that it is the next one made is {prediction['confidence']:.0%}.")


def print_validation(validation: Answer) -> None:
    scores = ((name, validation[name]) for name in ("exact", "varying", "baseline"))
    rows = ([name, f"{each['wrong']:.0%}", number(each["error"])] for name, each in scores if each)
    print_table(["predicted by", "wrong", "mean error"], rows)
    print(f"\n{printable(validation['message'])}")


def print_suggestion(suggestion: Answer) -> None:
    choices = [suggestion, *suggestion["alternatives"]]
    titles = [f"choice {k + 1}" for k in range(len(choices))] if choices[1:] else ["value"]
    rows = (
        [name, *(number(c["inputs"][name], 6) for c in choices)] for name in choices[0]["inputs"]
    )
    print_table(["input", *titles], rows)
    bits = ", ".join(f"{choice['information']:.2f}" for choice in choices)
    print(f"\nExpected information: {bits} bits (strategy {suggestion['strategy']}).")
    if suggestion["message"]:
        print(printable(suggestion["message"]))


def write(content: bytes, output: Path | None) -> None:
    if output is None:
        sys.stdout.buffer.write(content)
        sys.stdout.flush()
    else:
        output.write_bytes(content)
