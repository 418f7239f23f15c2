"""A model's network, its trips and the ends of its routes, between names and places."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

import solvers
from invlp.core.names import Floats, Names, distinct, listed
from invlp.display.geography import projected
from invlp.errors import BadInput
from invlp.limits import Limits
from invlp.schemas import ModelSpec, NetworkSpec
from invlp.schemas.networks import END_NAMES, Link, Turn, as_name

LENGTHS = ("length", "km", "length_km", "length_m", "distance", "miles", "metres", "meters")


def length_among(names: Iterable[str]) -> str | None:
    """The one that says how long a link is."""
    folded = {name.casefold(): name for name in names}
    return next((folded[each] for each in LENGTHS if each in folded), None)


def check_network_size(network: NetworkSpec, attributes: int, limits: Limits) -> None:
    turns = len(network.turns or ())
    limits.require("max_links", len(network.links), "links")
    limits.require("max_links", turns, "turns")
    limits.require("max_attributes", attributes, "attributes")
    limits.require("max_cells", (2 * len(network.links) + turns) * attributes, "attribute values")


class NamedTrip(solvers.Trip):
    """`fields` has its `route` or its `nodes`, as they were given."""

    def __init__(self, program: solvers.FlowProgram, walk: Any, fields: dict[str, list[str]]):
        super().__init__(program, walk)
        self.fields = fields


class CompiledNetwork:
    """`variables` and `constraints` name the parts of its flow program."""

    def __init__(self, spec: ModelSpec) -> None:
        assert spec.network is not None
        self.spec = network = spec.network
        self.links = Names("link", (each.name for each in network.links), "network")
        ends = [node for each in network.links for node in (each.from_, each.to)]
        self.nodes = Names("node", dict.fromkeys(ends), "network")
        joins = np.array(self.nodes.places(ends, "network.links")).reshape(-1, 2)
        names = list(spec.criteria)
        weighted = bool(names) or spec.behavior == "varying"
        # Without attributes, the logit weighs the number of links.
        attributes = _matrix(network.links, names) if names else np.ones((len(joins), 1))
        turns = _matrix(network.turns or (), names) if names else None
        zones = self.nodes.places(network.zones, "network.zones")
        self.graph = solvers.Network(
            self.links, self.nodes, joins, attributes, self._turns(), turns, zones
        )
        self.program = solvers.FlowProgram(self.graph, weighted=weighted)
        if network.nodes and network.nodes.keys().isdisjoint(self.nodes):
            raise BadInput(
                f"network.nodes: no link joins any of {listed(list(network.nodes))}; the links "
                f"join {listed(self.nodes)}",
                code="unknown_name",
            )

    def _turns(self) -> Any:
        if self.spec.turns is None:
            return None
        links, pairs = self.spec.links, dict[tuple[int, int], int]()
        for index, turn in enumerate(self.spec.turns):
            field = f"network.turns[{index}]"
            before, after = self.links.places([turn.from_, turn.to], field)
            if links[before].to != links[after].from_:
                raise BadInput(
                    f"{field}: the link {turn.from_!r} ends at {links[before].to!r}, and the link "
                    f"{turn.to!r} starts at {links[after].from_!r}",
                    code="gap",
                )
            if pairs.setdefault((before, after), index) != index:
                message = f"the turn from {turn.from_!r} to {turn.to!r} is listed twice"
                raise BadInput(f"{field}: {message}", code="duplicate_name")
        return np.array(list(pairs))

    @cached_property
    def lengths(self) -> tuple[Floats, str]:
        """Of each link, and what they measure."""
        links, points = self.spec.links, projected(self.spec.nodes)
        if all(each.length is not None for each in links):
            return np.array([each.length for each in links]), "length"
        if name := length_among({name for each in links for name in each.attributes}):
            return np.abs(_matrix(links, [name])[:, 0]), name
        if all(node in points for node in self.nodes):
            spans = [np.subtract(points[each.from_], points[each.to]) for each in links]
            return np.linalg.norm(spans, axis=1), "distance on the map"
        return np.ones(len(links)), "number of links"

    @cached_property
    def variables(self) -> Names:
        """With turns, a route's first link is entered from "start", and it ends with "end"."""
        graph, links = self.graph, self.links
        if not graph.has_turns:
            return links
        pairs = zip(graph.tail.tolist(), graph.head.tolist(), strict=True)
        names = (
            f"{links[a] if a < len(links) else 'start'}_to_{links[b] if b < len(links) else 'end'}"
            for a, b in pairs
        )
        return Names("variable", distinct(names))

    @cached_property
    def constraints(self) -> Names:
        graph = self.graph
        names = dict(enumerate(f"on_{link}" for link in self.links)) if graph.has_turns else {}
        names |= {int(graph.sink[k]): f"into_{node}" for k, node in enumerate(self.nodes)}
        names |= {int(graph.source[k]): f"at_{node}" for k, node in enumerate(self.nodes)}
        return Names("constraint", distinct(names[state] for state in range(graph.states)))

    def trip(self, fields: Mapping[str, Any]) -> NamedTrip:
        """From `fields` that have a `route` or `nodes`."""
        if route := fields.get("route"):
            walk = self.graph.walk_of_links(np.array(self._steps(route, "route")))
            return NamedTrip(self.program, walk, {"route": route})
        if not (nodes := fields.get("nodes")):
            raise BadInput(
                "route: this model is a network, so an experiment is a trip; give its 'route' of "
                "links, or its 'nodes'",
                code="missing_field",
            )
        if len(nodes) < 2:
            raise BadInput("nodes: a trip has at least two", code="wrong_length")
        walk = self.graph.walk_of_nodes(np.array(self._steps(nodes, "nodes")))
        return NamedTrip(self.program, walk, {"nodes": nodes})

    def _steps(self, names: Sequence[str], field: str) -> list[int]:
        own, other = (self.links, self.nodes) if field == "route" else (self.nodes, self.links)
        try:
            return own.places(names, field)
        except BadInput:
            if not set(names) <= set(other):
                raise
        raise BadInput(
            f"{field}: {listed(names, 3)} name {other.kind}s, not {own.kind}s; give them as "
            f"{'nodes' if field == 'route' else 'route'!r}",
            code="unknown_name",
        )

    def ends(self, request: Mapping[str, Any]) -> solvers.Ends:
        """From the fields of a request, where they may also be among the `inputs`."""
        if others := [k for k in ("A", "b", "program") if request.get(k)]:
            raise BadInput(f"{others[0]}: a network takes only the ends of a route")
        given = {k: str(as_name(v)) for k, v in request.get("inputs", {}).items()}
        for name in END_NAMES:
            if (end := request.get(name)) is not None and given.setdefault(name, end) != end:
                raise BadInput(f"{name}: it is {end!r}, but {given[name]!r} among the inputs")
        if given.keys() == {"origin", "destination"}:
            return self.graph.between_nodes(*(self.nodes.place(given[k], k) for k in END_NAMES[:2]))
        if given.keys() == {"first_link", "last_link"}:
            return self.graph.between_links(*(self.links.place(given[k], k) for k in END_NAMES[2:]))
        raise BadInput(
            "a route on a network needs an origin and a destination, or else a first_link and a "
            f"last_link; got {listed(list(given))}",
            code="missing_input",
        )

    def named(self, route: Iterable[int]) -> list[str]:
        return [self.links[link] for link in route]

    def uses(self, route: Iterable[int]) -> dict[str, float]:
        return {name: float(count) for name, count in Counter(self.named(route)).items()}

    def visited(self, route: Sequence[int]) -> list[str]:
        """The nodes along a route."""
        links = self.spec.links
        return [links[first].from_ for first in route[:1]] + [links[link].to for link in route]


def _matrix(parts: Sequence[Link | Turn], names: Sequence[str]) -> Floats:
    rows = [[each.attributes.get(name, 0.0) for name in names] for each in parts]
    return np.array(rows, dtype=float).reshape(len(parts), len(names))
