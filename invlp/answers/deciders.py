"""Answers about the deciders of a model that has many."""

import heapq

import solvers
from invlp import schemas
from invlp.answers import results
from invlp.core.compiled import CompiledModel


def asked(model: CompiledModel, learner: solvers.Learner, decider: str | None) -> solvers.Learner:
    """What answers about this decider. For none, or a new one, that is the population."""
    if decider is None:
        return learner
    model.require_deciders()
    return learner.of(decider)


def estimate(
    model: CompiledModel, learner: solvers.Learner, decider: str, version: int
) -> schemas.Estimate:
    found = results.estimate(model, asked(model, learner, decider).estimate, version)
    found.experiments = len(learner.members.get(decider, ()))
    return found


def page(
    model: CompiledModel, learner: solvers.Learner, query: schemas.DeciderQuery, version: int
) -> schemas.DeciderPage:
    model.require_deciders("deciders")
    members = learner.members
    wanted = members if query.decider is None else {query.decider} & members.keys()
    names = heapq.nsmallest(query.limit + 1, (k for k in wanted if k > (query.cursor or "")))

    def shown(name: str) -> schemas.Decider:
        own, ranges = learner.of(name), None
        if query.ranges:
            report = own.cone(level=query.level)
            ranges = results.ranges(model, report.lower, report.upper)
        cost = model.weights.named(own.estimate.cost)
        return schemas.Decider(name=name, experiments=len(members[name]), cost=cost, ranges=ranges)

    return schemas.DeciderPage(
        version=version,
        count=len(members),
        deciders=list(map(shown, names[: query.limit])),
        next=names[-2] if len(names) > query.limit else None,
    )
