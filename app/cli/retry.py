"""`invlp retry`: another chance for what was set aside."""

from typing import Annotated, Any

import typer

from app.cli import options as o
from app.cli import terminal
from invlp.errors import BadInput, InvlpError

# After these, the next change would fare no better.
_GENERAL = ("unavailable", "no_worker", "internal", "read_only", "queue_full")


def register(cli: typer.Typer) -> None:
    cli.command()(retry)


def retry(
    name: o.Name,
    ids: Annotated[
        list[int] | None,
        typer.Argument(metavar="[CHANGE]...", help="Their ids. Default: all that were set aside."),
    ] = None,
    url: o.Url = o.DEFAULT_URL,
    json: o.Json = False,
) -> None:
    """Queue the changes that were set aside again."""
    from app.cli.client import Client, model_path

    client, path = Client(url), model_path(name)
    ids = ids or [
        each["id"]
        for each in client.every(f"{path}/changes", "changes")
        if each["status"] == "set_aside"
    ]
    applied: list[Any] = []
    failures = []
    for id_ in ids:
        try:
            response = client.send("POST", f"{path}/changes/{id_}/retry")
            applied.append(client.settled(name, response)["change"])
        except InvlpError as error:
            if error.code in _GENERAL:
                raise
            failures.append(f"change {id_}: {error.detail}")
    if failures:
        raise BadInput(f"{len(applied)} of {len(ids)} were applied; {failures[0]}")
    estimate = client.get(f"{path}/estimate")
    if json:
        terminal.print_json({"changes": applied, "estimate": estimate})
    elif not applied:
        print("Nothing is set aside.")
    else:
        print(f"Applied {terminal.counted(len(applied), 'change')}.", end="\n\n")
        terminal.print_estimate(estimate)
        terminal.print_warnings(estimate["warnings"])
