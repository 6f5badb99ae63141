"""Seeded draws of the figures that someone might type."""

from random import Random


class Draw(Random):
    def between(self, low, high):
        """With six significant digits, as someone might type it."""
        return float(f"{self.uniform(low, high):.6g}")

    def chance(self, probability):
        return self.random() < probability

    def sometimes(self, low, high, otherwise=0, probability=0.5):
        return self.between(low, high) if self.chance(probability) else otherwise

    def among(self, *choices):
        return self.choice(choices)

    def split(self, amount, parts):
        weights = [self.uniform(0.2, 1) for _ in range(parts)]
        return [round(amount * weight / sum(weights), 2) for weight in weights]

    def mortality(self):
        if self.chance(0.5):
            return {"death_rate": self.between(0.002, 0.04)}
        return {"sex": self.among("M", "F"), "age": self.randint(40, 85)}
