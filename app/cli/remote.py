"""The subcommands that talk to a running service."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from app.cli import options as o
from app.cli import terminal

if TYPE_CHECKING:
    from app.cli.client import Client

Part = Literal["json", "experiments", "history", "table", "lp", "mps"]


def register(cli: typer.Typer) -> None:
    for command in (create, tell, estimate, suggest, predict, validate, retract, export):
        cli.command()(command)
    cli.command("import")(import_model)
    cli.command("list")(list_models)


def _connect(url: str, name: str = "") -> tuple["Client", str]:
    from app.cli.client import Client, model_path

    return Client(url), model_path(name)


def _assigned(pairs: list[str] | None) -> dict[str, float | str]:
    from invlp.inputs import read_values

    return read_values(pairs or [])


def create(
    model: o.ModelPath,
    marks: o.Marks = None,
    reference: o.Reference = False,
    sign: o.Sign = None,
    known: o.Known = None,
    name: o.Rename = None,
    model_encoding: o.ModelEncoding = None,
    url: o.Url = o.DEFAULT_URL,
    json: o.Json = False,
    behavior: o.Behavior = None,
) -> None:
    """Create a model in the service from a file."""
    from app.cli.loading import load_spec

    spec, warnings = load_spec(model, marks, name, reference, sign, known, model_encoding, behavior)
    client, _ = _connect(url)
    view = client.send("POST", "/models", json=spec.model_dump(exclude_unset=True)).json()
    if json:
        terminal.print_json(view)
    else:
        sizes = (
            terminal.counted(len(view[f"{n}s"]), n) for n in ("variable", "constraint", "input")
        )
        print(f"Created {view['name']}: {', '.join(sizes)}.")
    terminal.print_warnings(map(dict, warnings))


def tell(
    name: o.Name,
    data: Annotated[
        list[str],
        typer.Argument(
            metavar="DATA | NAME=VALUE...",
            help="A file (CSV, TSV, xlsx or JSON; - is standard input), or one decision as values "
            "of the inputs and variables.",
        ),
    ],
    label: Annotated[str | None, typer.Option(help="A label for the one decision.")] = None,
    decimal: o.Decimal = None,
    delimiter: o.Delimiter = None,
    encoding: o.Encoding = None,
    sheet: o.Sheet = None,
    dates: o.Dates = None,
    url: o.Url = o.DEFAULT_URL,
    json: o.Json = False,
) -> None:
    """Add observed decisions to a model."""
    from app.cli.loading import read_bytes

    client, path = _connect(url, name)
    batch = f"{path}/experiments/batch"
    if len(data) > 1 or ("=" in data[0] and not Path(data[0]).exists()):
        values, inputs = _assigned(data), client.get(path)["inputs"]
        setting = {key: values.pop(key) for key in inputs if key in values}
        body = {"inputs": setting, "observations": [values], "label": label}
        response = client.send("POST", batch, json={"experiments": [body]})
    elif label is not None:
        raise typer.BadParameter("give a file's labels in a column 'label'", param_hint="--label")
    elif (document := _as_batch(content := read_bytes(Path(data[0])), encoding)) is not None:
        response = client.send("POST", batch, content=document)
    else:
        query = {"decimal": decimal, "delimiter": delimiter, "encoding": encoding}
        query |= {"sheet": sheet, "dates": dates}
        response = client.send("POST", batch, query, content=content, media_type="text/csv")
    answer = client.settled(name, response)
    _print_outcome(
        f"Added {terminal.counted(len(answer['experiments']), 'experiment')}.", answer, json
    )


def _as_batch(content: bytes, encoding: str | None) -> bytes | None:
    """JSON of one experiment, a list of them or a batch, as a batch. None for a table."""
    import json

    from invlp.files.documents import parse_json
    from invlp.files.text import decode

    if content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] not in (b"{", b"["):
        return None
    document = parse_json(decode(content, encoding)[0])
    if "experiments" not in document:
        document = {"experiments": document if isinstance(document, list) else [document]}
    return json.dumps(document).encode()


def _print_outcome(headline: str, answer: Any, json: bool) -> None:
    if json:
        terminal.print_json(answer)
    else:
        print(headline, end="\n\n")
        terminal.print_estimate(answer["estimate"])
        terminal.print_warnings([*answer["warnings"], *answer["estimate"]["warnings"]])


def estimate(name: o.Name, url: o.Url = o.DEFAULT_URL, json: o.Json = False) -> None:
    """Show a model's costs with their ranges."""
    client, path = _connect(url, name)
    answer = client.get(f"{path}/estimate")
    cone = client.get(f"{path}/cone", {"inequalities": False})
    answer |= {key: cone[key] for key in terminal.CONE_FIELDS}
    if json:
        terminal.print_json(answer)
    else:
        terminal.print_estimate(answer, cone=answer)
        terminal.print_warnings(answer["warnings"])


def suggest(
    name: o.Name,
    strategy: Annotated[
        Literal["asp", "design", "random"] | None, typer.Option(help="In place of the model's.")
    ] = None,
    count: Annotated[int, typer.Option(help="How many to suggest.")] = 1,
    fix: Annotated[
        list[str] | None, typer.Option(metavar="INPUT=VALUE", help="Hold an input. Repeatable.")
    ] = None,
    seed: Annotated[int, typer.Option(help="Another seed gives another suggestion.")] = 0,
    url: o.Url = o.DEFAULT_URL,
    json: o.Json = False,
) -> None:
    """Ask which experiment to run next."""
    client, path = _connect(url, name)
    query = {"strategy": strategy, "count": count, "fix": fix, "seed": seed}
    (terminal.print_json if json else terminal.print_suggestion)(
        client.get(f"{path}/suggest", query)
    )


def predict(
    name: o.Name,
    values: o.Values = None,
    using: Annotated[
        Literal["cost", "center", "closest"], typer.Option(help="Which estimate decides.")
    ] = "cost",
    url: o.Url = o.DEFAULT_URL,
    json: o.Json = False,
) -> None:
    """Predict the decision under given inputs."""
    client, path = _connect(url, name)
    body = {"inputs": _assigned(values), "using": using}
    answer = client.send("POST", f"{path}/predict", json=body).json()
    if json:
        terminal.print_json(answer)
    else:
        terminal.print_prediction(answer)
        terminal.print_warnings(answer["warnings"])


def validate(name: o.Name, url: o.Url = o.DEFAULT_URL, json: o.Json = False) -> None:
    """Find out which behavior predicts held-out decisions best."""
    client, path = _connect(url, name)
    (terminal.print_json if json else terminal.print_validation)(client.get(f"{path}/validation"))


def retract(
    name: o.Name,
    experiment: Annotated[int, typer.Argument(metavar="ID", help="The experiment's id.")],
    url: o.Url = o.DEFAULT_URL,
    json: o.Json = False,
) -> None:
    """Take an experiment back, and refit the model."""
    client, path = _connect(url, name)
    answer = client.settled(name, client.send("DELETE", f"{path}/experiments/{experiment}"))
    _print_outcome(f"Retracted experiment {experiment}.", answer, json)


def export(
    name: o.Name,
    values: o.Values = None,
    form: Annotated[
        Part | None,
        typer.Option(
            "--format",
            help="json is the whole model; experiments, history and table (a blank one) are CSV; "
            "lp and mps are the fitted program. Default: by the output's suffix, else json.",
        ),
    ] = None,
    output: o.Output = None,
    url: o.Url = o.DEFAULT_URL,
) -> None:
    """Save a model, its data or its fitted program."""
    client, path = _connect(url, name)
    suffix = output.suffix.lower()[1:] if output else ""
    part = form or {"csv": "experiments", "lp": "lp", "mps": "mps"}.get(suffix, "json")
    if suffix == "xlsx" and part != "table":
        raise typer.BadParameter("only a blank table (--format table) can be a workbook; use .csv")
    if values and part not in ("lp", "mps"):
        raise typer.BadParameter("values of inputs go with --format lp or mps")
    routes: dict[str, tuple[str, dict[str, Any]]] = {
        "json": ("export", {}),
        "experiments": ("experiments.csv", {}),
        "history": ("history.csv", {}),
        "table": ("table", {"format": "xlsx" if suffix == "xlsx" else "csv"}),
    }
    route, query = routes.get(part, ("program", {"format": part, "at": values}))
    terminal.write(client.send("GET", f"{path}/{route}", query).content, output)


def import_model(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="What `invlp export` wrote.")],
    name: o.Rename = None,
    url: o.Url = o.DEFAULT_URL,
) -> None:
    """Bring an exported model into the service."""
    from app.cli.loading import read_bytes
    from invlp.files.text import decode

    client, _ = _connect(url)
    content = decode(read_bytes(file))[0].encode()
    view = client.send("POST", "/models/import", {"name": name}, content=content).json()
    print(f"Imported {view['name']}.")


def list_models(url: o.Url = o.DEFAULT_URL, json: o.Json = False) -> None:
    """List the service's models."""
    client, _ = _connect(url)
    models = client.every("/models", "models")
    if json:
        terminal.print_json({"models": models})
    else:
        rows = ([model["name"], str(model["experiments"]), model["status"]] for model in models)
        terminal.print_table(["model", "experiments", "status"], rows)
