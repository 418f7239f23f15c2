"""What the methods `search` and `kkt` have in common: their interface, and an incumbent."""
