"""How the method `search` spends its time. No value here changes a proved answer."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    # One experiment
    initial_search: float = (
        0.25  # seconds for its nearest vertex; the repair goes on if that matters
    )
    few_bases: int = 400  # trying this many costs less than the first nodes of a search
    leaf_bases: int = 1500  # and this many less than branching on a face that is narrowed
    leaf_entries: int = 6_000_000  # of tableaux, to list a face by supports: some tens of nodes
    first_listed: int = 64  # candidates; a repair seldom asks for more
    most_ahead: int = 150  # candidates listed before anything asks for them; each is stored
    cheap_nodes: int = 25  # listing ahead may cost this much, about one solve of the master
    node_budget: int = 3000  # past this, a search is given up for one with a lower target

    # The proof
    few_unknowns: int = 6  # the number of cells grows with this power of the number of facets
    many_conflicts: int = 40  # cuts, from which the master is what takes the time
    cuts_a_round: int = 150  # in the first round; collecting them saves solves of the master
    firm_from: int = 150  # cuts, from which better ones repay their second LP
    patience: float = 0.25  # seconds for a subproblem at first, so that none starves the others
    patience_growth: float = 1.5  # whenever one runs out of time

    # The heuristics
    rebuilds: int = 6  # later ones rarely improve the incumbent
    runners_up: int = 4  # listed vertices to try before walking downhill; each costs an (FP)
    few_beyond_bound: int = 10  # with more such vertices, mending the incumbent is too slow
    most_lines: int = 1000  # for the line search, at 60 for each unknown

    # Shares of the time limit
    proof_first: float = 3 / 4  # for the proof before any heuristic, where it is likely to close
    heuristics_first: float = 1 / 6  # the same, where it is not
