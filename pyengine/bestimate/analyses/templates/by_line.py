"""The technical provisions of each line of business, which several templates share."""

from dataclasses import dataclass

from bestimate.books.book import LineOfBusiness
from bestimate.capital.margin_by_line import ByLine, lines_held, margin_by_line
from bestimate.capital.minimum import recoverables_among_assets
from bestimate.capital.standard_formula import Solvency


@dataclass(frozen=True, kw_only=True)
class LineProvisions:
    best_estimate: float
    risk_margin: float
    off_best_estimate: float
    off_risk_margin: float
    """The line's part of the transitional deduction comes off its risk margin first."""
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
    deductions = _deductions(solvency, {line: estimates[line] + margins[line] for line in LineOfBusiness})
    among_assets = {line: amount.value for line, amount in recoverables_among_assets(position).items()}
    return {
        line: LineProvisions(
            best_estimate=estimates[line],
            risk_margin=margins[line],
            off_best_estimate=max(deductions[line] - margins[line], 0.0),
            off_risk_margin=min(deductions[line], margins[line]),
            among_assets=among_assets[line],
            recoverable=position.recoverable_of(line) + among_assets[line],
        )
        for line in LineOfBusiness
    }


def _deductions(solvency: Solvency, provisions: ByLine) -> ByLine:
    """In proportion to the provisions that are positive."""
    weights = {line: max(amount, 0.0) for line, amount in provisions.items()}
    if not any(weights.values()):
        weights[lines_held(solvency.position)[-1]] = 1.0
    deduction = solvency.inputs.transitional_deduction
    return {line: deduction * weight / sum(weights.values()) for line, weight in weights.items()}
