"""An import starts from the exported fit, unless that is not the fit of its data."""

import base64
import copy
import json

import numpy as np
import pytest

from benchmarks.server import ROOT
from invlp.limits import Limits
from invlp.sources import archive
from solvers import packing
from tests.support import Remote

EXAMPLES = {"lots": "plans.csv", "commuter": "mornings.csv"}


@pytest.fixture(scope="module")
def exports(server, tmp_path_factory):
    """Fitted in steps, so that a fit from scratch would end elsewhere."""
    found = {}
    with server.library() as library:
        for example, table in EXAMPLES.items():
            folder = ROOT / "examples" / example
            head, *rows = (folder / table).read_text().splitlines()
            fit = library.create(folder / "model.yaml", name=f"saved-{example}", time_limit=90)
            for part in (rows[:3], rows[3:6]) if example == "lots" else (rows[:60], rows[60:66]):
                path = tmp_path_factory.mktemp("saved") / table
                path.write_text("\n".join([head, *part]))
                fit.tell(path)
            found[example] = fit.export()
    return found


def resumed(document, forge=None):
    """Whether the file's fit was taken. A forger knows how to mend the digest."""
    export = archive.Export(json.dumps(document).encode(), None, Limits())
    read, model, accepted = export.archive, export.model, export.arrays
    if forge:
        blobs = forge([base64.b64decode(each) for each in (read.fit.state, *read.fit.records)])
        read.fit.state, *read.fit.records = (base64.b64encode(each).decode() for each in blobs)
        read.fit.digest = archive._digest(model, accepted, blobs)
    learner, records = export.resume(60)
    assert np.isfinite(learner.estimate.cost).all()
    return bool(records)


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_import_has_the_exported_costs_in_no_time(server, client, exports, example, name):
    document = json.loads(json.dumps(exports[example], sort_keys=True))
    document["model"]["time_limit"] = 1e-6
    with server.library() as library:
        imported = library.import_(document, name)
        assert imported.cost == pytest.approx(document["history"][-1]["cost"], rel=1e-9)
        again = Remote(client, name).get("export")
        assert again["fit"]["records"] == document["fit"]["records"]
        first = document["experiments"][0]
        imported.edit(description="goes on")
        assert imported.tell(first["inputs"], first["observations"]).estimate.status == "fitted"


def test_an_integer_export_without_a_fit_repeats_its_updates_in_any_time(server, exports, name):
    document = {k: v for k, v in exports["lots"].items() if k not in ("fit", "order")}
    document |= {"format_version": 1, "model": document["model"] | {"time_limit": 1e-6}}
    with server.library() as library:
        cost = library.import_(document, name).cost
    assert cost == pytest.approx(document["history"][-1]["cost"], rel=1e-6)


@pytest.mark.parametrize(
    "edit",
    [
        lambda d: d["experiments"][0]["observations"][0].reverse(),
        lambda d: d["experiments"][0].update(inputs=d["experiments"][1]["inputs"]),
        lambda d: d["experiments"].pop(),
        lambda d: d["model"].update(loss="l2"),
        lambda d: d["order"]["criteria"].reverse(),
        lambda d: d["fit"]["records"].reverse(),
        lambda d: d["fit"].update(state="not base 64"),
    ],
)
def test_an_export_that_was_edited_by_hand_is_fitted_afresh(exports, edit):
    document = copy.deepcopy(exports["commuter"])
    assert resumed(document)
    edit(document)
    assert not resumed(document)


def altered(place, name, change):
    def forge(blobs):
        fields, arrays = packing.unpack(blobs[place])
        part = arrays if name in arrays else fields
        part[name] = change(part[name])
        blobs[place] = packing.pack(fields, arrays)
        return blobs

    return forge


@pytest.mark.parametrize(
    "forge",
    [
        altered(0, "sizes", lambda a: a * np.nan),
        altered(0, "scale", lambda a: a[:1]),
        altered(0, "spreads", lambda a: a[:1]),
        altered(0, "level", str),
        altered(1, "x", lambda a: a + 5),
        altered(1, "losses", lambda a: [value + 1 for value in a]),
        altered(1, "support", lambda a: a + 1000),
        altered(1, "tau", lambda a: -1 - a),
        altered(1, "directions", lambda a: np.zeros((2000, 2000))),
        lambda blobs: [blobs[0][:-9], *blobs[1:]],
        lambda blobs: [b"", *blobs[1:]],
        lambda blobs: blobs[:-1],
    ],
)
def test_an_unsound_fit_is_not_believed_even_with_the_right_digest(exports, forge):
    assert resumed(exports["commuter"], lambda blobs: blobs)
    assert not resumed(exports["commuter"], forge)
