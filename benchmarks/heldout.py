"""Predictions, checked against decisions that the model has not seen."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

import invlp
from benchmarks.session import Session
from examples.studies.study import Study

EDGES = (0.25, 0.5, 0.75, 0.95)


class Calls(list[tuple[float, bool]]):
    """Each prediction's confidence, and whether it came true."""

    def ask(self, session: Session, count: int) -> None:
        study = session.study
        for _ in range(count):
            inputs = study.draw()
            answer = session.fit.predict(study.model.inputs.shown(inputs))
            truth = study.decide(study.model.program.at(inputs), study.mood())
            error = np.abs(list(answer.decision.values()) - truth).max()
            self.append((answer.confidence, bool(error <= 1e-3)))

    @property
    def confidence(self) -> float:
        return float(np.mean([confidence for confidence, _ in self]))

    @property
    def right(self) -> float:
        return float(np.mean([right for _, right in self]))


def bands(calls: Calls) -> list[str]:
    """For each band of confidence: its mean, the share that were right, and their number."""
    places = np.digitize([confidence for confidence, _ in calls], EDGES)
    groups = (Calls(calls[k] for k in np.flatnonzero(places == band)) for band in np.unique(places))
    return [f"{each.confidence:.2f}, {each.right:.2f}, {len(each)}" for each in groups]


@contextmanager
def fitted(
    client: invlp.Client, study: Study, experiments: int, **options: Any
) -> Iterator[Session]:
    """A model that has been given random experiments as one batch."""
    with Session(client, study, **options) as session:
        session.post_batch(experiments)
        yield session


def stated_error(fit: invlp.RemoteFit) -> float:
    return float(fit.get("history", limit=1)["prediction_error"]["estimate"])
