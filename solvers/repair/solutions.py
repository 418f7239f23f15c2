"""Algorithm 1: every assignment of vertices that has the least loss."""

from solvers.admissible.vertex import Vertex
from solvers.arrays import Floats
from solvers.deadline import Deadline
from solvers.denoise.enumeration import Enumerations
from solvers.denoise.record import Cut, integer_cut
from solvers.effort import Effort
from solvers.errors import OutOfTime
from solvers.method.joint import Joint
from solvers.repair.consistency import Consistency
from solvers.repair.master import Master
from solvers.tolerances import DUST
from solvers.tuning import Tuning


def optimal_assignments(
    joint: Joint,
    limit: int,
    deadline: Deadline,
) -> tuple[list[tuple[dict[int, Vertex], Floats]], bool]:
    """Up to `limit` assignments, each with a θ that explains it, and whether there are no more.

    The accepted vertices must be optimal. It works on copies of the records, since the
    master stores its cuts in them, and these cuts forbid optimal assignments.
    """
    records, near = {key: record.fork() for key, record in joint.records.items()}, joint.near
    enumerations = Enumerations(Tuning(), Effort())
    accepted = {key: record.accepted for key, record in records.items()}
    tolerance = 2 * sum(record.resolution for record in records.values())
    loss = sum(vertex.loss for vertex in accepted.values())
    excess = loss - sum(record.least for record in records.values())
    ceilings = {key: record.least + excess + 8 * tolerance for key, record in records.items()}
    master, consistency = Master(records), Consistency(joint.space, joint.ties, near)
    found = [(accepted, near)]
    master.add(integer_cut(accepted))
    while not deadline.passed:
        choice, bound = master.solve(accepted, deadline, leeway=2 * tolerance)
        if bound > loss + tolerance + DUST * loss:
            return found, True
        assignment = {key: vertex for key, vertex in choice.items() if vertex is not None}
        for key in choice.keys() - assignment.keys():
            enumerations.of(key, records[key]).extend(ceilings[key], deadline)
        if assignment == accepted:  # The master found nothing in time.
            break
        try:
            verdict = consistency.check(assignment, deadline)
        except OutOfTime:
            break
        if isinstance(verdict, Cut):
            master.add(verdict)
        elif len(assignment) == len(records):
            if len(found) == limit:
                break
            found.append((assignment, verdict))
            master.add(integer_cut(assignment))
    return found, False
