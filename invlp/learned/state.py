"""What a fit holds and has learned."""

import inspect
import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from invlp import schemas
from invlp.core.names import Names
from invlp.display import maps, plots, progress
from invlp.display.sheets import sheet_of
from invlp.display.text import Sheet
from invlp.errors import BadInput, DataWarning
from invlp.learned.deciders import Deciders, decider_name
from invlp.learned.listings import Experiments, History, Interval, Links
from invlp.schemas import ModelSpec, Notice
from invlp.sources.arguments import plain
from invlp.sources.frames import as_frame


def _checked_level(level: float | None) -> float | None:
    if not (level is None or (isinstance(level := plain(level), float) and 0 < level < 1)):
        raise BadInput(f"level: got {level!r}; give a share between 0 and 1, such as 0.95")
    return level


class State(ABC):
    def __init__(self) -> None:
        self.notes: list[Notice] = []
        self._warned: set[str] = set()

    @property
    @abstractmethod
    def spec(self) -> ModelSpec:
        """The model."""

    @property
    @abstractmethod
    def estimate(self) -> schemas.Estimate:
        """The cost, with its status and warnings."""

    @abstractmethod
    def _cone_at(
        self, level: float | None, inequalities: bool, decider: str | None
    ) -> schemas.Cone: ...

    @abstractmethod
    def _estimate_of(self, decider: str) -> schemas.Estimate: ...

    @abstractmethod
    def _deciders(self, query: schemas.DeciderQuery) -> schemas.DeciderPage: ...

    @abstractmethod
    def _links(self, level: float | None) -> schemas.LinkCosts: ...

    @abstractmethod
    def _experiments(self) -> Iterable[schemas.Experiment]: ...

    @abstractmethod
    def _updates(self) -> Iterable[schemas.HistoryEntry]: ...

    @abstractmethod
    def validate(self) -> schemas.Validation:
        """Which behavior predicts held-out decisions best, and whether either beats a guess."""

    @abstractmethod
    def replay(self, limit: int = 200) -> schemas.Replay:
        """The latest `limit` decisions as observed, and as the estimate would make them."""

    @abstractmethod
    def solutions(self, limit: int = 20) -> schemas.Solutions:
        """Up to `limit` assignments of vertices that have the least loss, under `exact`."""

    @abstractmethod
    def prediction_error(self) -> schemas.PredictionError:
        """The share of wrong predictions to expect, and how much of it more data would cure."""

    @abstractmethod
    def export(self) -> dict[str, Any]:
        """The model, its experiments and its history, for `Client.import_` or `from_export`."""

    def cone(
        self,
        *,
        inequalities: bool = True,
        level: float | None = None,
        decider: str | int | None = None,
    ) -> schemas.Cone:
        """The costs that explain the experiments.

        Args:
            inequalities: False leaves those out.
            level: How often an interval is to hold its cost, by default 0.9. The ranges of the
                behavior exact are certain, and have none.
            decider: Whose costs, in a model with `deciders`. By default a newcomer's.
        """
        with progress.shown("Finding the ranges"):
            return self._cone_at(_checked_level(level), inequalities, decider_name(decider))

    def link_costs(self, level: float | None = None) -> Links:
        """Each link of a network with its cost. Under varying, its range is at this `level`."""
        with progress.shown("Finding the ranges"):
            return Links(self._links(_checked_level(level)))

    @property
    def links(self) -> Links:
        """By name, each with its `cost`, its own `effect`, a range, and the `trips` seen."""
        return self.link_costs()

    def estimate_of(self, decider: str | int | None) -> schemas.Estimate:
        """That of one `decider`. For None or a new name, the cost is the population's."""
        name = decider_name(decider)
        return self.estimate if name is None else self._estimate_of(name)

    @property
    def deciders(self) -> Deciders:
        """By name, each with their `cost`, `ranges` and number of `experiments`."""
        return Deciders(self._deciders, self.spec.weight_names)

    @property
    def diversity(self) -> dict[str, float] | None:
        """By cost, its standard deviation between deciders, once there are two."""
        return self.estimate.diversity

    def summary(
        self, level: float | None = None, *, decider: str | int | None = None
    ) -> schemas.Summary:
        """The costs with their ranges. Under varying, those are intervals at this `level`.

        They are those of this `decider`, if one is named.
        """
        estimate = self.estimate_of(decider)
        cone = self.cone(inequalities=False, level=level, decider=decider)
        weighted = bool(self.spec.criteria)
        return schemas.Summary(estimate=estimate, cone=cone, notes=self.notes, weighted=weighted)

    @property
    def experiments(self) -> Experiments:
        """Each with its observations and its accepted decision."""
        return Experiments(self._experiments(), self.spec)

    @property
    def history(self) -> History:
        """Every update with the estimate that it led to, oldest first."""
        return History(self._updates(), self.spec)

    def _one_row(self, inputs: Any) -> Any:
        """The inputs in one row of a frame, whatever else it holds. Others stay as they are."""
        if as_frame(inputs) is not None:
            if len(rows := plain(inputs)) != 1:
                raise BadInput(f"inputs: got a frame of {len(rows):,} rows; give one of them")
            return self._inputs_in(rows[0])
        return self._inputs_in(plain(inputs)) if hasattr(inputs, "to_dict") else inputs

    def _inputs_in(self, row: Mapping[str, Any]) -> dict[str, Any]:
        names = self.spec.input_names
        return {name: value for name, value in row.items() if name in names}

    def _warn(self, given: Iterable[Notice], standing: Iterable[Notice] = ()) -> None:
        """As Python warnings, each once. The `standing` ones change their words as data come."""
        frame, level = inspect.currentframe(), 1
        while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "invlp":
            frame, level = frame.f_back, level + 1
        for key, notice in [*((n.message, n) for n in given), *((n.code, n) for n in standing)]:
            if key not in self._warned:
                self._warned.add(key)
                warnings.warn(DataWarning(notice.message, notice.code), stacklevel=level)

    @property
    def cost(self) -> dict[str, float]:
        """By variable, or by criterion."""
        return self.estimate.cost

    @property
    def status(self) -> str:
        return self.estimate.status

    @property
    def variation(self) -> float | None:
        return self.estimate.variation

    @property
    def warnings(self) -> list[Notice]:
        return [*self.notes, *self.estimate.warnings]

    @property
    def ranges(self) -> dict[str, Interval]:
        """Certain under the behavior exact, and 90% intervals under varying."""
        ranges = self.cone(inequalities=False).ranges
        return {name: Interval(*each.ends) for name, each in ranges.items()}

    @property
    def order(self) -> list[tuple[str, str]]:
        """The established (lower, higher) pairs that no others imply."""
        return self.cone(inequalities=False).order

    def plot(
        self, kind: str | None = None, *, route: schemas.Prediction | Sequence[str] | None = None
    ) -> Any:
        """A Plotly figure.

        Args:
            kind: The `costs` in their ranges, the `decisions` against predictions, or a network's
                `map`. By default the map if there are coordinates, and else the costs.
            route: A prediction or links to draw on the map. By default the route that is predicted
                between the ends of the latest trip.
        """
        if kind not in (None, "costs", "decisions", "map"):
            raise BadInput(
                f"kind: got {kind!r}; use 'costs' or 'decisions', or 'map' for a network"
            )
        network = self.spec.network
        if kind == "map" or route is not None or (kind is None and network and network.nodes):
            links = self.links
            assert network is not None
            return maps.network_map(network, links.answer, self._drawn(route, links))
        if kind == "decisions":
            return self.replay().plot()
        return plots.costs(self.cost, self.cone(inequalities=False))

    def _drawn(self, route: schemas.Prediction | Sequence[str] | None, links: Links) -> list[str]:
        if route is None:
            latest = self.replay(1).experiments
            return [link for each in latest for link in each.predicted_route or ()]
        steps = plain(getattr(route, "route", route))
        if not isinstance(steps, list):
            raise BadInput(f"route: got {type(route).__name__}; give a prediction, or its links")
        names = [str(schemas.as_name(each)) for each in steps]
        Names("link", links, "network").places(names, "route")
        return names

    def sheet(self) -> Sheet:
        return sheet_of(self.summary())

    def __repr__(self) -> str:
        return self.sheet().text()

    def _repr_html_(self) -> str:
        return self.sheet().html()
