"""The answers of `solvers` under a model's names, for the library and for the service's workers."""
