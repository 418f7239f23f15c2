"""The estimator for one exact cost: Algorithms 2 and 3, and their stored state."""
