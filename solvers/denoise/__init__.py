"""(P1) for one experiment: the vertices nearest to its observations."""
