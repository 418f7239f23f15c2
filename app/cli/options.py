"""The arguments and options that several subcommands take."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

ModelPath = Annotated[
    Path,
    Argument(
        metavar="MODEL",
        help="A model's file: JSON, YAML, LP, MPS, TNTP, or a table of links. With "
        "--attribute, a table of choices.",
    ),
]
Name = Annotated[str, Argument(metavar="NAME", help="The model's name in the service.")]
Values = Annotated[
    list[str] | None, Argument(metavar="[INPUT=VALUE]...", help="A value for each input.")
]

Marks = Annotated[
    list[str] | None,
    Option(
        "--input",
        "-i",
        metavar="MARK",
        help="A number of an LP or MPS file that varies, as [NAME=][KIND:]PLACE[:LOW..HIGH]. For "
        "example: hours, cap=upper:steel:10..40, price=coef:budget:tea. Repeatable.",
    ),
]
Reference = Annotated[
    bool, Option("--reference", help="Take an LP or MPS file's objective as the reference.")
]
Sign = Annotated[
    Literal["positive", "negative", "nonnegative", "nonpositive"] | None,
    Option(help="The sign that all costs are known to have."),
]
Known = Annotated[
    list[str] | None, Option(metavar="VARIABLE=VALUE", help="A cost that is known. Repeatable.")
]
Behavior = Annotated[
    Literal["exact", "varying"] | None,
    Option(help="Whether one cost decides always, or it varies from one decision to the next."),
]
Memory = Annotated[
    str | None,
    Option(help="Which experiments count: all, auto, a number of the latest, or a span like 90d."),
]
Deciders = Annotated[
    bool, Option("--deciders", help="Learn a cost for each decider, and their population.")
]
Decider = Annotated[
    str | None, Option(metavar="NAME", help="One decider, in a model that has many.")
]
DeciderColumn = Annotated[
    str | None, Option("--decider", metavar="COLUMN", help="The column that names the decider.")
]
DeciderOrColumn = Annotated[
    str | None,
    Option("--decider", metavar="NAME", help="Whose decision it is. For a table, their column."),
]
Level = Annotated[
    float | None, Option(help="That of the intervals under the behavior varying. Default: 0.9.")
]
Rename = Annotated[
    str | None, Option("--name", help="The model's name, in place of the one in its file.")
]
ModelEncoding = Annotated[str | None, Option(help="The encoding of the model's file.")]

Decimal = Annotated[Literal["point", "comma"] | None, Option(help="The table's decimal mark.")]
Delimiter = Annotated[
    Literal["comma", "semicolon", "tab", "bar", "space"] | None,
    Option(help="What separates its columns."),
]
Encoding = Annotated[str | None, Option(help="The table's encoding, such as cp1252.")]
Sheet = Annotated[str | None, Option(help="The workbook's sheet to read.")]
Dates = Annotated[
    Literal["dmy", "mdy"] | None, Option(help="Whether 01/02/2024 has the day or the month first.")
]

Url = Annotated[str, Option("--url", envvar="INVLP_URL", help="Where the service runs.")]
DEFAULT_URL = "http://127.0.0.1:8000"
Json = Annotated[bool, Option("--json", help="Print JSON, for scripts.")]
Output = Annotated[
    Path | None, Option("--output", "-o", help="The file to write, in place of standard output.")
]
Force = Annotated[
    bool, Option("--force", help="Write over an input, or over a table that holds rows.")
]
Attributes = Annotated[
    list[str] | None,
    Option(
        "--attribute",
        "-a",
        metavar="NAME",
        help="Make the model from a table of choices, given as MODEL, with a weight for this "
        "attribute of the alternatives. Repeatable.",
    ),
]
Constants = Annotated[
    bool, Option(help="With --attribute: each alternative has a cost of its own too.")
]
