"""The basic curve of a currency in which assets are held, and its shocks."""

from dataclasses import dataclass, replace

import numpy as np

from bestimate.curves.curve import WHOLE_YEARS, Curve
from bestimate.curves.fsp import fsp_of_spots
from bestimate.curves.shocks import Direction, by_maturity, shock_2016, shock_2027, shock_opinion
from bestimate.rules.figures import Rules


@dataclass(frozen=True, eq=False)
class ForeignCurve:
    basic: Curve
    ufr: float
    last_liquid_point: float
    """It stands for the first smoothing point in the shocks of 2027."""

    @classmethod
    def of_spots(cls, curve: Curve) -> "ForeignCurve":
        """All of its rates count as the market's, and its last forward as the UFR."""
        curve = by_maturity(curve)
        last = float(curve.maturities[-1])
        ufr = float(np.expm1(curve.forward_intensity(last)))
        return cls(curve.at(np.union1d(curve.maturities, WHOLE_YEARS)), ufr, last)

    def shifted(self, rise: float) -> "ForeignCurve":
        return replace(self, basic=Curve(self.basic.maturities, self.basic.spots + rise))

    def shocked(self, direction: Direction, regime: str, alpha: float, rules: Rules) -> Curve:
        if regime == "2027":
            fit = fsp_of_spots(self.basic, self.ufr, self.last_liquid_point, alpha)
            return shock_2027(fit, direction, 0.0, self.basic.maturities, rules)
        return (shock_2016 if regime == "2016" else shock_opinion)(self.basic, direction, None, rules)
