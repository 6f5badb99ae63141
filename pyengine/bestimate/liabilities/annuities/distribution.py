"""The distribution of a book's present value, from simulated lifetimes and Hull-White rates."""

from dataclasses import dataclass, replace

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.economy.hull_white import HullWhite
from bestimate.economy.paths import block_of_deflators, exact_transitions
from bestimate.errors import InputError
from bestimate.liabilities.annuities import lifetimes_kernel
from bestimate.liabilities.annuities.contracts import NO_EXPENSES, Annuities, Expenses
from bestimate.liabilities.annuities.lifetimes_kernel import Population
from bestimate.liabilities.annuities.schedule_kernel import Policies
from bestimate.liabilities.annuities.values import by_schedule, kernel_policies, value_annuities
from bestimate.limits import MAX_ROWS
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.compiled import LANES
from bestimate.simulation.estimates import Estimate, estimate_mean, estimate_ratio


@dataclass(frozen=True, eq=False)
class AnnuityDistribution:
    """One present value per scenario, and its expectation over lifetimes given that scenario's rates."""

    present_values: Floats
    given_rates: Floats

    @property
    def mean(self) -> Estimate:
        return estimate_mean(self.present_values)

    @property
    def share_due_to_lifetimes(self) -> Estimate:
        """Of the variance, by the law of total variance. The rest is due to rates."""
        lifetimes = (self.present_values - self.given_rates) ** 2
        total = lifetimes + (self.given_rates - self.given_rates.mean()) ** 2
        return estimate_ratio(lifetimes, total) if total.any() else Estimate(0.0, 0.0)


def simulated_stream(book: Annuities) -> tuple[Policies, Integers, Population]:
    """A book as the lifetime kernels take it. A policy stands for `count` lives, rounded up, each with its own draw."""
    if np.ceil(book.count).sum() > MAX_ROWS:
        raise InputError(
            f"the counts add up to {book.count.sum():,.0f} lives, and at most {MAX_ROWS:,} can be simulated one by one"
        )
    policies = kernel_policies(book)
    mortality = book.mortality
    lives = np.ceil(book.count).astype(np.int64)
    today = mortality.survivors_at(policies.row, policies.age)
    spouse_today = mortality.survivors_at(policies.spouse_row, policies.spouse_age)
    people = Population(
        mortality.survivors, mortality.last_ages, mortality.constant_force, today, spouse_today, lives.cumsum() - lives
    )
    return policies, by_schedule(policies, np.arange(len(book))), people


def simulate_annuities(
    book: Annuities,
    model: HullWhite,
    scenarios: int,
    seed: int,
    expenses: Expenses = NO_EXPENSES,
    runner: Runner = ALL_CORES,
) -> AnnuityDistribution:
    """Each payment is discounted at its exact date on today's curve, times the surprise in the deflator at the nearest
    month. That surprise has a mean of 1, so the mean present value is the best estimate with no step bias.
    """
    book = replace(book, mortality=book.mortality.without_laws())  # lifetimes are drawn from whole ages
    streams = [simulated_stream(stream) for stream in (book, *expenses.as_annuities(book))]
    expected = value_annuities(book, model.curve, expenses, runner).present_values_by_month
    # What is paid at death is small, and is taken at its mean on each path of rates.
    at_death = expected
    if book.pays_at_death.any():
        at_death = (
            at_death
            - value_annuities(book.without_death_benefits(), model.curve, expenses, runner).present_values_by_month
        )
    months = int(np.flatnonzero(expected).max(initial=0)) + 1
    times = np.arange(months) / 12
    moves = exact_transitions(model, times)
    offsets = -0.5 * model.integral_variance(times)
    curve = model.curve.segments

    def simulate(start: int, stop: int) -> Floats:
        surprises = block_of_deflators(moves, offsets, seed, start)
        simulated = sum(lifetimes_kernel.present_values(*stream, curve, surprises, seed, start) for stream in streams)
        if book.pays_at_death.any():
            simulated = simulated + np.einsum("m,ms->s", at_death[:months], surprises)
        return np.array([simulated, np.einsum("m,ms->s", expected[:months], surprises)])[:, : stop - start]

    blocks = np.hstack(list(runner.map("Simulating lifetimes and rates", simulate, scenarios, LANES)))
    if not np.isfinite(blocks).all():
        raise InputError(f"the deflators overflow with a = {model.a:g} and sigma = {model.sigma:g}; check both")
    return AnnuityDistribution(blocks[0], blocks[1])
