"""Assets and best estimates in one state of the world, and the loss from one state to another (Article 83)."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from math import ceil
from typing import NamedTuple

import numpy as np

from tests.twins.standard_formula import debt, given
from tests.twins.standard_formula.fixed_books import annuity_flows, fixed_flows
from tests.twins.standard_formula.funds import projected_assets, value_fund
from tests.twins.standard_formula.insurer import Insurer
from tests.twins.standard_formula.look_through import all_lines
from tests.twins.standard_formula.mixes import mix_index
from tests.twins.standard_formula.policies import NO_SHOCK, total
from tests.twins.standard_formula.protection import value_cover
from tests.twins.standard_formula.rates import BASIS_POINT, Curve, Rates, solve_rate
from tests.twins.standard_formula.reinsurance import ceded_shares, recoverable
from tests.twins.standard_formula.units import plain_units, value_contract


class Charge(NamedTuple):
    """Gross holds discretionary benefits at their base value (Article 83(1)(c)). Net lets them move (Article 206)."""

    gross: float
    net: float


class Book(NamedTuple):
    """Rows whose value depends on no other row. `value` takes a shock for each.

    `paying_premiums` has the positions of the rows that could be made paid-up, and `contracts` the contract of each
    row that has one. `name` is that of a fund or of a book of cash flows.
    """

    table: str
    rows: int
    value: Callable
    name: str | None = None
    paying_premiums: tuple = ()
    contracts: tuple = ()
    line_of_business: str = "other life"


@dataclass(frozen=True, kw_only=True)
class BalanceSheet:
    """`worth` is the market value of each of the `lines`, and of each row of plain units' equity and bond.

    Funds and units are valued on `curve`, and annuities and fixed flows on that curve plus `addition`.
    Assets were priced on the rates of `today`, and are now on `rates`. `called` has the bonds that end at their call.
    `exchange_rates` by currency, and `share_prices` by derivative, are those that a shock has moved from 1.
    """

    insurer: Insurer
    lines: tuple
    worth: dict
    called: frozenset
    today: Rates
    rates: Rates
    exchange_rates: dict = field(default_factory=dict)
    share_prices: dict = field(default_factory=dict)
    curve: Curve
    addition: float = 0

    @property
    def assets(self):
        return sum(self.worth.values()) + self.recoverables(self.liabilities).sum()

    def curve_of(self, book):
        """Protection takes the transitional rate, and no matching adjustment (Article 77b of the Directive)."""
        is_left_out = book == "protection" and self.insurer.settings.matching_adjustment_bp
        return self.curve.plus(0 if is_left_out else self.addition)

    def recoverables(self, value):
        """By treaty, from the value of some books."""
        treaties = self.insurer.treaties
        ceded = value.ceded + np.zeros((len(treaties), 2))
        by_treaty = zip(treaties, ceded, strict=True)
        return np.array([recoverable(treaty, *sums, self.curve_of(treaty.book)) for treaty, sums in by_treaty])

    def net_loss(self, before, after, without=None):
        """From the values of some books, net of reinsurance, or of all but that of the reinsurer `without`."""
        falls = self.recoverables(before) - self.recoverables(after)
        counted = [treaty.reinsurer != without for treaty in self.insurer.treaties]
        return loss(before, after, falls @ counted)

    @cached_property
    def books(self):
        insurer = self.insurer
        books = [Book("annuities", 1, partial(self.annuity, row)) for row in insurer.annuities if not row.fund]
        books += [Book("protection", 1, partial(self.cover, row)) for row in insurer.protection]
        for row in insurer.unit_linked:
            value = partial(self.contract, row, self.units(row))
            books.append(Book("unit_linked", 1, value, None, (0,) * (row.premium > 0), (row.contract,), "unit-linked"))
        for fund in insurer.funds:
            rows = [row for row in insurer.savings if row.fund == fund.fund]
            paying_premiums = tuple(at for at, row in enumerate(rows) if row.premium > 0)
            value = partial(value_fund, fund, rows, self, projected_assets(fund, self, self.market))
            contracts = tuple(row.contract for row in rows)
            has_annuities = any(row.fund == fund.fund for row in insurer.annuities)
            size = len(rows) + has_annuities
            books.append(Book("savings", size, value, fund.fund, paying_premiums, contracts, "with profits"))
        for name, line in {row.book: row.line_of_business for row in insurer.cash_flows}.items():
            books.append(Book("cash_flows", 1, partial(self.cash_flows, name), name, line_of_business=line))
        return [book._replace(value=cache(book.value)) for book in books]

    @cached_property
    def values(self):
        return [book.value((NO_SHOCK,) * book.rows) for book in self.books]

    @property
    def liabilities(self):
        return total(self.values)

    def part(self, *tables):
        return total(value for book, value in zip(self.books, self.values, strict=True) if book.table in tables)

    def line_of_business(self, name):
        return total(
            value for book, value in zip(self.books, self.values, strict=True) if book.line_of_business == name
        )

    def value_and_cede(self, flows, shares):
        curve = self.curve.plus(self.addition)
        return replace(flows.value(curve), ceded=flows.ceded(curve, self.insurer.treaties, shares))

    def annuity(self, row, shocks):
        shares = ceded_shares(self.insurer.treaties, "annuities", row.amount)
        return self.value_and_cede(annuity_flows(row, self.insurer.settings, shocks[0]), shares)

    def cover(self, row, shocks):
        return value_cover(row, shocks[0], self.insurer, self.curve_of("protection"))

    def cash_flows(self, book, shocks):
        """The capital at risk is what the catastrophe costs, over its rise in the death rate."""
        rows = [row for row in self.insurer.cash_flows if row.book == book]
        shares = ceded_shares(self.insurer.treaties, book, None)
        value, base, catastrophe = (
            self.value_and_cede(fixed_flows(rows, stress), shares)
            for stress in (shocks[0].stress, "base", "catastrophe")
        )
        at_risk = max(0, catastrophe.best_estimate - base.best_estimate) / 0.0015
        return replace(value, capital_at_risk=(1 - shares.sum()) * at_risk)

    @property
    def market(self):
        lives = [debt.last_date(line, called=False) for line in self.lines if line.fund and line.kind in debt.DEBT]
        return given.scenarios(self.insurer.settings, self.curve, ceil(max([given.LONGEST_BOND_YEARS, *lives])))

    def units(self, row):
        """By date and scenario, what they would be worth without fees."""
        if not row.look_through:
            equity, bond = self.worth[row.id, "equity"], self.worth[row.id, "bond"]
            return plain_units(row, equity, bond, self.insurer.settings, self.market)
        content = [line for line in self.lines if line.in_units and line.through == row.id]
        return sum(self.worth[line.id] for line in content) * mix_index(content, self, self.market)

    def contract(self, row, units, shocks):
        return value_contract(row, units, shocks[0], self.insurer.settings, self.market)

    def after_falls(self, falls):
        """The balance sheet once each asset named has lost the amount given."""
        if not any(falls.values()):
            return self
        return replace(self, worth={key: value - falls.get(key, 0) for key, value in self.worth.items()})


def called_bonds(values):
    """`values` has each bond's value if it is called and if it is not. The issuer chooses the lower."""
    return frozenset(name for name, by_ending in values.items() if min(by_ending, key=by_ending.get))


def debt_values(lines, rates):
    bonds = [line for line in lines if line.kind in debt.DEBT]
    return {bond.id: debt.values_by_ending(bond, rates.of(bond.currency), bond.spread) for bond in bonds}


def market_values(insurer, lines):
    worth = {line.id: line.market_value for line in lines}
    for row in (row for row in insurer.unit_linked if not row.look_through):
        worth[row.id, "equity"] = row.value * row.equity_share
        worth[row.id, "bond"] = row.value * (1 - row.equity_share)
    return worth


def transitional_addition(insurer, curve):
    """Article 308c of the Directive: a share of the Solvency I rate's excess over the best estimate's single rate."""
    settings = insurer.settings
    if not settings.transitional_weight:
        return 0
    books = [annuity_flows(row, settings) for row in insurer.annuities if not row.fund]
    books.append(fixed_flows(insurer.cash_flows))

    def best_estimate(on):
        covers = [value_cover(row, NO_SHOCK, insurer, on) for row in insurer.protection]
        return total(covers + [flows.value(on) for flows in books]).best_estimate

    single_rate = solve_rate(lambda rate: best_estimate(Curve(np.ones(1), np.array([rate]))), best_estimate(curve))
    return settings.transitional_weight * (settings.technical_rate - single_rate)


def opening_balance_sheet(insurer, rates: Rates):
    matching_adjustment = insurer.settings.matching_adjustment_bp * BASIS_POINT
    addition = matching_adjustment + transitional_addition(insurer, rates.with_va)
    lines = all_lines(insurer, rates)
    return BalanceSheet(
        insurer=insurer,
        lines=lines,
        worth=market_values(insurer, lines),
        called=called_bonds(debt_values(lines, rates)),
        today=rates,
        rates=rates,
        curve=rates.with_va,
        addition=addition,
    )


def loss(before, after, fall_in_assets=0):
    """From the liabilities' values before and after a shock. It is negative for a gain."""
    net = fall_in_assets + after.best_estimate - before.best_estimate
    return Charge(gross=net + before.discretionary - after.discretionary, net=net)


def loss_between(before, after):
    return loss(before.liabilities, after.liabilities, before.assets - after.assets)


def charged(change):
    """Article 83(5): a scenario that raises own funds counts as no change."""
    return Charge(gross=max(0, change.gross), net=max(0, change.net))


def worst(changes):
    """The scenario with the largest net charge (Articles 142(7), 165(2) and 188(7)), or in a tie the largest gross."""
    charges = {name: charged(change) for name, change in changes.items()}
    return max(charges, key=lambda name: (charges[name].net, charges[name].gross))
