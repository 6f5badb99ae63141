"""The MCR of a life insurer, Articles 248 to 251, and the Solvency I margin that it replaced."""

from dataclasses import dataclass

from bestimate.balance_sheet.position import Position
from bestimate.books.book import LineOfBusiness
from bestimate.rules.figures import STATUTORY, Rules
from bestimate.simulation.simulated import ZERO, Amount, Simulated, larger, smaller, total


def capital_at_risk(position: Position) -> Simulated:
    """Article 251(1)(e): over all contracts, what a death today would pay above the best estimate, if anything."""
    return total(larger(entry.profile.death_strains, 0.0).sum() for entry in position.entries)


def recoverables_among_assets(position: Position) -> dict[LineOfBusiness, Simulated]:
    """They name no line, so they come off other life, and what is more than that off any with-profits business."""
    recoverable = Simulated.of(position.insurer.holdings.total("reinsurance"))
    other = position.best_estimate_of(LineOfBusiness.OTHER_LIFE) - position.recoverable_of(LineOfBusiness.OTHER_LIFE)
    has_profits = bool(position.entries_of(LineOfBusiness.WITH_PROFITS))
    off_other = smaller(recoverable, larger(other, 0.0)) if has_profits else recoverable
    return {
        LineOfBusiness.WITH_PROFITS: recoverable - off_other,
        LineOfBusiness.UNIT_LINKED: ZERO,
        LineOfBusiness.OTHER_LIFE: off_other,
    }


@dataclass(frozen=True, eq=False, kw_only=True)
class MinimumBases:
    """The provisions of Article 251(1)(a) to (d), without the risk margin, and the capital at risk."""

    guaranteed: Amount
    discretionary: Amount
    linked: Amount
    other: Amount
    at_risk: Amount

    @classmethod
    def of(cls, position: Position) -> "MinimumBases":
        """Net of reinsurance."""
        among_assets = recoverables_among_assets(position)

        def net(line: LineOfBusiness) -> Simulated:
            return position.best_estimate_of(line) - position.recoverable_of(line) - among_assets[line]

        return cls(
            guaranteed=net(LineOfBusiness.WITH_PROFITS) - position.discretionary,
            discretionary=position.discretionary,
            linked=net(LineOfBusiness.UNIT_LINKED),
            other=net(LineOfBusiness.OTHER_LIFE),
            at_risk=capital_at_risk(position),
        )


def linear_mcr(bases: MinimumBases, rules: Rules) -> Simulated:
    """Article 251: 3.7% guaranteed - 5.2% discretionary + 0.7% linked + 2.1% other + 0.07% of the capital at risk.

    Each base is floored at zero.
    """
    return total(rules["mcr"].cell(name, "share") * larger(amount, 0.0) for name, amount in vars(bases).items())


def corridor(scr: Amount, rules: Rules) -> tuple[Amount, Amount]:
    """Article 248(2): 25% and 45% of the SCR."""
    return rules["mcr"].cell("least", "share") * scr, rules["mcr"].cell("most", "share") * scr


def combined_mcr(scr: Amount, bases: MinimumBases, rules: Rules) -> Simulated:
    least, most = corridor(scr, rules)
    return smaller(larger(linear_mcr(bases, rules), least), most)


def minimum_requirement(scr: Amount, bases: MinimumBases, rules: Rules = STATUTORY) -> Simulated:
    """Article 248(1): the linear MCR within its corridor, and at least the absolute floor.

    That of a life insurer is 4,000,000 euros (Article 129 of the Directive).
    """
    return larger(combined_mcr(scr, bases, rules), rules.figure("mcr_floor"))


def solvency_1_margin(position: Position, rules: Rules) -> float:
    """Directive 2002/83/EC, Article 28: 4% of the reserves, 1% of the units and 0.3% of the capital at risk."""

    def reserves_of(*lines: LineOfBusiness) -> float:
        return sum(entry.profile.statutory_reserve for entry in position.entries_of(*lines))

    bases = {
        "reserves": reserves_of(LineOfBusiness.WITH_PROFITS, LineOfBusiness.OTHER_LIFE),
        "linked": reserves_of(LineOfBusiness.UNIT_LINKED),
        "at_risk": capital_at_risk(position).value,
    }
    return sum(rules["solvency_1_margin"].cell(name, "share") * max(amount, 0.0) for name, amount in bases.items())
