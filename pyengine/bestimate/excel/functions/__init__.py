"""The worksheet functions, a module for each category. Importing a module registers its functions."""

from bestimate.excel.functions import (  # noqa: F401
    adjustments,
    annuities,
    assets,
    capital,
    curve_analytics,
    curve_fits,
    curves,
    eiopa,
    hull_white,
    mortality,
    options,
    pensions,
    protection,
    real_world,
    results,
    risk_measures,
    savings,
    simulation,
)
from bestimate.excel.registry import REGISTERED

FUNCTIONS = REGISTERED
SELF_CONTAINED = {
    name: function for name, function in FUNCTIONS.items() if not (function.needs_file or function.reads_a_run)
}
"""Those whose example runs anywhere."""
