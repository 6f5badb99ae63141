"""The rows of the annuities table that belong to a euro fund."""

from dataclasses import replace

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.assets.labels import Labels
from bestimate.books.pooled_annuities import PooledAnnuities
from bestimate.inputs import quantities as q
from bestimate.inputs.people import Census
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.kinds import TEXT
from bestimate.inputs.reading.numbers import FRACTIONS, Number
from bestimate.inputs.reading.tables import Table
from bestimate.inputs.settings import Settings
from bestimate.liabilities.annuities.book import AnnuityBook
from bestimate.liabilities.annuities.contracts import Annuities
from bestimate.liabilities.annuities.with_profits import WithProfitsAnnuities

WITH_PROFITS_COLUMNS = (
    Column("fund", TEXT, ("fonds", "canton"), help="The euro fund whose profits it shares; blank for none"),
    Column(
        "technical_rate",
        Number(-0.05, 0.1, units=FRACTIONS, with_unit=(-0.05, 0.5)).usually(-0.02, 0.055),
        ("taux technique",),
        help="In a fund, the rate of its reserve; by default the setting",
        is_lenient=True,
    ),
    Column(
        "fee",
        q.YEARLY_FEE,
        ("chargement sur encours",),
        default=0.0,
        help="In a fund: yearly, on the reserve",
        is_lenient=True,
    ),
    Column(
        "profit_share",
        q.SHARE.usually(0.5, 1),
        ("PB", "taux de PB"),
        help="In a fund, the contractual share; by default the legal one",
        is_lenient=True,
    ),
    Column(
        "reserve_table", TEXT, help="In a fund, the table of its reserve; by default its own, without the multiplier"
    ),
    Column("spouse_reserve_table", TEXT, help="The same for the spouse"),
)


def technical_rates(table: Table, settings: Settings) -> Floats:
    """NaN where there is none."""
    stated = settings.measures.technical_rate
    return np.where(table.given("technical_rate"), table["technical_rate"], np.nan if stated is None else stated)


def with_profits_by_fund(census: Census, book: AnnuityBook, funds: Labels) -> dict[str, PooledAnnuities]:
    """`funds` is by row, and blank for a plain annuity. The result is empty if the table has problems."""
    table = census.table
    settings = census.settings
    shares_profits = funds != ""
    for column in ("refund", "pays_accrued"):
        pays = getattr(book.contracts, column) > 0
        table.refuse(
            shares_profits & pays,
            column,
            "is a payment at death, which is not covered in a fund; clear it, or the fund",
        )
    rates = technical_rates(table, settings)
    table.refuse(shares_profits & np.isnan(rates), "technical_rate", "is blank, and an annuity in a fund needs it")
    reserved = _on_reserve_tables(census, book.contracts, shares_profits)
    if not table.sound.all():
        return {}
    table.warn_of_default("fee", "the annuities in a fund bear no fee", shares_profits)
    shares = np.where(
        table.given("profit_share"), table["profit_share"], settings.rules.figure("legal_financial_share")
    )
    by_fund: dict[str, PooledAnnuities] = {}
    for name in dict.fromkeys(funds[shares_profits]):
        rows = funds == name
        terms, pool = np.unique(np.column_stack([rates, table["fee"], shares])[rows], axis=0, return_inverse=True)
        by_fund[name] = WithProfitsAnnuities(
            ids=book.ids[rows],
            pool=pool.ravel(),
            terms=terms,
            plain=book.take(rows),
            reserved=reserved.take(rows),
            horizon=settings.simulation.horizon,
        )
    return by_fund


def _on_reserve_tables(census: Census, contracts: Annuities, needed: Flags) -> Annuities:
    statutory = census.without_multiplier()
    annuitants = statutory.moved(contracts.annuitants, "reserve_table", needed)
    spouses = statutory.moved(contracts.spouses, "spouse_reserve_table", needed & (contracts.reversion > 0))
    return replace(contracts, mortality=statutory.mortality, annuitants=annuitants, spouses=spouses)
