"""A database in which release 0.2.0 reordered inputs or criteria is mended when it is opened."""

import contextlib
import json
import shutil
import sqlite3

import numpy as np
import pytest

from benchmarks.server import serve
from benchmarks.traffic import settled
from tests.released.record import FOLDER
from tests.support import Remote, ok


def reverse(database, name, field):
    """As that release did it: the model is replaced, and all else stays."""
    query = "SELECT uid, spec FROM models JOIN specs ON model = uid WHERE name = ?"
    uid, stored = database.execute(query, [name]).fetchone()
    spec = json.loads(stored)
    spec[field] = dict(reversed(spec[field].items()))
    database.execute("UPDATE specs SET spec = ? WHERE model = ?", [json.dumps(spec).encode(), uid])


@pytest.mark.parametrize("field", ["inputs", "criteria"])
def test_a_reordered_model_gets_its_values_and_its_fit_back(field, tmp_path):
    file = shutil.copy(FOLDER / "0.2.0" / "invlp.db", tmp_path)
    damaged = {"shop": "export", "commuter": "commuter"} if field == "inputs" else {}
    damaged |= {"commuter": "commuter"}
    with contextlib.closing(sqlite3.connect(file)) as database, database:
        for name in damaged:
            reverse(database, name, field)
    with serve(INVLP_DATABASE=f"sqlite:///{file}") as server, server.client() as client:
        for name, export in damaged.items():
            then = json.loads((FOLDER / "0.2.0" / f"{export}.json").read_text())
            model, mended = Remote(client, name), settled(client, name)
            last = model.get("changes")["changes"][-1]
            assert (last["kind"], last["status"]) == ("refit", "applied")
            fresh = ok(client.post(f"/models/import?name={name}-fresh", json=then), 201)
            assert mended["cost"] == pytest.approx(
                Remote(client, fresh["name"]).get()["cost"], 0.02
            )
            vertices = [list(each["vertex"].values()) for each in then["experiments"]]
            np.testing.assert_allclose(model.vertices(), vertices, atol=1e-7)
            ok(client.patch(model.path, json={"time_limit": 11}))  # It reads the arrays.
            inputs = [each["inputs"] for each in then["experiments"]]
            assert [each["inputs"] for each in model.experiments()] == inputs
        kinds = {each["kind"] for each in Remote(client, "canteen").get("changes")["changes"]}
        assert "refit" not in kinds
