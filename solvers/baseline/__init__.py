"""The method `kkt`: the paper's big-M programs, which use no part of the search."""
