"""A study as a model on a server, with each request timed."""

import time
import uuid
from types import TracebackType
from typing import Any, Self

import numpy as np
import orjson

import invlp
from benchmarks.server import ROOT
from examples.studies.study import Floats, Study

RESULTS = ROOT / "build" / "bench"
Body = dict[str, Any]


class Session:
    """`seconds` has the time of each post, from the encoded body to the decoded answer."""

    def __init__(self, client: invlp.Client, study: Study, **options: Any) -> None:
        self.fit = client.create(study.spec | options, name=uuid.uuid4().hex)
        self.study = study
        self.seconds: list[float] = []
        self.unproved = 0
        self.estimate: Body = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        self.fit.delete()

    def post(self, inputs: dict[str, float | str] | None = None, *, suggest: bool = False) -> Body:
        """Run an experiment at these inputs, or at random ones."""
        return self._send("experiments", self.study.experiment(inputs), suggest=suggest)

    def post_batch(self, count: int) -> Body:
        return self.post_all([self.study.experiment() for _ in range(count)])

    def post_all(self, experiments: list[Body]) -> Body:
        return self._send("experiments/batch", {"experiments": experiments})

    def _send(self, route: str, document: Body, **query: bool) -> Body:
        body, started = orjson.dumps(document), time.perf_counter()
        answer: Body = self.fit.connection.change(
            "POST", self.fit.name, route, {"wait": 300, **query}, body
        )
        self.seconds.append(time.perf_counter() - started)
        self.estimate = answer["estimate"]
        self.unproved += self.estimate["status"] != "optimal"
        return answer

    def run(self, experiments: int) -> Self:
        for _ in range(experiments):
            self.post()
        return self

    def cost(self, field: str = "center") -> Floats:
        return np.array(list(self.estimate[field].values()))


def summary(sessions: list[Session]) -> Body:
    """Of whole runs: how many ended proved, how many posts were not, and the times."""
    totals = [sum(session.seconds) for session in sessions]
    posts = np.concatenate([session.seconds for session in sessions])
    return {
        "runs": len(sessions),
        "ended_optimal": sum(session.estimate["status"] == "optimal" for session in sessions),
        "unproved_posts": sum(session.unproved for session in sessions),
        "median_run_s": round(float(np.median(totals)), 2),
        "longest_run_s": round(max(totals), 2),
        "median_post_ms": round(1000 * float(np.median(posts)), 1),
        "p99_post_ms": round(1000 * float(np.percentile(posts, 99)), 1),
    }


def runs(client: invlp.Client, studies: list[Study], experiments: int = 100) -> Body:
    """Random experiments, one post each, for each of these studies."""
    sessions = []
    for study in studies:
        with Session(client, study) as session:
            sessions.append(session.run(experiments))
    return summary(sessions)
