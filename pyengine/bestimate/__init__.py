"""Solvency II curves, best estimates and shocks for life actuaries."""

from bestimate.errors import InputError

__version__ = "1.1.0"
__all__ = ["InputError", "__version__"]
