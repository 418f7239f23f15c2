"""A model and its experiments as arrays, with their checks and edits. Nothing here reads a file."""
