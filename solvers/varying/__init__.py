"""The estimator for decisions that vary: a probit over vertices, by expectation propagation."""
