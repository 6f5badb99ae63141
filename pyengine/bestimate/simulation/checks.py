"""The checks that a study runs on its own result."""

from dataclasses import dataclass

from bestimate.simulation.estimates import Estimate

STANDARD_ERRORS_ALLOWED = 3.0
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Check:
    """Passes when the figure's size is within the limit. `key` names the figure in results.json."""

    key: str
    title: str
    figure: float
    limit: float

    @property
    def passed(self) -> bool:
        return bool(abs(self.figure) <= self.limit)


def agreement(key: str, title: str, estimate: Estimate, exact: float) -> Check:
    """A Monte Carlo figure against the exact one, in standard errors."""
    error = max(estimate.standard_error, _ROUNDING * abs(exact), 1e-300)
    return Check(key, f"{title}, in standard errors", (estimate.value - exact) / error, STANDARD_ERRORS_ALLOWED)
