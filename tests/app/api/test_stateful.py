"""After any posts, edits, renames, exports and imports, the data are as they were sent.

The same steps go to a model over plain HTTP, to one through the client, and to one in this process.
"""

import json
import uuid

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

import invlp
from tests.support import Remote, ok

VARIABLES, NUMBERS, WORDS = ("car", "train", "bike"), ("jam", "fare"), ("dry", "wet", "icy")
randoms = st.randoms(use_true_random=True)


def shuffled(items, random):
    return random.sample(list(items), len(items))


def scrambled(value, random):
    """The same JSON with the keys of every object in another order."""
    if isinstance(value, dict):
        return {key: scrambled(value[key], random) for key in shuffled(value, random)}
    return [scrambled(each, random) for each in value] if isinstance(value, list) else value


class Trips(RuleBasedStateMachine):
    """`sent` has the experiments under the first names, and `names` what those are called now."""

    def __init__(self, client, library, behavior):
        super().__init__()
        self.client, self.library, self.behavior = client, library, behavior
        self.names = {name: name for name in (*VARIABLES, *NUMBERS, "sky")}
        self.variables, self.words, self.time_limit = list(VARIABLES), list(WORDS), 30
        self.sent = {}
        self.http = Remote.create(client, self.spec() | {"name": uuid.uuid4().hex})
        self.remote = library.create(self.spec(), name=uuid.uuid4().hex)
        self.local = invlp.fit(self.spec())

    def spec(self):
        car, train, bike, jam, fare, sky = self.names.values()
        return {
            "variables": [self.names[name] for name in self.variables],
            "inputs": {
                jam: {"low": 0, "high": 40},
                fare: {"low": 1, "high": 12},
                sky: {"categories": self.words},
            },
            "constraints": [{"coefficients": {car: 1, train: 1, bike: 1}, "equals": 1}],
            "criteria": {
                "money": {car: 6, train: fare},
                "minutes": {
                    car: {"constant": 20, "inputs": {jam: 1}},
                    train: 35,
                    bike: {"constant": 45, "inputs": {f"{sky}=wet": 20, f"{sky}=icy": 40}},
                },
            },
            "prior": {"sign": "positive", "known": {"money": 1}},
            "behavior": self.behavior,
            "time_limit": self.time_limit,
        }

    def named(self, values):
        return {self.names[name]: value for name, value in values.items()}

    def body(self, inputs, decision):
        return {"inputs": self.named(inputs), "observations": [self.named(decision)]}

    def edit(self, patch, merge=False):
        kind = "application/merge-patch+json" if merge else "application/json"
        headers = {"Content-Type": kind}
        ok(self.client.patch(self.http.path, content=json.dumps(patch), headers=headers))
        self.remote.edit(**patch)
        self.local.edit(**patch)

    @initialize(random=randoms)
    def begin(self, random):
        for _ in range(4):
            self.post(random)

    @rule(random=randoms)
    def post(self, random):
        jam, fare, sky = random.uniform(0, 40), random.uniform(1, 12), random.choice(WORDS)
        costs = 6 + 0.4 * (20 + jam), fare + 0.4 * 35, 0.4 * (45 + 20 * WORDS.index(sky))
        decision = {name: float(c == min(costs)) for name, c in zip(VARIABLES, costs, strict=True)}
        inputs = {"jam": jam, "fare": fare, "sky": sky}
        body = scrambled(self.body(inputs, decision), random)
        self.sent[self.http.tell(body)["experiment"]["id"]] = inputs, decision
        for fit in (self.remote, self.local):
            fit.tell(body["inputs"], body["observations"])

    @precondition(lambda self: len(self.sent) > 1)
    @rule(random=randoms)
    def retract(self, random):
        del self.sent[id_ := random.choice(list(self.sent))]
        ok(self.client.delete(f"{self.http.path}/experiments/{id_}"))
        self.remote.retract(id_)
        self.local.retract(id_)

    @rule(random=randoms, merge=st.booleans(), refit=st.booleans())
    def reorder_keys(self, random, merge, refit):
        self.time_limit += refit
        self.edit(scrambled(self.spec(), random), merge)

    @rule(random=randoms, merge=st.booleans())
    def reorder_lists(self, random, merge):
        self.variables, self.words = shuffled(VARIABLES, random), shuffled(WORDS, random)
        self.edit(scrambled(self.spec(), random), merge)

    @rule(random=randoms, group=st.sampled_from([VARIABLES, NUMBERS, ("sky",)]))
    def rename(self, random, group):
        """Names change hands, and one is new."""
        old = [self.names[name] for name in group]
        new = shuffled([*old[1:], f"n{random.getrandbits(32)}"], random)
        self.names |= zip(group, new, strict=True)
        self.edit({"renames": dict(zip(old, new, strict=True))})

    @rule()
    def rename_model(self):
        name = ok(self.client.patch(self.http.path, json={"name": uuid.uuid4().hex}))["name"]
        self.http = Remote(self.client, name)
        for fit in (self.remote, self.local):
            fit.edit(name=uuid.uuid4().hex)

    @rule(random=randoms)
    def export_and_import(self, random):
        name, export = uuid.uuid4().hex, scrambled(self.http.get("export"), random)
        ok(self.client.post("/models/import", params={"name": name}, json=export), 201)
        self.http = Remote(self.client, name)
        export = scrambled(self.remote.export(), random)
        self.remote = self.library.import_(export, uuid.uuid4().hex)

    @invariant()
    def everything_reads_back_and_fits_as_if_fresh(self):
        bodies = {id_: self.body(*each) for id_, each in self.sent.items()}
        fresh = invlp.fit(self.spec(), list(bodies.values()) or None)
        # A varying fit stops within a small share of its own uncertainty.
        share = 1e-5 if self.behavior == "exact" else 0.1
        listed = self.http.get("experiments", observations=True)["experiments"]
        for experiments, cost in (
            (listed, self.http.get()["cost"]),
            *((list(map(vars, f.experiments)), f.cost) for f in (self.remote, self.local)),
        ):
            read = {e["id"]: {k: e[k] for k in ("inputs", "observations")} for e in experiments}
            assert read == bodies
            assert [e["vertex"] for e in experiments] == [e.vertex for e in fresh.experiments]
            assert cost == pytest.approx(fresh.cost, rel=share)


@pytest.mark.parametrize(("behavior", "runs"), [("exact", 3), ("varying", 2)])
def test_no_sequence_of_steps_corrupts_a_model(server, client, behavior, runs):
    quick = settings(
        max_examples=runs,
        stateful_step_count=10,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    with server.library() as library:
        run_state_machine_as_test(lambda: Trips(client, library, behavior), settings=quick)
