"""The insurer after each shock of the life module, which applies only where it raises provisions."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.fund.model import Fund
from bestimate.fund.valuation import BLOCK, value_fund
from bestimate.liabilities.unit_linked import value_unit_linked
from bestimate.liabilities.unit_linked_kernel import Contracts
from bestimate.simulation.blocks import Runner
from bestimate.studies.balance_sheet import Insurer, Position

_MOST_BANDS, _TRIAL_SURRENDERS = 8, 0.1

Change = Callable[[Floats], Floats]


def costly_exits(base: Position, fund: Fund, runner: Runner) -> Flags:
    """Where leaving raises provisions. Policies share their profits, so this is tried on a band of guarantees at a
    time.
    """
    holdings, scenarios = base.insurer.case.holdings, base.economy.scenarios(base.insurer.curves.with_va)
    assert holdings is not None
    rates, ranks = np.unique(fund.points.guarantee, return_inverse=True)
    bands = ranks * min(rates.size, _MOST_BANDS) // rates.size
    before = base.funds[base.insurer.case.funds.index(fund)].liabilities[:BLOCK]

    def rises(band: int) -> bool:
        after = fund.after_surrenders(_TRIAL_SURRENDERS * (bands == band))
        return bool(
            value_fund(after, holdings, scenarios, before.size, runner.silent).liabilities.mean() > before.mean()
        )

    costly: Flags = np.array([rises(band) for band in range(bands.max() + 1)])[bands]
    return costly


def _where(chosen: Flags, change: Change, values: Floats) -> Floats:
    return np.where(chosen, change(values).T, values.T).T.copy()


def life_stresses(base: Position, runner: Runner) -> dict[str, Insurer]:
    insurer = base.insurer
    case, figure = insurer.case, insurer.case.settings.rules.figure
    costly = [costly_exits(base, fund, runner) for fund in case.funds]

    def trial(units: Contracts) -> Floats:
        assert base.linked is not None
        scenarios, count = base.economy.scenarios(insurer.curves.with_va), min(base.linked.leak.size, 2 * BLOCK)
        return value_unit_linked(units, scenarios, count, runner.silent).by_contract - units.value * units.policies

    strains = trial(case.unit_linked) if case.unit_linked else np.zeros(0)

    def shocked(more_exits: bool, on_fund: Callable[[Fund, Flags], Fund], change: Change, *of_units: str) -> Insurer:
        chosen, units = [own == more_exits for own in costly], case.unit_linked
        if units:
            raised = trial(units._replace(**{name: change(getattr(units, name)) for name in of_units})) > strains  # type: ignore[arg-type]
            changes = {name: _where(raised, change, getattr(units, name)) for name in of_units}
            units = units._replace(**changes) if raised.any() else units  # type: ignore[arg-type]
        funds = tuple(on_fund(fund, own) if own.any() else fund for fund, own in zip(case.funds, chosen, strict=True))
        return insurer.with_books(funds=funds, unit_linked=units)

    def deaths(more: bool, change: Change) -> Insurer:
        def capped(rates: Floats) -> Floats:
            return np.where(rates < 1, np.minimum(change(rates), 1), 1)

        return shocked(
            more, lambda fund, own: fund.with_points(deaths=_where(own, capped, fund.points.deaths)), capped, "deaths"
        )

    def lapses(factor: float) -> Insurer:
        def change(rates: Floats) -> Floats:
            return np.clip(factor * rates, rates - figure("largest_lapse_fall"), 1)

        def on_fund(fund: Fund, own: Flags) -> Fund:
            return fund.with_points(
                lapse_factor=np.where(own, factor, 1.0), partial_lapses=_where(own, change, fund.points.partial_lapses)
            )

        return shocked(factor > 1, on_fund, change, "lapses", "stressed_lapses")

    def surrender(fund: Fund, own: Flags) -> Fund:
        return fund.after_surrenders(
            np.where(own, figure("mass_lapse_of_groups" if fund.is_group_pension else "mass_lapse"), 0.0)
        )

    longer = 1 - figure("longevity_shock")
    # More deaths never raise an annuity or a pension, since no reversion exceeds the annuity itself.
    return {
        "mortality": deaths(True, lambda rates: rates * (1 + figure("mortality_shock"))),
        "longevity": replace(deaths(False, lambda rates: rates * longer), mortality=longer),
        "expense": _dearer(insurer),
        "revision": _revised(insurer),
        "lapse_up": lapses(1 + figure("lapse_shock")),
        "lapse_down": lapses(1 - figure("lapse_shock")),
        "lapse_mass": shocked(True, surrender, lambda counts: counts * (1 - figure("mass_lapse")), "policies"),
        "catastrophe": deaths(
            True, lambda rates: rates + figure("catastrophe_shock") * (np.arange(rates.shape[1]) == 0)
        ),
    }


def _dearer(insurer: Insurer) -> Insurer:
    case, settings = insurer.case, insurer.case.settings
    rise, faster = 1 + settings.rules.figure("expense_shock"), settings.rules.figure("expense_inflation_shock")
    costs = {
        key: rise * settings.value_of(key) for key in ("expense_per_policy", "expense_per_payment", "expense_rate")
    }
    # The scenarios' price index is multiplied, so this adds the points to expected inflation.
    extra, units = faster / (1 + settings.expected_inflation), case.unit_linked
    funds = tuple(
        replace(
            fund.with_points(expense=rise * fund.points.expense),
            rules=fund.rules._replace(investment_cost=rise * fund.rules.investment_cost, extra_inflation=extra),
        )
        for fund in case.funds
    )
    return insurer.with_books(
        settings=settings.changed(**costs, expense_inflation=settings.annuity_expenses.inflation + faster),
        funds=funds,
        unit_linked=units
        and units._replace(expenses=rise * units.expenses * (1 + extra) ** np.arange(1, units.expenses.shape[1] + 1)),
    )


def _revised(insurer: Insurer) -> Insurer:
    book, settings = insurer.case.annuities, insurer.case.settings
    if not (book and settings.annuities.revisable_share):
        return insurer
    amounts = book.contracts.amount * (1 + settings.annuities.revisable_share * settings.rules.figure("revision_shock"))
    return insurer.with_books(annuities=replace(book, contracts=replace(book.contracts, amount=amounts)))
