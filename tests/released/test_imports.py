"""The imports of the example scripts in release 0.1.0 still work."""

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
