"""Which experiments count, and whether the cost has changed among them."""
