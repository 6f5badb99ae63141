"""Hull-White, its pricers and its scenarios."""
