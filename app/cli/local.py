"""The subcommands that need no running service."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from app.cli import options as o
from app.cli import terminal


def register(cli: typer.Typer) -> None:
    for command in (fit, convert, table, demo):
        cli.command()(command)


def fit(
    model: o.ModelPath,
    data: Annotated[Path, typer.Argument(metavar="DATA", help="A table: CSV, TSV or xlsx.")],
    marks: o.Marks = None,
    reference: o.Reference = False,
    sign: o.Sign = None,
    known: o.Known = None,
    at: Annotated[
        list[str] | None,
        typer.Option(metavar="INPUT=VALUE", help="Also predict the decision here. Repeatable."),
    ] = None,
    write: Annotated[
        Path | None, typer.Option(help="Write the fitted program, at --at, to an .lp or .mps file.")
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(help="Seconds to search, in place of the model's limit.")
    ] = None,
    decimal: o.Decimal = None,
    delimiter: o.Delimiter = None,
    encoding: o.Encoding = None,
    sheet: o.Sheet = None,
    dates: o.Dates = None,
    model_encoding: o.ModelEncoding = None,
    json: o.Json = False,
    behavior: o.Behavior = None,
    validating: Annotated[
        bool, typer.Option("--validate", help="Also find out which behavior predicts best.")
    ] = False,
) -> None:
    """Estimate the costs from a table of decisions, without a service."""
    from app.cli.fitting import fit_table
    from app.cli.loading import load_spec, naming
    from invlp.files.fitted import fitted_program
    from invlp.files.tables import TableOptions
    from invlp.inputs import read_values
    from invlp.model import Model
    from invlp.schemas import ModelSpec, Setting, validate

    if write and write.suffix.lower() not in (".lp", ".mps"):
        raise typer.BadParameter("its name must end in .lp or .mps", param_hint="--write")
    spec, warnings = load_spec(
        model, marks, "fit", reference, sign, known, model_encoding, behavior
    )
    if time_limit is not None:
        spec = validate(ModelSpec, dict(spec) | {"time_limit": time_limit})
    with naming(model):
        built = Model(spec)
        built.check()
    setting = validate(Setting, {"inputs": read_values(at or [])})
    reading = TableOptions(
        decimal=decimal, delimiter=delimiter, encoding=encoding, sheet=sheet, dates=dates
    )
    asked = setting if at or write else None
    answer, learner = fit_table(built, data, reading, asked, warnings, validating=validating)
    if json:
        terminal.print_json(answer)
    else:
        terminal.print_estimate(answer, cone=answer)
        if at:
            print()
            terminal.print_prediction(answer["prediction"])
        if validating:
            print()
            terminal.print_validation(answer["validation"])
        terminal.print_warnings(answer["warnings"])
    if write:
        form: Literal["lp", "mps"] = "lp" if write.suffix.lower() == ".lp" else "mps"
        text = fitted_program(built, learner, setting, form)
        write.write_text(text, encoding="utf-8")


def convert(
    model: o.ModelPath,
    marks: o.Marks = None,
    reference: o.Reference = False,
    sign: o.Sign = None,
    known: o.Known = None,
    name: o.Rename = None,
    model_encoding: o.ModelEncoding = None,
    output: o.Output = None,
    json: o.Json = False,
    behavior: o.Behavior = None,
) -> None:
    """Write a model's file as YAML or JSON, to check it or to edit it."""
    from app.cli.loading import load_spec, naming
    from invlp.files.documents import format_yaml
    from invlp.model import Model

    spec, warnings = load_spec(model, marks, name, reference, sign, known, model_encoding, behavior)
    with naming(model):
        Model(spec).check()
    if json or (output and output.suffix.lower() == ".json"):
        text = spec.model_dump_json(exclude_defaults=True, indent=2) + "\n"
    else:
        text = format_yaml(spec.model_dump(exclude_defaults=True))
    terminal.write(text.encode(), output)
    terminal.print_warnings(map(dict, warnings))


def table(
    model: o.ModelPath,
    marks: o.Marks = None,
    model_encoding: o.ModelEncoding = None,
    output: o.Output = None,
) -> None:
    """Write a blank table for a model, as CSV or xlsx."""
    from app.cli.loading import load_spec
    from invlp.files.reports import blank_table

    spec, _ = load_spec(model, marks, "table", encoding=model_encoding)
    xlsx = output is not None and output.suffix.lower() == ".xlsx"
    terminal.write(
        blank_table(list(spec.inputs), spec.variable_names, xlsx=xlsx, categories=spec.categories),
        output,
    )


def demo(
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free one.")] = 8001,
    pace: Annotated[float, typer.Option(min=0, help="Seconds between two visits.")] = 2.0,
    visits: Annotated[int, typer.Option(min=0, help="How often the customer comes.")] = 25,
    browser: Annotated[bool, typer.Option(help="Open the dashboard in a browser.")] = True,
) -> None:
    """Watch a simulated customer's preferences being learned."""
    from app.cli.demo import run_demo

    run_demo(port, pace, visits, browser=browser)
