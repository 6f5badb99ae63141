"""The tables of the euro funds: their policies, lapse laws and own terms."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import Holdings
from bestimate.assets.kinds import OUTSIDE_FUNDS
from bestimate.assets.labels import among, coded
from bestimate.books.book import Book, LineOfBusiness
from bestimate.books.pooled_annuities import PooledAnnuities
from bestimate.books.portfolio import Portfolio
from bestimate.errors import InputError
from bestimate.fund.book import FundBook
from bestimate.fund.model import Fund, ModelPoints, Provisions, check_statutory_years
from bestimate.fund.state_kernel import VINTAGES, Crediting, FundRules
from bestimate.inputs import quantities as q
from bestimate.inputs.case_tables import CaseTables, Line, TableFormat
from bestimate.inputs.lapses import LAPSE_COLUMNS, POLICY_LAPSE_COLUMNS, LapseLaws, laws_named
from bestimate.inputs.people import (
    ID_TRADE_WORDS,
    ID_WORDS,
    ISSUE_DATE_WORDS,
    SAVER_COLUMNS,
    ages_and_death_rates,
    years_since,
)
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.dates import DATE
from bestimate.inputs.reading.kinds import TEXT
from bestimate.inputs.reading.numbers import FRACTIONS, Number
from bestimate.inputs.reading.tables import Reader, Table
from bestimate.inputs.settings import KEYS, Settings
from bestimate.inputs.settings.fund import FundSettings
from bestimate.inputs.settings.reading import OTHER_KEYS
from bestimate.limits import MAX_SAVINGS_ROWS
from bestimate.mortality.table import LifeTable

ONLY_FUND = "euro"
FUND_KEYS = tuple(name for name, key in KEYS.items() if key.section == "fund")
_OPENING_AMOUNTS = ("ppe", "capitalisation_reserve", "pdd", "pre", "paf", "debit_balance")
FEE_TRADE_WORDS = (
    "AMC",
    "annual management charge",
    "management fee",
    "fee rate",
    "frais sur encours",
    "taux de chargement",
)
CONTRACT_COLUMN = Column(
    "contract", TEXT, help="Rows of savings and unit_linked with the same contract surrender together"
)
_VINTAGES = tuple(f"ppe_{age}" for age in range(1, VINTAGES + 1))

SAVINGS_COLUMNS = (
    Column("id", TEXT, ID_WORDS, required=True, help="Any text, different in each row", trade_words=ID_TRADE_WORDS),
    Column("fund", TEXT, ("fonds", "canton"), default=ONLY_FUND, help="The fund's name"),
    Column(
        "reserve",
        q.MONEY,
        ("PM", "provision mathématique", "encours"),
        required=True,
        help="For the whole row",
        trade_words=("account value", "mathematical reserve", "provisions mathématiques", "épargne acquise"),
    ),
    Column("count", q.POLICIES, ("nombre", "effectif"), default=1.0, help="How many policies share it"),
    *SAVER_COLUMNS,
    Column("seniority", q.TIME.usually(0, 70), ("ancienneté",), default=0.0, help="Years since the policy began"),
    Column(
        "issue_date",
        DATE,
        help="In place of seniority: the day on which the policy began",
        trade_words=ISSUE_DATE_WORDS,
        lenient_beside=("seniority", "lapse_rate"),
    ),
    Column("term", q.MATURITY, ("durée", "terme"), help="Years left; blank for life"),
    Column(
        "guaranteed_rate",
        Number(-0.05, 0.1, units=FRACTIONS, with_unit=(-0.05, 0.5)).usually(-0.02, 0.055),
        ("TMG", "guarantee"),
        default=0.0,
        help="Net of fees",
        trade_words=(
            *("taux minimum garanti", "taux garanti", "TMG net", "minimum guaranteed rate", "guaranteed minimum rate"),
            *("guaranteed interest rate", "guaranteed interest", "taux technique", "technical rate", "TMGA"),
        ),
    ),
    Column(
        "fee",
        q.YEARLY_FEE,
        ("chargement sur encours", "frais de gestion"),
        default=0.0,
        help="Yearly, on the reserve",
        trade_words=FEE_TRADE_WORDS,
    ),
    Column(
        "profit_share",
        q.SHARE.usually(0.5, 1),
        ("PB", "taux de PB"),
        help="The contractual share; by default the legal one",
        trade_words=("clause de PB", "participation aux bénéfices", "profit sharing", "profit sharing rate"),
    ),
    Column("premium", q.MONEY, ("prime",), default=0.0, help="Yearly, for one policy"),
    Column("loading", q.FEE.usually(0, 0.1), ("chargement sur primes",), default=0.0, help="On premiums"),
    Column("commission", q.YEARLY_FEE, default=0.0, help="Yearly, on the reserve"),
    Column(
        "expense",
        q.COST_OF_A_POLICY,
        ("frais unitaires",),
        default=0.0,
        help="Yearly cost of one policy, growing with prices",
    ),
    *POLICY_LAPSE_COLUMNS,
    CONTRACT_COLUMN,
)
FUND_COLUMNS = (
    Column("fund", TEXT, ("name", "fonds"), required=True, help="The fund's name"),
    *(
        Column(
            name,
            q.MONEY,
            help=f"The PPE that is {name[-1]} years old at the next year end",
            trade_words=(f"PPB {name[-1]}",),
        )
        for name in _VINTAGES
    ),
    *(
        Column(key, KEYS[key].kind, help="In place of that setting", trade_words=OTHER_KEYS.get(key, ()))
        for key in FUND_KEYS
    ),
)


@dataclass(frozen=True, eq=False)
class FundTerms:
    """By fund: the settings that it has of its own, and its PPE by vintage."""

    settings: dict[str, dict[str, Any]]
    vintages: dict[str, Floats]


NO_FUND_TERMS = FundTerms({}, {})


def read_fund_terms(grid: Grid, reader: Reader) -> FundTerms:
    table = reader.read(grid, FUND_COLUMNS)
    table.refuse_duplicates("fund")
    by_age = np.any([table.given(name) for name in _VINTAGES], axis=0)
    table.refuse(by_age & table.given("ppe"), "ppe", "is also given by vintage; keep one")
    rows = {name: at for at, name in enumerate(table["fund"]) if table.sound[at]}
    return FundTerms(
        settings={
            name: {key: table[key].tolist()[at] for key in FUND_KEYS if table.given(key)[at]}
            for name, at in rows.items()
        },
        vintages={
            name: np.nan_to_num([table[age][at] for age in _VINTAGES]) for name, at in rows.items() if by_age[at]
        },
    )


def read_savings(
    grid: Grid,
    settings: Settings,
    laws: LapseLaws,
    terms: FundTerms,
    reader: Reader,
    find_life_table: Callable[[str], LifeTable],
) -> list[FundBook]:
    """A book for each fund, without its assets or its annuities."""
    table = reader.read(grid, SAVINGS_COLUMNS)
    if len(table) > MAX_SAVINGS_ROWS:
        raise InputError(f"{grid.name} has more rows than the limit of {MAX_SAVINGS_ROWS:,} model points")
    table.refuse_duplicates("id")
    seniority = years_since(table, "issue_date", "seniority", settings.valuation_date)
    stated = np.where(table.given("seniority") | table.given("issue_date"), seniority, np.nan)
    ages, deaths = ages_and_death_rates(table, settings, find_life_table, stated)
    points = _model_points(table, settings, _lapse_rates(table, laws, ages, seniority, deaths.shape[1]), deaths)
    table.warn_of_default("guaranteed_rate", "the guarantee is 0%")
    table.warn_of_default("fee", "there is no fee")
    if not table.sound.all():
        return []
    books = []
    for name in dict.fromkeys(table["fund"]):
        rows = table["fund"] == name
        fund_points = ModelPoints(**{column: values[rows] for column, values in vars(points).items()})
        contracts = table["contract"][rows] if table.given("contract").any() else None
        book = replace(_book(name, fund_points, settings, terms), ids=table["id"][rows], contracts=contracts)
        books.append(
            _grouped(book, _likeness(table, points, seniority)[rows]) if settings.simulation.group_savings else book
        )
    return books


def with_annuities(
    books: Sequence[FundBook], annuities: Mapping[str, PooledAnnuities], settings: Settings, terms: FundTerms
) -> list[FundBook]:
    """All the funds, with those that have annuities alone."""
    by_name = {book.fund.name: book for book in books}
    for name, pooled in annuities.items():
        nobody = ModelPoints.nobody(settings.simulation.horizon)
        book = by_name.get(name) or replace(_book(name, nobody, settings, terms), ids=np.array([""], dtype=object))
        by_name[name] = replace(book, fund=replace(book.fund, annuities=pooled))
    for name in terms.settings.keys() - by_name.keys() if by_name else ():
        raise InputError(f'funds: no row of savings is in the fund "{name}"; its funds are {", ".join(by_name)}')
    amounts = [key for key in _OPENING_AMOUNTS if settings.value_of(key)]
    if amounts and len(by_name) > 1:
        raise InputError(f"settings: with several funds, give {', '.join(amounts)} for each in the funds table")
    return list(by_name.values())


def _book(name: str, points: ModelPoints, settings: Settings, terms: FundTerms) -> FundBook:
    return FundBook(
        fund=_fund(name, points, settings.changed(**terms.settings.get(name, {})), terms.vintages.get(name)),
        inflation=settings.expected_inflation,
        control_variate=settings.simulation.control_variate,
        shock_each_point=bool(settings.simulation.shock_each_point),
    )


def _grouped(book: FundBook, likeness: Floats) -> FundBook:
    """A group bears the id of its first row. Rows of different contracts stay apart."""
    points = book.fund.points
    if book.contracts is not None:
        likeness = np.column_stack([likeness, coded(book.contracts).codes])
    _, first_rows, sizes = np.unique(points.groups(likeness), return_index=True, return_counts=True)
    ids = [
        f"{name} and {size - 1:,} more" if size > 1 else name
        for name, size in zip(book.ids[first_rows], sizes, strict=True)
    ]
    return replace(
        book,
        fund=replace(book.fund, points=points.grouped(likeness), ungrouped=points),
        ids=np.array(ids, dtype=object),
        contracts=None if book.contracts is None else book.contracts[first_rows],
    )


def _fund(name: str, points: ModelPoints, settings: Settings, vintages: Floats | None) -> Fund:
    terms = settings.fund
    provisions = Provisions(
        ppe=np.full(VINTAGES, terms.ppe / VINTAGES) if vintages is None else vintages,
        capitalisation=terms.capitalisation_reserve,
        pdd=terms.pdd,
        pre=terms.pre,
        paf=terms.paf,
        debit_balance=terms.debit_balance,
    )
    return Fund(name, points, provisions, fund_rules(settings), is_group_pension=terms.group_pension)


def _likeness(table: Table, points: ModelPoints, seniority: Floats) -> Floats:
    """Rows may be grouped if they share a lapse law, and a band of all that decides whether a life shock hurts them."""
    _, laws = np.unique(table["lapse_law"], return_inverse=True)
    mortality_band = np.round(2 * np.log(points.deaths[:, 0] + 1e-4))
    lapse_band = np.round(2 * np.log(np.nan_to_num(table["lapse_rate"]) + 1e-3))
    reserves = np.maximum(points.reserve, 1e-9)
    cost_band = np.round(4 * np.log(points.commission + points.count * points.expense / reserves + 1e-3))
    premium_band = np.round(np.log(points.count * points.premium / reserves + 1e-2))
    pays_premiums = points.premium > 0
    return np.column_stack([laws, seniority // 2, mortality_band, lapse_band, cost_band, pays_premiums, premium_band])


def _lapse_rates(table: Table, laws: LapseLaws, ages: Floats, seniority: Floats, horizon: int) -> tuple[Floats, Floats]:
    """Total and partial, with rows down and years across."""
    named = laws_named(table, laws)
    years = np.arange(horizon)
    total = np.outer(np.nan_to_num(table["lapse_rate"]), np.ones(horizon))
    partial = np.zeros(total.shape)
    for name, law in laws.items():
        chosen = named == name
        table.refuse(chosen & np.isnan(ages) & law.is_by_age, "age", f"is blank, and the lapse law {name} is by age")
        later = (np.nan_to_num(today[chosen, None]) + years for today in (ages, seniority))
        total[chosen], partial[chosen] = law.rates(*later)
    return total, partial


def _model_points(table: Table, settings: Settings, lapse_rates: tuple[Floats, Floats], deaths: Floats) -> ModelPoints:
    years = np.arange(settings.simulation.horizon)
    lapses, partial_lapses = lapse_rates
    legal_share = settings.rules.figure("legal_financial_share")
    return ModelPoints(
        reserve=table["reserve"],
        count=table["count"],
        guarantee=table["guaranteed_rate"],
        fee=table["fee"],
        share=np.where(table.given("profit_share"), table["profit_share"], legal_share),
        premium=table["premium"],
        loading=table["loading"],
        commission=table["commission"],
        expense=table["expense"],
        lapse_factor=np.ones(len(table)),
        deaths=deaths,
        lapses=lapses,
        partial_lapses=partial_lapses,
        matures=(years + 1 >= table["term"][:, None] - 1e-9).astype(float),
    )


def _check_fund_settings(terms: FundSettings) -> None:
    if not terms.lapse_gap_1 < terms.lapse_gap_2 <= 0 <= terms.lapse_gap_3 < terms.lapse_gap_4:
        raise InputError("settings: lapse_gap_1 to lapse_gap_4 must increase, with 0 between the second and the third")
    mix = [share for share in (terms.bond_share, terms.equity_share, terms.property_share) if share is not None]
    if len(mix) not in (0, 3):
        raise InputError(
            "settings: give all of bond_share, equity_share and property_share, or none to keep today's mix"
        )
    if sum(mix) > 1 + 1e-9:
        raise InputError(f"settings: bond_share, equity_share and property_share add up to {sum(mix):.0%}")
    if terms.investment_fund_share is not None and not (mix and sum(mix) + terms.investment_fund_share <= 1 + 1e-9):
        raise InputError(
            "settings: investment_fund_share goes with bond_share, equity_share and property_share, and the four "
            "may add up to 100% at most"
        )


def fund_rules(settings: Settings) -> FundRules:
    terms = settings.fund
    _check_fund_settings(terms)
    check_statutory_years(settings.rules)
    law = settings.rules.figure
    # The kernel is compiled for exact types, and takes NaN for a blank.
    as_given: dict[str, Any] = {
        name: np.nan if getattr(terms, name) is None else number_type(getattr(terms, name))
        for name, number_type in FundRules.__annotations__.items()
        if name in FUND_KEYS and name != "crediting"
    }
    return FundRules(
        **as_given,
        crediting=Crediting[terms.crediting.upper()].value,
        at_book_value=terms.rebalancing == "book",
        tax_rate=float(settings.capital.tax_rate),
        extra_inflation=0.0,
        largest_lapse_fall=law("largest_lapse_fall"),
        financial_share=law("legal_financial_share"),
        technical_share=law("legal_technical_share"),
        impairment_threshold=law("impairment_threshold"),
        pre_years=law("pre_years"),
        paf_yield_share=law("paf_yield_share"),
        smallest_divisor=0.0,
    )


def with_assets(liabilities: Sequence[Book], holdings: Holdings | None) -> tuple[Book, ...]:
    """Each fund takes the lines that bear its name, and the rest are a book of their own.

    A case whose only fund is all that its assets have to back need not name it.
    """
    names = [book.fund.name for book in liabilities if isinstance(book, FundBook)]
    if holdings is None:
        if names:
            raise InputError("savings need an assets table, with the fund's bonds, equity, property and cash")
        return tuple(liabilities)
    backed = [book for book in liabilities if book.line is not LineOfBusiness.UNIT_LINKED]
    first_number = sum(len(book.units) for book in liabilities)
    holdings = replace(holdings, number=first_number + np.arange(len(holdings)))
    if len(names) == len(backed) == 1 and not holdings.fund.astype(bool).any():
        stays_outside = holdings.is_direct & holdings.of_kind(*OUTSIDE_FUNDS)
        holdings = replace(holdings, fund=np.where(stays_outside, "", names[0]).astype(object))
    for name in set(holdings.fund) - {"", *names}:
        raise InputError(f'assets, fund: no row of savings is in the fund "{name}"')
    portfolios = {name: Portfolio(holdings.take(among(holdings.fund, name))) for name in ("", *names)}
    books = (
        replace(book, assets=portfolios[book.fund.name]) if isinstance(book, FundBook) else book for book in liabilities
    )
    return (*books, portfolios[""])


def _books(tables: CaseTables) -> list[FundBook]:
    laws = tables.lapse_laws
    terms = tables.read("funds", read_fund_terms) or NO_FUND_TERMS

    def read(grid: Grid, reader: Reader) -> list[FundBook]:
        return read_savings(grid, tables.settings, laws, terms, reader, tables.life_tables.find)

    books = tables.read("savings", read) or []
    findings = tables.reader.findings
    try:
        # After a fault a fund may be missing, and its terms would seem to belong to none.
        return books if findings.count else with_annuities(books, tables.fund_annuities, tables.settings, terms)
    except InputError as error:
        findings.absorb(error)
        return []


_TABLES = {
    "savings": TableFormat(
        ("épargne", "model points"), SAVINGS_COLUMNS, "One row a policy or a model point of a euro fund."
    ),
    "lapses": TableFormat(("rachats",), LAPSE_COLUMNS, "Structural lapse laws."),
    "funds": TableFormat(("fonds",), FUND_COLUMNS, "What differs from one euro fund to another."),
}
SAVINGS = Line(_TABLES, _books)
