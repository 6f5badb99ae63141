"""The regulatory curve, rebuilt from moved liquid rates for many scenarios at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.errors import InputError


@dataclass(frozen=True, eq=False)
class Extrapolation:
    """At today's speed of convergence, Smith-Wilson is linear in prices, and the 2027 method in their logs."""

    today: Floats
    slopes: Floats
    in_logs: bool

    @classmethod
    def of(cls, today: Curve, liquid: int, extend: Callable[[Curve], Curve], in_logs: bool) -> "Extrapolation":
        years = WHOLE_YEARS[:liquid]
        prices = today.discount(WHOLE_YEARS)
        scale = np.log if in_logs else np.asarray
        # Each liquid price is bumped in turn; the last row is not bumped.
        bumped = prices[:liquid] * (1 + 1e-4 * np.eye(liquid + 1, liquid))
        extended = scale([extend(Curve(years, row ** (-1 / years) - 1)).discount(WHOLE_YEARS) for row in bumped])
        bumps = np.diag(scale(bumped[:-1]) - scale(bumped[-1]))
        return cls(today=prices, slopes=(extended[:-1] - extended[-1]).T / bumps, in_logs=in_logs)

    def __call__(self, prices: Floats) -> Floats:
        """Whole terms from 1 run down, and scenarios across. Unmoved rates give today's curve exactly."""
        liquid = self.slopes.shape[1]
        today = self.today[:, None]
        if self.in_logs:
            rebuilt: Floats = today * np.exp(
                np.einsum("ml,ls->ms", self.slopes, np.log(prices[:liquid] / today[:liquid]))
            )
        else:
            rebuilt = today + np.einsum("ml,ls->ms", self.slopes, prices[:liquid] - today[:liquid])
        if (rebuilt <= 0).any():
            raise InputError(
                "Smith-Wilson gives a negative price in an outer scenario; raise alpha, or set reextrapolate to FALSE"
            )
        return rebuilt
