"""The forward problem and the data."""
