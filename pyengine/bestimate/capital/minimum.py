"""The MCR of a life insurer, Articles 248 to 251, and the Solvency I margin that it replaced."""

from dataclasses import dataclass

from bestimate.balance_sheet.position import Position
from bestimate.books.book import LineOfBusiness
from bestimate.rules.figures import STATUTORY, Rules
from bestimate.simulation.simulated import Amount, Simulated, larger, smaller, total


def capital_at_risk(position: Position) -> Simulated:
    """Article 251(1)(e): over all contracts, what a death today would pay above the best estimate, if anything."""
    return total(larger(entry.profile.death_strains, 0.0).sum() for entry in position.entries)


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
        """Net of reinsurance. Any among the assets names no line: it comes off other life, then with-profits."""

        def net(line: LineOfBusiness) -> Simulated:
            return position.best_estimate_of(line) - position.recoverable_of(line)

        other = net(LineOfBusiness.OTHER_LIFE)
        recoverable = position.insurer.holdings.total("reinsurance")
        ceded_other = smaller(recoverable, larger(other, 0.0))
        guaranteed = net(LineOfBusiness.WITH_PROFITS) - position.discretionary
        return cls(
            guaranteed=guaranteed - (recoverable - ceded_other),
            discretionary=position.discretionary,
            linked=net(LineOfBusiness.UNIT_LINKED),
            other=other - ceded_other,
            at_risk=capital_at_risk(position),
        )


def linear_mcr(bases: MinimumBases, rules: Rules) -> Simulated:
    """Article 251: 3.7% guaranteed - 5.2% discretionary + 0.7% linked + 2.1% other + 0.07% of the capital at risk.

    Each base is floored at zero.
    """
    return total(rules["mcr"].cell(name, "share") * larger(amount, 0.0) for name, amount in vars(bases).items())


def minimum_requirement(scr: Amount, bases: MinimumBases, rules: Rules = STATUTORY) -> Simulated:
    """Article 248: the linear MCR, within 25% and 45% of the SCR (paragraph 2), and at least the floor (paragraph 1).

    The floor of a life insurer is 4,000,000 euros (Article 129 of the Directive).
    """
    least = rules["mcr"].cell("least", "share") * scr
    most = rules["mcr"].cell("most", "share") * scr
    combined = smaller(larger(linear_mcr(bases, rules), least), most)
    return larger(combined, rules.figure("mcr_floor"))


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
