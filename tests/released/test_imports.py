"""The imports of the example scripts and the docs of releases 0.1.0 and 0.2.0 still work."""

import pkgutil

import pytest

import invlp.model
from app.cli.loading import load_spec
from app.demo.decider import Decider
from app.model import Model
from app.schemas import ModelSpec
from benchmarks.server import ROOT


def test_a_copy_of_the_released_simulation_runs():
    spec, _ = load_spec(ROOT / "examples" / "shopper" / "model.yaml")
    assert (type(spec), Model) == (ModelSpec, invlp.model.Model)
    decider = Decider(Model(spec), dict.fromkeys(spec.variable_names, 1.0), 0.0)
    assert decider.situation().keys() == spec.inputs.keys()


@pytest.mark.parametrize(
    ("module", "names"),
    {
        "invlp": "fit Client Fit LocalFit RemoteFit Model InvlpError BadInput Conflict NotFound",
        "invlp.client": "Client RemoteFit",
        "invlp.errors": "InvlpError BadInput Conflict Malformed NotFound TooLarge Unavailable",
        "invlp.files.documents": "format_yaml",
        "invlp.fitting": "fit LocalFit",
        "invlp.learned": "Fit Interval",
        "invlp.limits": "Limits",
        "invlp.model": "Conditions Model blaming",
        "invlp.schemas": "Estimate Experiment Fit ModelSpec Outcome Prediction",
        "app.model": "Conditions Model blaming",
        "app.schemas": "Archive Fit History HistoryEntry PredictionError Step",
    }.items(),
)
def test_released_names_stay_where_they_were(module, names):
    for name in names.split():
        assert callable(pkgutil.resolve_name(f"{module}:{name}"))


def test_the_released_class_still_reads_a_path_and_stays_itself_through_an_edit():
    assert invlp.Model is invlp.model.Model
    fit = invlp.fit(Model(ROOT / "examples" / "shopper" / "model.yaml"))
    fit.edit(loss="l2")
    assert type(fit.model) is Model
