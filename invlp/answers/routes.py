"""What can be asked of a network's learner, by name."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import solvers
from invlp import schemas
from invlp.answers import results
from invlp.core.compiled import CompiledModel, errors_at
from invlp.core.network import CompiledNetwork
from invlp.errors import BadInput, Conflict
from invlp.schemas.models import Strategy


class Routes:
    def __init__(self, model: CompiledModel, learner: solvers.Learner, version: int) -> None:
        if model.network is None or not isinstance(learner, solvers.NetworkLearner):
            raise Conflict("this model is not a network, so it has no links", code="no_network")
        self.network: CompiledNetwork = model.network
        self._model, self._learner, self._version = model, learner, version

    def ends(self, request: schemas.Setting | schemas.TripEnds) -> solvers.Ends:
        with errors_at():
            return self.network.ends(vars(request))

    def predict(
        self, ends: Sequence[solvers.Ends], usings: Sequence[str]
    ) -> list[schemas.Prediction]:
        """Each of the `ends` with the estimate's cost that it is using."""
        found: list[solvers.RoutePrediction] = []
        for using, run in groupby(range(len(ends)), usings.__getitem__):
            with errors_at():
                found += self._learner.routes([ends[k] for k in run], using)
        network, doubts = self.network, results.notices(self._model, self._learner.caveats)
        return [
            schemas.Prediction(
                route=network.named(each.route),
                nodes=network.visited(each.route),
                decision=network.uses(each.route),
                confidence=each.confidence,
                agreement=each.agreement,
                expected=dict(
                    zip(network.named(each.likely.tolist()), each.expected.tolist(), strict=True)
                ),
                version=self._version,
                warnings=doubts,
            )
            for each in found
        ]

    def links(self, level: float | None) -> schemas.LinkCosts:
        found = self._learner.links(level)
        columns = (found.cost, found.effect, found.lower, found.upper, found.trips)
        links = [
            {"name": link.name, "from": link.from_, "to": link.to, "trips": trips}
            | {"cost": cost, "effect": effect + 0.0, "lower": _end(lower), "upper": _end(upper)}
            for link, cost, effect, lower, upper, trips in zip(
                self.network.spec.links, *(each.tolist() for each in columns), strict=True
            )
        ]
        fields = {"version": self._version, "links": links, "level": found.level}
        warnings = results.notices(self._model, found.warnings)
        return schemas.LinkCosts.model_validate(
            fields | {"common": found.common, "warnings": warnings}
        )

    def replay(self, limit: int) -> schemas.Replay:
        network, experiments = self.network, []
        for id_, (taken, guess) in self._learner.replay_routes(limit).items():
            unused = dict.fromkeys(network.named([*taken, *guess]), 0.0)
            experiments.append(
                schemas.Replayed(
                    id=id_,
                    observed={**unused, **network.uses(taken)},
                    predicted=unused | network.uses(guess),
                    route=network.named(taken),
                    predicted_route=network.named(guess),
                )
            )
        return schemas.Replay(version=self._version, experiments=experiments)

    def suggest(self, options: schemas.SuggestOptions, strategy: Strategy) -> schemas.Suggestion:
        if strategy == "asp_global":
            message = "asp_global searches the inputs of a program; on a network use asp or design"
            raise BadInput(f"strategy: {message}", code="unsupported")
        nodes, fixed = self.network.nodes, dict[str, int]()
        for text in options.fix:
            end, _, node = (part.strip() for part in text.partition("="))
            if end not in ("origin", "destination"):
                raise BadInput(f"fix: got {text[:80]!r}; write origin=NODE or destination=NODE")
            fixed[end] = nodes.place(node, f"fix {end}")
        count = options.candidates and max(options.candidates, options.count)
        pairs = self._learner.candidates(
            count, options.seed, fixed.get("origin"), fixed.get("destination")
        )
        asked = [{"origin": nodes[start], "destination": nodes[end]} for start, end in pairs]
        ends = {k: self.network.ends(each) for k, each in enumerate(asked)}
        found = self._ranked(asked, ends, options, strategy)[0]
        for each in (found, *found.alternatives):
            each.index = None  # The candidates were not the caller's.
        return found

    def rank(self, request: schemas.RankBody, strategy: Strategy) -> schemas.Ranking:
        asked, ends = [], {}
        for index, each in enumerate(request.candidates):
            stated = each.model_dump(exclude={"inputs", "program"})
            asked.append({k: str(schemas.as_name(v)) for k, v in each.inputs.items()} | stated)
            try:
                with errors_at(f"candidates[{index}]"):
                    ends[index] = self.network.ends(vars(each))
            except BadInput as error:
                if error.code != "unreachable":
                    raise
        found, scores = self._ranked(asked, ends, request, strategy)
        return results.ranking(found, [scores.get(index) for index in range(len(asked))])

    def _ranked(
        self,
        asked: Sequence[dict[str, str]],
        ends: dict[int, solvers.Ends],
        choice: schemas.Choice,
        strategy: Strategy,
    ) -> tuple[schemas.Suggestion, dict[int, solvers.Suggestion | None]]:
        """`ends` has those that a route joins, by their place among the `asked`."""
        if not ends:
            raise BadInput("no route joins any of the ends tried", code="no_feasible_input")
        places, options = list(ends), choice.model_dump(include={"seed", "count", "exact"})
        advice = self._learner.rank_trips(list(ends.values()), strategy=strategy, **options)
        found = results.suggestion(self._model, advice, strategy, self._version)
        for each in (found, *found.alternatives):
            each.index = places[each.index or 0]
            fields: dict[str, Any] = asked[each.index]
            each.inputs = dict(fields)
            each.origin, each.destination = fields.get("origin"), fields.get("destination")
        return found, dict(zip(places, advice.scores, strict=True))


def _end(value: float) -> float | None:
    return value if math.isfinite(value) else None
