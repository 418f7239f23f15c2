"""The fields of each stored format, which `formats.json` holds with the format's number."""

import contextlib
import json
import sqlite3
from pathlib import Path

import invlp
from invlp.schemas import Estimate, Fit, ModelSpec, archive
from solvers import packing
from storage import migrations, tables
from tests.support import coffee, market, tea

FOLDER = Path(__file__).parent
NUMBERS = {
    "database": int(migrations.REVISIONS[-1]),
    "export": archive.FORMAT,
    "checkpoint": packing.FORMAT,
}


def fields(kind):
    if kind == "export":
        return _of_schemas(archive.Archive)
    if kind == "database":
        columns = [f"{c} {c.type}" for table in tables.metadata.sorted_tables for c in table.c]
        return sorted(columns) + _of_schemas(ModelSpec, Estimate, Fit, archive.Step)
    return sorted({*_of_checkpoint("exact"), *_of_checkpoint("varying"), *_of_network()})


def _of_schemas(*schemas):
    """With the words that a field may hold, since an older release fails on a new one."""
    found = set()
    for schema in (each.model_json_schema() for each in schemas):
        for title, part in {schema["title"]: schema, **schema.get("$defs", {})}.items():
            for name, field in part.get("properties", {}).items():
                found.add(" ".join([f"{title}.{name}", *map(str, field.get("enum", ()))]))
    return sorted(found)


def _of_checkpoint(behavior):
    """Criteria and a reference bring out the arrays that are not always there."""
    criteria = {"leaves": {"tea": 1}, "beans": {"coffee": 1}}
    prior = {"sign": "positive", "reference": [1, 1]}
    model = market("m", behavior=behavior, criteria=criteria, prior=prior)
    return _of_fit(behavior, invlp.fit(model, [tea(2), coffee(3)]))


def _of_network():
    links = [{"name": name, "from": "a", "to": "b"} for name in "xy"]
    return _of_fit("network", invlp.fit({"network": {"links": links}}, [{"route": ["x"]}]))


def _of_fit(kind, fit):
    checkpoint = fit._learner.checkpoint()
    for part, blob in (("state", checkpoint.state), ("record", checkpoint.records[1])):
        header, arrays = packing.unpack(blob)
        yield from (f"{kind}.{part}.{name}" for name in (*header, *arrays))


def released(kind):
    """The numbers that the releases' fixtures have."""
    numbers = set()
    for folder in (path.parent for path in FOLDER.glob("*/export.json")):
        uri = f"{(folder / 'invlp.db').as_uri()}?immutable=1"
        with contextlib.closing(sqlite3.connect(uri, uri=True)) as database:
            (revision,) = database.execute("SELECT version_num FROM alembic_version").fetchone()
            (state,) = database.execute("SELECT state FROM states").fetchone()
        export = json.loads((folder / "export.json").read_text())["format_version"]
        numbers.add({"database": int(revision), "export": export, "checkpoint": state[0]}[kind])
    return numbers


def recorded():
    return json.loads((FOLDER / "formats.json").read_text())


def record():
    now = {kind: {"number": number, "fields": fields(kind)} for kind, number in NUMBERS.items()}
    for kind, before in recorded().items():
        if now[kind] != before and NUMBERS[kind] in released(kind):
            raise SystemExit(f"the {kind}'s format has changed since a release: raise its number")
    (FOLDER / "formats.json").write_text(json.dumps(now, indent=1) + "\n")
