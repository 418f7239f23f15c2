"""The manual says what the service does."""

import json
import re
from pathlib import Path

import pytest

from app.settings import Settings
from invlp.limits import Limits
from tests.support import Remote

DOCS = Path(__file__).parents[3] / "docs"


def test_the_example_model_and_experiment_of_the_api_page_work(client, name):
    blocks = re.findall(r"```json\n(.*?)```", (DOCS / "api.md").read_text(), re.DOTALL)
    spec, experiment = map(json.loads, blocks)
    answer = Remote.create(client, spec | {"name": name}).tell(experiment, suggest=True)
    assert answer["experiment"]["vertex"] == pytest.approx({"bread": 50, "cake": 40})
    assert answer["suggestion"]["inputs"]["shifts"] in (1, 2, 3)


def test_every_setting_is_documented():
    text = (DOCS / "operations.md").read_text() + (DOCS / "cluster.md").read_text()
    settings = {*Settings.model_fields, *Limits.model_fields} - {"limits"}
    assert [s for s in settings if not re.search(rf"(`|INVLP_){s.upper()}\b", text)] == []
