"""Operational risk, Article 204."""

from dataclasses import dataclass

from bestimate.balance_sheet.position import Position
from bestimate.books.book import LineOfBusiness
from bestimate.capital.inputs import CapitalInputs
from bestimate.rules.figures import STATUTORY, Rules
from bestimate.simulation.simulated import Amount, Simulated, larger, smaller

_NOT_LINKED = (LineOfBusiness.WITH_PROFITS, LineOfBusiness.OTHER_LIFE)


@dataclass(frozen=True, eq=False, kw_only=True)
class Volumes:
    """Provisions, without the risk margin, and premiums leave out unit-linked business."""

    provisions: Amount
    premiums: Amount
    previous_premiums: Amount
    linked_expenses: Amount

    @classmethod
    def of(cls, position: Position, inputs: CapitalInputs) -> "Volumes":
        regular_premiums = sum(entry.profile.premiums for entry in position.entries_of(*_NOT_LINKED))
        premiums = regular_premiums if inputs.earned_premiums is None else inputs.earned_premiums
        return cls(
            provisions=position.best_estimate_of(*_NOT_LINKED),
            premiums=premiums,
            previous_premiums=premiums if inputs.previous_premiums is None else inputs.previous_premiums,
            linked_expenses=sum(entry.profile.expenses for entry in position.entries_of(LineOfBusiness.UNIT_LINKED)),
        )

    def scaled(self, shares: Simulated) -> "Volumes":
        return Volumes(**{name: Simulated.of(volume) * shares for name, volume in vars(self).items()})


def premium_charge(volumes: Volumes, rules: Rules) -> Simulated:
    """Article 204(3): 4% of the last twelve months' premiums, plus 4% of their growth beyond 20%."""
    table = rules["operational"]
    premiums = Simulated.of(volumes.premiums)
    growth = larger(premiums - (1 + table.cell("growth", "share")) * volumes.previous_premiums, 0.0)
    return table.cell("premiums", "share") * (premiums + growth)


def provision_charge(volumes: Volumes, rules: Rules) -> Simulated:
    """Article 204(4): 0.45% of the provisions, if they are positive."""
    return rules["operational"].cell("provisions", "share") * larger(volumes.provisions, 0.0)


def operational_charge(bscr: Amount, volumes: Volumes, rules: Rules = STATUTORY) -> Simulated:
    """Article 204(1) and (2): the larger of those two, up to 30% of the BSCR, plus 25% of unit-linked expenses."""
    table = rules["operational"]
    basic = larger(premium_charge(volumes, rules), provision_charge(volumes, rules))
    capped = smaller(table.cell("bscr", "share") * bscr, basic)
    return capped + table.cell("linked_expenses", "share") * volumes.linked_expenses
