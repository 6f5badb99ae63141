"""Real-world models of rates, prices, equity and property, and their fits."""
