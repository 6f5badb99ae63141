"""The worksheet functions, a module for each category. Importing a module registers its functions."""

from bestimate.excel.functions import annuities, curves, hull_white  # noqa: F401
from bestimate.excel.registry import REGISTERED

FUNCTIONS = REGISTERED
