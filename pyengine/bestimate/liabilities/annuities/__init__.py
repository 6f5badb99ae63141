"""Life annuities."""
