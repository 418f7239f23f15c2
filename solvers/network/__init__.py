"""Link costs from trips on a network, by a recursive logit."""
