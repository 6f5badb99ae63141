"""The euro fund. `docs/euro-fund.md` states the model."""
