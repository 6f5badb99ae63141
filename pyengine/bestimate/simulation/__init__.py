"""Random numbers, vector mathematics, blocks on threads, and estimates with their errors."""
