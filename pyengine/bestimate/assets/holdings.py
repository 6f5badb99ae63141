"""The insurer's assets, line by line, with the content of each investment fund in its place."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from typing import Annotated, Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from bestimate.arrays import Flags, Floats, Integers
from bestimate.assets.kinds import DEBT, DERIVATIVES, STATED_SHOCKS
from bestimate.assets.labels import Labels, among
from bestimate.assets.rates import Rates
from bestimate.assets.remembering import Memo, end_to_end

UNRATED = 7
"""The credit quality step after the six of the regulation."""

Result = TypeVar("Result")

_FOLLOWING_THE_CURRENCY = ("market_value", "nominal", "basis")
_AMOUNTS = (*_FOLLOWING_THE_CURRENCY, "book_value", "property_value", "guarantee", "collateral")


@dataclass(frozen=True, eq=False, kw_only=True)
class Holdings:
    """Amounts are in the case's currency, and negative for what is owed. Times are years from the valuation date.

    What is NaN as read, such as a spread beside a market value, is filled in by `pricing.priced`. Beside each
    column's type stands its blank.
    """

    ids: Annotated[Labels, ""]
    number: Annotated[Integers, 0]
    """The line's place among all of the insurer's, by which a stress addresses it."""
    kind: Annotated[Labels, ""]
    category: Annotated[Labels, ""]
    cic: Annotated[Labels, ""]
    """Its CIC code, if its row gives one."""
    fund: Annotated[Labels, ""]
    """The euro fund that holds it."""
    held_through: Annotated[Labels, ""]
    """The investment fund of which it is a part, or nothing."""
    look_through: Annotated[Labels, ""]
    """For an investment fund as it is read, where its content is."""
    treatment: Annotated[Labels, ""]
    """How a line of a fund manager's file was understood."""
    is_group: Annotated[Flags, False]
    """It stands for many issuers, in a fund's target mix."""
    holding: Annotated[Labels, ""]
    """For equity: strategic, long_term, or nothing."""
    issuer: Annotated[Labels, ""]
    """The single name, in one spelling."""
    issuer_name: Annotated[Labels, ""]
    """As the user wrote it."""
    counterparty: Annotated[Labels, "other"]
    """Who owes the cash, the recoverable, the bond or the derivative: bank, state, insurer or other."""
    solvency_ratio: Annotated[Floats, np.nan]
    """Of an insurer that is the counterparty; NaN if it is not known."""
    currency: Annotated[Labels, ""]
    quality: Annotated[Integers, UNRATED]
    market_value: Annotated[Floats, np.nan]
    """With accrued interest."""
    book_value: Annotated[Floats, np.nan]

    nominal: Annotated[Floats, np.nan]
    """For an equity derivative, the value of its shares. For a credit default swap, positive if protection is sold."""
    coupon: Annotated[Floats, 0.0]
    coupons: Annotated[Floats, 1.0]
    start: Annotated[Floats, 0.0]
    """When a swap or a cap starts, or a swaption expires."""
    maturity: Annotated[Floats, np.nan]
    index_ratio: Annotated[Floats, 1.0]
    inflation: Annotated[Floats, 0.0]
    fixed_until: Annotated[Floats, np.inf]
    """A coupon period that starts later pays the forward rate plus the margin."""
    margin: Annotated[Floats, 0.0]
    call: Annotated[Floats, np.nan]
    """When the issuer may repay it, at `call_price`."""
    call_price: Annotated[Floats, 1.0]
    repayment: Annotated[Labels, "bullet"]
    stated_duration: Annotated[Floats, np.nan]
    """The modified duration, where it stands in for a bond's terms."""
    spread: Annotated[Floats, np.nan]
    duration: Annotated[Floats, 0.0]
    """The fall in value for a rise in rates, as a multiple of the value, or of a derivative's nominal."""
    property_value: Annotated[Floats, 0.0]
    guarantee: Annotated[Floats, 0.0]

    is_later_leg: Annotated[Flags, False]
    """It is one contract with the line above."""
    sign: Annotated[Floats, 0.0]
    """1 for a call, a cap or a payer swaption, and -1 for the other side."""
    strike: Annotated[Floats, np.nan]
    """A rate, or a share of the shares' price."""
    volatility: Annotated[Floats, np.nan]
    basis: Annotated[Floats, 0.0]
    """What a derivative's market value has over our price. No move of rates or shares changes it."""
    underlying: Annotated[Labels, ""]
    """The share, index, bond or name that a derivative is on, in one spelling, if it is known."""
    underlying_quality: Annotated[Integers, UNRATED]
    expiry: Annotated[Floats, np.nan]
    """When a derivative's cover ends, if its `maturity` is that of the bond under it. 0 if it is no hedge."""
    is_rolled: Annotated[Flags, False]
    may_be_rolled: Annotated[Flags, False]
    """It is short, and neither its investment fund nor that fund's content says."""
    margining: Annotated[Labels, "none"]
    """none, margined or cleared."""
    netting_set: Annotated[Labels, ""]
    collateral: Annotated[Floats, 0.0]

    stated_losses: Annotated[Floats, (np.nan,) * len(STATED_SHOCKS)]
    """For the kind `other`, a column for each of STATED_SHOCKS."""

    rates: Rates | None = None
    """Those on which it is priced. It is the only field that is not a column."""

    @classmethod
    def of(cls, count: int, **columns: Any) -> "Holdings":
        """A column that is left out is blank, and one value stands for every line."""
        filled: dict[str, Any] = {}
        for name, blank in _BLANKS.items():
            dtype = object if isinstance(blank, str) else np.asarray(blank).dtype
            filled[name] = np.empty((count, *np.shape(blank)), dtype)
            filled[name][...] = columns.pop(name, np.arange(count) if name == "number" else blank)
        return cls(**filled, **columns)

    @classmethod
    def of_rows(cls, rows: Sequence[Mapping[str, Any]]) -> "Holdings":
        names = set().union(*rows)
        return cls.of(len(rows), **{name: [row.get(name, _BLANKS[name]) for row in rows] for name in names})

    @classmethod
    def joined(cls, parts: Sequence["Holdings"]) -> "Holdings":
        parts = [part for part in parts if len(part)]
        if len(parts) < 2:
            return parts[0] if parts else cls.of(0)
        columns = {name: end_to_end(*(getattr(part, name) for part in parts)) for name in _BLANKS}
        return cls(**columns, rates=parts[0].rates)

    def __len__(self) -> int:
        return self.ids.size

    def take(self, chosen: Flags | Integers) -> "Holdings":
        rows = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return replace(self, **{name: getattr(self, name)[rows] for name in _BLANKS})

    def with_rows(self, rows: Integers, **columns: Any) -> "Holdings":
        """With new values in these rows of these columns."""
        changed = {name: getattr(self, name).copy() for name in columns}
        for name, values in columns.items():
            changed[name][rows] = values
        return replace(self, **changed)

    def of_kind(self, *kinds: str) -> Flags:
        return among(self.kind, *kinds)

    @cached_property
    def is_debt(self) -> Flags:
        return self.of_kind(*DEBT)

    @cached_property
    def is_derivative(self) -> Flags:
        return self.of_kind(*DERIVATIVES)

    @property
    def is_sold_short(self) -> Flags:
        """Or borrowed. Only an investment fund has such lines."""
        return (self.market_value < 0) & (self.is_debt | self.of_kind("equity", "property"))

    @cached_property
    def is_direct(self) -> Flags:
        return among(self.held_through, "")

    @cached_property
    def contracts(self) -> Integers:
        """For each line, the number of its contract, from 0. Only the legs of a derivative share one."""
        return np.cumsum(~self.is_later_leg, dtype=np.int64) - np.int64(1)

    def by_contract(self, amounts: Floats) -> Floats:
        return np.bincount(self.contracts, amounts).astype(float)

    @property
    def priced_on(self) -> Rates:
        if self.rates is None:
            raise ValueError("the holdings have not been priced")
        return self.rates

    @property
    def rate_exposure(self) -> Floats:
        """By line, the fall in value for a rise in rates, over that rise."""
        return self.duration * np.where(self.is_derivative, self.nominal, self.market_value)

    def by_number(self, by_line: Floats | float, chosen: Flags | bool = True) -> Floats:
        """The figures of the chosen lines, each at its line's number, and 0 for the others."""
        placed = np.zeros(self.number.max(initial=-1) + 1)
        placed[self.number] = np.where(chosen, by_line, 0.0)
        return placed

    def total(self, kind: str, book: bool = False) -> float:
        return float((self.book_value if book else self.market_value)[self.of_kind(kind)].sum())

    def times(self, factors: Floats) -> "Holdings":
        """So much more, or less, of each line."""
        amounts = {name: getattr(self, name) * factors for name in _AMOUNTS}
        return replace(self, **amounts, stated_losses=self.stated_losses * factors[:, None])

    def converted(self, factors: Floats) -> "Holdings":
        """After each line's exchange rate is multiplied by its factor."""
        return replace(self, **{name: getattr(self, name) * factors for name in _FOLLOWING_THE_CURRENCY})

    def until_expiry(self) -> "Holdings":
        """Each derivative with the maturity of its cover. It is not for pricing."""
        has_expiry = ~np.isnan(self.expiry)
        return replace(self, maturity=np.where(has_expiry, self.expiry, self.maturity)) if has_expiry.any() else self

    def tied_to(self, rows: Integers, model_values: Floats) -> "Holdings":
        """These derivatives, with a basis that closes the gap to their market value; or, without one, at that price."""
        market_values = np.where(np.isnan(self.market_value[rows]), model_values, self.market_value[rows])
        return self.with_rows(rows, market_value=market_values, basis=market_values - model_values)

    def worth(self, market_values: Floats) -> "Holdings":
        return replace(self, market_value=market_values)


_BLANKS = {name: kind.__metadata__[0] for name, kind in Holdings.__annotations__.items() if name != "rates"}
NO_HOLDINGS = Holdings.of(0)


def once_for_each(work: Callable[[Holdings], Result]) -> Callable[[Holdings], Result]:
    """Keeps a result for as long as its holdings last, since every life shock projects the same ones."""
    results: WeakKeyDictionary[Holdings, Result] = WeakKeyDictionary()

    @wraps(work)
    def remembered(holdings: Holdings) -> Result:
        if holdings not in results:
            results[holdings] = work(holdings)
        return results[holdings]

    return remembered


def once_for_terms(work: Callable[[Holdings], Result]) -> Callable[[Holdings], Result]:
    """For work that reads no amount. Its result outlasts the shocks that move neither rates nor spreads."""
    memo: Memo[Result] = Memo()
    terms = [name for name in _BLANKS if name not in _AMOUNTS]

    @wraps(work)
    def remembered(holdings: Holdings) -> Result:
        sources = [getattr(holdings, name) for name in terms] + ([holdings.rates] if holdings.rates else [])
        return memo.of(sources, lambda: work(holdings))

    return remembered
