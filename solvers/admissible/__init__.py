"""The cone of admissible costs, its centre and samples, and (P2)."""
