"""The technical provisions of each line of business, which several templates share."""

from dataclasses import dataclass

from bestimate.books.book import LineOfBusiness
from bestimate.capital.margin_by_line import margin_by_line, shared_out
from bestimate.capital.minimum import recoverables_among_assets
from bestimate.capital.standard_formula import Solvency


@dataclass(frozen=True, kw_only=True)
class LineProvisions:
    best_estimate: float
    risk_margin: float
    off_best_estimate: float
    off_risk_margin: float
    """The line's parts of the transitional deduction, which takes the insurer's whole risk margin first."""
    among_assets: float
    """Recoverables that are lines of the assets table."""
    recoverable: float
    """With those."""

    @property
    def total(self) -> float:
        return self.best_estimate + self.risk_margin - self.off_best_estimate - self.off_risk_margin


Provisions = dict[LineOfBusiness, LineProvisions]


def provisions_by_line(solvency: Solvency) -> Provisions:
    position = solvency.position
    margins = margin_by_line(solvency)
    estimates = {line: position.best_estimate_of(line).value for line in LineOfBusiness}
    deduction = solvency.inputs.transitional_deduction
    within_margin = min(deduction, solvency.risk_margin.value)
    off_margins = shared_out(within_margin, margins, position)
    off_estimates = shared_out(deduction - within_margin, estimates, position)
    among_assets = {line: amount.value for line, amount in recoverables_among_assets(position).items()}
    return {
        line: LineProvisions(
            best_estimate=estimates[line],
            risk_margin=margins[line],
            off_best_estimate=off_estimates[line],
            off_risk_margin=off_margins[line],
            among_assets=among_assets[line],
            recoverable=position.recoverable_of(line) + among_assets[line],
        )
        for line in LineOfBusiness
    }
