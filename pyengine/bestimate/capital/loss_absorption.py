"""The adjustment for loss absorption, Articles 205 to 207. The articles write each part as a negative amount."""

from bestimate.capital.inputs import CapitalInputs
from bestimate.simulation.simulated import Amount, Simulated, larger, smaller


def absorbed_by_provisions(bscr: Amount, net_bscr: Amount, discretionary_benefits: Amount) -> Simulated:
    """Article 206(1): max(min(BSCR - net BSCR, future discretionary benefits), 0).

    The net BSCR of paragraph 2 comes from the same shocks, with those benefits free to move; see `losses.loss_in`.
    """
    return larger(smaller(Simulated.of(bscr) - net_bscr, discretionary_benefits), 0.0)


def absorbed_by_tax(
    *, bscr: Simulated, operational: Simulated, by_provisions: Simulated, deferred_tax: Simulated, inputs: CapitalInputs
) -> Simulated:
    """Article 207(1): the tax saved on an instantaneous loss of the BSCR, less Article 206, plus operational risk.

    The saving first cancels the deferred tax liability. Beyond that it would be a deferred tax asset, which counts
    only as far as future profits justify it (paragraph 2).
    """
    loss = bscr - by_provisions + operational
    return smaller(inputs.tax_rate * loss, deferred_tax + inputs.justified_tax_relief)
