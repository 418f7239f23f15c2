"""Models, experiments and exports from whatever a caller has: paths, dicts and data frames."""
