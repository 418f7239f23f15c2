"""Algorithm 4, design and prediction. They know an estimator by its Protocol alone."""
