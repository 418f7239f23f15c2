"""The strategy `asp_global`: (ASP) over all permitted inputs, on SCIP."""
