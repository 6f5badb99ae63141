"""The tables of Articles 176, 178 and 180, which give a shock in bands of duration."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.rules.figures import Rule, Rules


def by_duration(table: Rule, step: int, durations: Floats, rules: Rules) -> Floats:
    """What the band starts at, plus its slope times the years into it; at most 100%. No duration counts as under 1."""
    durations = np.maximum(durations, rules.figure("shortest_spread_duration"))
    starts = np.array([int(column.removeprefix("slope_")) for column in table.columns if column.startswith("slope_")])
    reached = np.array([table.cell(step, f"at_{start}") if start else 0.0 for start in starts])
    slopes = np.array([table.cell(step, f"slope_{start}") for start in starts])
    bands = np.maximum(starts.searchsorted(durations) - 1, 0)
    shocks: Floats = np.minimum(reached[bands] + slopes[bands] * (durations - starts[bands]), 1.0)
    return shocks
