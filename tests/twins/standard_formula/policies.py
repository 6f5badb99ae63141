"""What the books share: a life shock, the death rates that it gives, and the form of a book's value."""

from dataclasses import dataclass, field

import numpy as np

from tests.twins.standard_formula import given

YEARS = 151


@dataclass(frozen=True, kw_only=True)
class Shock:
    """What happens to one row of policies. The defaults leave it alone."""

    stress: str = "base"  # its name in another system's cash flows
    mortality_factor: float = 1
    extra_deaths_this_year: float = 0
    lapse_factor: float = 1
    mass_lapse: float = 0
    mass_lapse_of_groups: float = 0
    made_paid_up: bool = False  # in a mass lapse, rather than surrendered
    expense_factor: float = 1
    extra_inflation: float = 0
    revision: float = 0


NO_SHOCK = Shock()


@dataclass(frozen=True, kw_only=True)
class Value:
    """A book's best estimate, with any surrenders that a shock pays at once.

    The arrays are present values today, by year from 0: `in_force` of what is left at the start of each year, with
    a fund's premiums still to be received, and `expenses` of what is spent during it. `on_survival` is what is left
    of the sums at the term of protection, or of a fund's annuities, and is no part of `in_force`.

    `ceded` has, for each of the insurer's treaties, the present value of the ceded flows, and the same with each flow
    times its date. The capital at risk is net of them.
    """

    best_estimate: float
    discretionary: float = 0
    capital_at_risk: float = 0
    ceded: np.ndarray | float = 0
    on_survival: np.ndarray = field(default_factory=lambda: np.zeros(YEARS))
    in_force: np.ndarray = field(default_factory=lambda: np.zeros(YEARS))
    expenses: np.ndarray = field(default_factory=lambda: np.zeros(YEARS))

    def __add__(self, other):
        return Value(**{name: figure + getattr(other, name) for name, figure in vars(self).items()})


def total(values):
    return sum(values, Value(best_estimate=0))


def by_year(figures):
    """The figures of the first years, followed by zeros."""
    return np.append(figures, np.zeros(YEARS - len(figures)))


def still_to_come(yearly):
    """For each year, the sum of that year's figure and the later ones."""
    return np.cumsum(yearly[::-1])[::-1]


def table_death_rates(sex, age, factor):
    """By whole age. A factor does not move the age at which the table closes."""
    alive = given.survivors(sex, age)
    alive = alive[alive > 0]
    before_last_age = np.minimum(1, factor * (1 - alive[1:] / alive[:-1]))
    return np.append(before_last_age, np.ones(YEARS))


def yearly_death_rates(row, shock, years):
    """For a row of savings or of units."""
    if row.death_rate is None:
        rates = table_death_rates(row.sex, row.age, shock.mortality_factor)[row.age : row.age + years]
    else:
        rates = np.full(years, row.death_rate * shock.mortality_factor)
    rates[0] += shock.extra_deaths_this_year
    return np.minimum(rates, 1)


def cost_per_policy(row, shock, surrendered, settings):
    """After a mass lapse, those who stay also bear the fixed part of the leavers' costs."""
    inherited = settings.fixed_expense_share * surrendered / (1 - surrendered)
    return row.expense * shock.expense_factor * (1 + inherited)


def extra_price_growth(shock, settings):
    """The factor on the price index at each date that adds the shock's points to expected inflation."""
    return (1 + shock.extra_inflation / (1 + settings.inflation)) ** np.arange(settings.horizon + 1)
