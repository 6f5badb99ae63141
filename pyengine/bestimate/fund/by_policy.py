"""Each model point's and each annuity's part of a fund's best estimate."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.books.pooled_annuities import PooledAnnuities
from bestimate.fund.following_kernel import Part
from bestimate.fund.model import Fund
from bestimate.fund.valuation import FundValues

_AT_ONCE = 2048


@dataclass(frozen=True, eq=False)
class Attribution:
    """By model point, and then by annuity."""

    reserves: Floats
    """Today's."""
    direct: Floats
    """The present value of its benefits and expenses, less its premiums."""
    reserves_held: Floats
    """The sum over the years of its deflated reserve."""
    unattributed: float
    """Investment costs, the PPE and the gains paid at the horizon, and the correction by the control variate."""

    @classmethod
    def of(cls, fund: Fund, values: FundValues, best_estimate: float) -> "Attribution":
        parts = values.by_point[0]
        paid = parts[:, [Part.BENEFITS, Part.EXPENSES, Part.AT_HORIZON]].sum(axis=1)
        blocks = [np.array([fund.points.reserve, paid - parts[:, Part.PREMIUMS], parts[:, Part.OPENING]])]
        if annuities := fund.annuities:
            rows = np.arange(annuities.pool.size)
            blocks += [_of_annuities(annuities, some, values) for some in np.split(rows, rows[_AT_ONCE::_AT_ONCE])]
        reserves, direct, held = np.hstack(blocks)
        return cls(reserves, direct, held, best_estimate - float(direct.sum()))

    @property
    def shares(self) -> Floats:
        """Of what is unattributed."""
        weights = self.reserves_held + 1e-300
        shares: Floats = weights / weights.sum()
        return shares

    @property
    def best_estimates(self) -> Floats:
        return self.direct + self.shares * self.unattributed


def _of_annuities(annuities: PooledAnnuities, rows: Integers, values: FundValues) -> Floats:
    """Their reserves, their direct values and their reserves held, as three rows."""
    payments, reserves, costs = annuities.by_policy(rows)
    before_bonus, after_bonus = values.by_pool[:, annuities.pool[rows]].T
    today = payments[:, 0] * (1 + annuities.cost_share) + costs[:, 0]
    later = payments[:, 1:] * (after_bonus + annuities.cost_share * before_bonus) + costs[:, 1:] * values.discounts
    at_horizon = reserves[:, -1] * after_bonus[:, -1]
    held = (reserves[:, :-1] * before_bonus).sum(axis=1)
    return np.array([payments[:, 0] + reserves[:, 0], today + later.sum(axis=1) + at_horizon, held])
