"""A euro fund's holdings as its projection takes them: by class, and pooled so that their number costs nothing."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.assets.holdings import Holdings, once_for_each, once_for_terms
from bestimate.assets.indexed_bonds import IndexedPool
from bestimate.assets.mixes import Mixes
from bestimate.assets.projected_derivatives import DerivativePool
from bestimate.assets.remembering import once_for_block
from bestimate.assets.schedules import Bullets, FixedCoupons, FloatingPool, book_runoff, bullets_of, by_year, floats_now
from bestimate.economy.scenarios import Block, Scenarios


@dataclass(frozen=True, eq=False)
class Classes:
    """By the names of the kernel's state."""

    members: dict[str, Flags]
    at_market: dict[str, float]
    at_book: dict[str, float]


@once_for_each
def classes_of(lines: Holdings) -> Classes:
    """An investment fund stays one line at cost, whatever it holds, and so does a line of the kind `other`."""
    is_direct = lines.is_direct
    members = {
        "bonds": is_direct & lines.is_debt,
        "equity": is_direct & lines.of_kind("equity"),
        "real_estate": is_direct & lines.of_kind("property"),
        "investment_funds": ~is_direct | lines.of_kind("other"),
        "derivatives": is_direct & lines.is_derivative,
        "cash": is_direct & lines.of_kind("cash"),
    }
    return Classes(
        members=members,
        at_market={name: float(lines.market_value[chosen].sum()) for name, chosen in members.items()},
        at_book={name: float(lines.book_value[chosen].sum()) for name, chosen in members.items()},
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Pools:
    """What pays or grows differently in each scenario. A pool is None if the fund holds nothing of it."""

    indexed: IndexedPool | None
    inflation_volatility: float
    floating: FloatingPool | None
    derivatives: DerivativePool | None
    investment_funds: Mixes | None

    @property
    def has_bonds(self) -> bool:
        return bool(self.indexed or self.floating)

    @once_for_block
    def bonds_along(self, block: Block, years_done: int, price_level: float) -> tuple[Floats, Floats]:
        """What the indexed and floating bonds pay at each date, and their value just after."""
        flows = values = np.zeros_like(block.deflator)
        if self.indexed:
            flows, values = self.indexed.along(block, years_done, price_level, self.inflation_volatility)
        if self.floating:
            paid, left = self.floating.along(block.zero_coupons(np.ones(1))[:, 0], years_done)
            return flows + paid, values + left
        return flows, values

    @once_for_block
    def derivatives_along(self, block: Block, years_done: int, equity_level: float) -> tuple[Floats, Floats]:
        if self.derivatives:
            return self.derivatives.along(block, years_done, equity_level)
        nothing = np.zeros_like(block.deflator)
        return nothing, nothing[0]

    @once_for_block
    def growth_along(self, block: Block) -> Floats:
        return self.investment_funds.growth(block)[0] if self.investment_funds else np.ones_like(block.deflator)


@dataclass(frozen=True, eq=False, kw_only=True)
class ProjectedAssets:
    """Schedules are by year, from 0."""

    last_bond_year: int
    bond_flows: Floats
    bond_runoff: Floats
    """The fall in book value."""
    indexed_runoff: Floats
    derivatives_book: Floats
    pools: Pools


_LAST: WeakKeyDictionary[Holdings, tuple[tuple[object, ...], ProjectedAssets]] = WeakKeyDictionary()


def projected_assets(lines: Holdings, scenarios: Scenarios, horizon: int, new_bond_term: int) -> ProjectedAssets:
    """The last result for these lines is kept, since the trials of a life shock ask for it many times."""
    key = (scenarios, horizon, new_bond_term)
    if lines not in _LAST or _LAST[lines][0] != key:
        _LAST[lines] = key, _projected(lines, scenarios, horizon, new_bond_term)
    return _LAST[lines][1]


def _projected(lines: Holdings, scenarios: Scenarios, horizon: int, new_bond_term: int) -> ProjectedAssets:
    """Each bond's face value is scaled so that its flows, on the scenarios' curve, are worth its market value."""
    members = classes_of(lines).members
    bullets = _bullets_of_bonds(lines)
    last_bond_year = int(bullets.terms.max(initial=0))
    years = max(last_bond_year, horizon + new_bond_term) + 1
    discounts = scenarios.curve.discount(np.arange(float(years)))
    is_indexed = lines.of_kind("indexed_bond")[bullets.lines]
    is_floating = floats_now(lines)[bullets.lines]

    fixed = FixedCoupons.of(lines, bullets.take(~is_indexed & ~is_floating), years)
    faces = fixed.bullets.parts_of(lines.market_value) / fixed.prices(discounts)
    book_values = fixed.bullets.parts_of(lines.book_value)

    floaters = bullets.take(is_floating)
    margins = lines.margin[floaters.lines]
    capital = floaters.parts_of(lines.market_value) / (1 + margins * (discounts.cumsum()[floaters.terms] - 1))
    indexed_runoff = book_runoff(floaters.terms, floaters.parts_of(lines.book_value), capital, years)

    linked = bullets.take(is_indexed)
    indexed = None
    if linked.lines.size:
        indexed = IndexedPool.of(lines, linked, scenarios.block(0), scenarios.inflation_volatility)
        indexed_runoff += book_runoff(linked.terms, linked.parts_of(lines.book_value), indexed.faces, years)

    held = lines.take(members["derivatives"])
    derivatives = DerivativePool.of(held, scenarios, horizon) if len(held) else None
    return ProjectedAssets(
        last_bond_year=last_bond_year,
        bond_flows=fixed.flows(faces) + by_year(floaters.terms, margins * capital, 0 * capital, years),
        bond_runoff=book_runoff(fixed.bullets.terms, book_values, faces * fixed.redemptions, years),
        indexed_runoff=indexed_runoff,
        derivatives_book=derivatives.book_values if derivatives else np.zeros(years),
        pools=Pools(
            indexed=indexed,
            inflation_volatility=scenarios.inflation_volatility,
            floating=FloatingPool.of(floaters.terms, capital, years) if floaters.lines.size else None,
            derivatives=derivatives,
            investment_funds=_mix_of_investment_funds(lines),
        ),
    )


@once_for_terms
def _bullets_of_bonds(lines: Holdings) -> Bullets:
    return bullets_of(lines, classes_of(lines).members["bonds"])


@once_for_each
def _mix_of_investment_funds(lines: Holdings) -> Mixes | None:
    is_held = classes_of(lines).members["investment_funds"]
    return Mixes.of(lines, is_held - 1, 1) if is_held.any() else None
