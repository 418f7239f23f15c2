"""What the estimator for decisions that vary stores: the sites, from which the rest is a sum."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from solvers.admissible.cost_space import CostSpace
from solvers.arrays import Floats, from_bits, to_bits
from solvers.denoise.record import Record
from solvers.denoise.stored import record_from, record_parts
from solvers.packing import pack, unpack
from solvers.problem.experiment import Experiment
from solvers.varying.choice import Coverage
from solvers.varying.decision import Decision
from solvers.varying.disturbance import Disturbance
from solvers.varying.frame import frame_of
from solvers.varying.polyhedral import VertexChoice
from solvers.varying.propagation import Propagation
from solvers.varying.truncation import Sites


def pack_decision(record: Record, decision: Decision) -> bytes:
    (fields, arrays), choice = record_parts(record), decision.choice
    assert isinstance(choice, VertexChoice)
    fields |= {
        "closed": hex(to_bits(choice.closed)),
        "coverage": choice.coverage.value,
        "against_prior": choice.against_prior,
        "verdict": [decision.weight, decision.outlier_likelihood, decision.predicted],
    }
    arrays |= {"extent": choice.extent, "support": decision.support}
    arrays |= {
        "directions": decision.directions,
        "tau": decision.sites.tau,
        "nu": decision.sites.nu,
    }
    return pack(fields, arrays)


def unpack_decision(blob: bytes, experiment: Experiment, loss: str) -> tuple[Record, Decision]:
    fields, arrays = unpack(blob)
    record = record_from((fields, arrays), experiment, loss)
    closed = from_bits(int(fields["closed"], 16), record.accepted.tight.size).reshape(2, -1)
    choice = VertexChoice(record, closed, arrays["extent"], Coverage(fields["coverage"]))
    decision = Decision(choice)
    decision.support, decision.directions = arrays["support"], arrays["directions"]
    decision.sites = Sites(arrays["tau"], arrays["nu"])
    decision.weight, decision.outlier_likelihood, decision.predicted = fields["verdict"]
    choice.against_prior = fields["against_prior"]
    return record, decision


def fit_parts(fit: Propagation) -> tuple[dict[str, Any], dict[str, Floats]]:
    disturbance, sites = fit.disturbance, fit.gaussian.sites
    fields = {"level": fit.level, "backlog": fit.backlog, "settled": bool(fit.settled)}
    arrays = {"scale": fit.space.scale, "sizes": disturbance.sizes, "profile": disturbance.profile}
    arrays |= {"tau": sites.tau, "nu": sites.nu}
    if fit.frame.spreads is not None:
        arrays |= {"spreads": fit.frame.spreads, "usual": disturbance.usual}
    return fields | {"blunders": disturbance.blunders, "blur": fit.noise_scale}, arrays


def restore_fit(
    fit: Propagation, blob: bytes, new: Mapping[int, Decision], gone: Collection[int]
) -> None:
    """Unless there has been a whole fit since, only the messages that differ are sent again."""
    fields, arrays = unpack(blob)
    old, space = fit.disturbance, fit.space
    outdated = [fit.decisions.pop(key) for key in {*gone, *new} if key in fit.decisions]
    fit.decisions |= new
    now = np.concatenate([arrays["scale"], arrays["sizes"], arrays["profile"]])
    if outdated or not np.array_equal(now, np.concatenate([space.scale, old.sizes, old.profile])):
        restore_frame(fit, arrays)
        new = fit.decisions
    restore_learned(fit, fields, arrays)
    fit.send(new.values())
    fit.gaussian.solve()


def restore_frame(fit: Propagation, arrays: Mapping[str, Floats]) -> None:
    space = CostSpace(fit.space.prior, fit.space.sign, arrays["scale"])
    fit.rebase(frame_of(space, arrays.get("spreads")))


def restore_learned(
    fit: Propagation, fields: Mapping[str, Any], arrays: Mapping[str, Floats]
) -> None:
    """All but the decisions' messages."""
    usual = arrays.get("usual", np.zeros(fit.space.n))
    fit.disturbance = Disturbance(arrays["sizes"], arrays["profile"], fields["blunders"], usual)
    fit.backlog, fit.settled = fields["backlog"], fields["settled"]
    fit.noise_scale = fields["blur"]
    fit.set_level(fields["level"])
    fit.gaussian.sites = Sites(arrays["tau"], arrays["nu"])
