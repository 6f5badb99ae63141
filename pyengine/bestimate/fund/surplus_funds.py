"""The part of a French fund's PPE that may count as surplus funds, by the supervisor's flat-rate method."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import Curve
from bestimate.fund.state_kernel import VINTAGES


def surplus_funds(vintages: Floats, mean_benefits: Floats, curve: Curve) -> float:
    """The PPE, less the vintage due next year, joins the reserves after eight years and leaves as their benefits do.

    `vintages` has the newest first, and `mean_benefits` one amount for each year end. If nothing is paid after those
    eight years, it leaves as it joins.
    """
    admissible = float(vintages[:-1].sum())
    later_benefits = mean_benefits[VINTAGES:]
    if later_benefits.sum() <= 1e-9 * mean_benefits.sum():
        return admissible * float(curve.discount(VINTAGES))
    years = np.arange(later_benefits.size, dtype=np.float64) + VINTAGES + 1
    return admissible * curve.present_value(years, later_benefits / later_benefits.sum())
