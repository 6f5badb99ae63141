"""The annuities table."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bestimate.arrays import Floats
from bestimate.books.pooled_annuities import PooledAnnuities
from bestimate.errors import InputError
from bestimate.inputs import quantities as q
from bestimate.inputs.case_tables import CaseTables, Line, TableFormat
from bestimate.inputs.people import ID_TRADE_WORDS, ID_WORDS, PERSON_COLUMNS, SPOUSE_COLUMNS, TABLE_COLUMN, Census
from bestimate.inputs.reading.cells import Grid, label
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.dates import DATE
from bestimate.inputs.reading.kinds import TEXT, TRUTH, UNSTATED
from bestimate.inputs.reading.tables import Reader, Table
from bestimate.inputs.settings import Settings
from bestimate.inputs.with_profits import WITH_PROFITS_COLUMNS, technical_rates, with_profits_by_fund
from bestimate.liabilities.annuities.book import AnnuityBook
from bestimate.liabilities.annuities.contracts import Annuities
from bestimate.limits import MAX_YEARS
from bestimate.mortality.lives import Lives
from bestimate.mortality.table import LifeTable

_WITH_INFLATION = 0.0123456789012345  # what the word is read as, until the setting takes its place
_GROWTH = replace(
    q.GROWTH.usually(-0.03, 0.08),
    words=dict.fromkeys(("inflation", "cpi", "ipc", "indexed", "indexee", "hicp"), _WITH_INFLATION)
    | dict.fromkeys(("level", "none", "nil"), 0.0),
)
_AMOUNT_WORDS = ("rente", "montant", "rente annuelle", "montant annuel", "arrérage", "annuity", "annual amount")
_WORDS_FOR_A_REVERSION = [
    f"{person} {share}"
    for person in ("dependant", "dependent", "dependant's", "spouse", "spouse's", "reversion")
    for share in ("pct", "percent", "percentage", "share", "proportion", "fraction", "rate", "pension")
]

ANNUITY_COLUMNS = (
    Column("id", TEXT, ID_WORDS, required=True, help="Any text, different in each row", trade_words=ID_TRADE_WORDS),
    *PERSON_COLUMNS,
    Column(
        "amount",
        q.MONEY,
        _AMOUNT_WORDS,
        required=True,
        help="The sum paid in the first year of payment",
        trade_words=("annual pension", "annual annuity", "annuity amount", "montant de la rente", "arrérages annuels"),
    ),
    Column("count", q.COUNT, ("nombre", "effectif"), default=1.0, help="How many such policies"),
    Column(
        "frequency",
        q.FREQUENCY,
        ("fréquence", "fractionnement", "périodicité"),
        default=1,
        help="Payments a year",
        trade_words=("payment frequency", "payment freq", "payments per year"),
    ),
    Column("timing", q.TIMING, ("terme",), default="arrears", help="arrears or advance"),
    Column(
        "start_age",
        q.TIME.usually(18, 90),
        ("âge de départ", "âge de liquidation", "âge de début"),
        help="End of the deferral",
    ),
    Column("term", q.MATURITY, ("durée",), help="Years of payment left, from the end of the deferral; blank for life"),
    Column(
        "guarantee_years",
        q.TIME.usually(0, 30),
        ("annuités garanties", "années garanties", "garantie", "guarantee"),
        default=0.0,
        help="Guaranteed years left, from the end of the deferral",
        trade_words=("guarantee period", "guaranteed period", "years certain", "période garantie"),
    ),
    Column(
        "growth",
        _GROWTH,
        ("revalorisation", "taux de revalorisation", "taux de reval", "croissance", "indexation"),
        default=0.0,
        help="A yearly rate, or inflation",
        trade_words=("escalation", "escalation rate", "escalation pct", "esc rate", "indexation rate", "increase rate"),
    ),
    Column(
        "reversion",
        q.SHARE.usually(0, 1, least=0.1),
        ("taux de réversion", "taux réversion", "pourcentage réversion"),
        default=0.0,
        help="The spouse's share",
        trade_words=("dependant", "dependent", *_WORDS_FOR_A_REVERSION),
        goes_with="spouse_sex",
    ),
    *SPOUSE_COLUMNS,
    TABLE_COLUMN,
    Column("spouse_table", TEXT, ("table conjoint",), help="The spouse's table, if not that of the sex"),
    Column(
        "reverts_in_deferral",
        TRUTH,
        default=False,
        help="TRUE if the spouse is paid even after a death in the deferral",
    ),
    Column(
        "pays_accrued",
        TRUTH,
        ("prorata au décès",),
        default=False,
        help="TRUE if, in arrears, the part of a payment that has accrued is paid at death",
    ),
    Column(
        "refund",
        q.MONEY,
        default=0.0,
        help="The capital not yet paid back; what payments leave of it is refunded at death",
        is_lenient=True,
    ),
    Column(
        "payment_charge",
        q.FEE.usually(0, 0.05),
        ("frais d'arrérages",),
        default=0.0,
        help="The share of each payment that the insurer keeps",
    ),
    Column(
        "anniversary",
        DATE,
        help="Any anniversary of an annuity in payment. Its payments and its rises then follow that date",
        is_lenient=True,
    ),
    Column(
        "seniority",
        q.TIME,
        ("ancienneté",),
        help="Years since the annuitant was selected, for a select table",
        is_lenient=True,
    ),
    *WITH_PROFITS_COLUMNS,
)


def age_bands(ages: Floats) -> NDArray[Any]:
    bands: NDArray[Any] = np.array([f"{start} to {start + 4}" for start in range(0, MAX_YEARS + 5, 5)], dtype=object)
    return bands.take((ages // 5).astype(int))


def read_annuities(
    grid: Grid, settings: Settings, reader: Reader, find_life_table: Callable[[str], LifeTable]
) -> AnnuityBook | None:
    """With no bonus. None if the table has problems, which are then among the reader's findings."""
    census, book = _read(grid, settings, reader, find_life_table)
    text = "this formula values them with no bonus. For with-profits annuities use S2_FUND_BE, or a run."
    census.table.warn(census.table.given("fund"), "fund", text)
    return book


def read_with_profits(
    grid: Grid, settings: Settings, reader: Reader, find_life_table: Callable[[str], LifeTable], fund: str
) -> dict[str, PooledAnnuities]:
    """By fund. A row that names none is in `fund`."""
    census, book = _read(grid, settings, reader, find_life_table)
    funds = np.where(census.table.given("fund"), census.table["fund"], fund)
    return with_profits_by_fund(census, book, funds) if book else {}


def _read(
    grid: Grid, settings: Settings, reader: Reader, find_life_table: Callable[[str], LifeTable]
) -> tuple[Census, AnnuityBook | None]:
    known = {label(word): column.name for column in ANNUITY_COLUMNS for word in (column.name, *column.aliases)}
    grouped = known.get(label(settings.annuities.group_by))
    extra = () if grouped else (Column(settings.annuities.group_by, TEXT),)
    table = reader.read(grid, ANNUITY_COLUMNS + extra)
    grouped = grouped or settings.annuities.group_by
    if grouped != "age" and not table.has(grouped):
        raise InputError(f'{grid.name}: there is no column "{grouped}" to group by')
    table.refuse_duplicates("id")
    census = Census(table, settings, find_life_table)
    reverts = table["reversion"] > 0
    annuitants = census.lives(seniority=table["seniority"])
    spouses = None
    if reverts.any():
        named = census.lives("spouse_", reverts)
        spouses = Lives(
            np.where(reverts, named.table, annuitants.table),
            np.where(reverts, named.age, annuitants.age),
            np.where(reverts, named.birth_year, annuitants.birth_year),
        )

    if not table.has("reversion") and table.given("spouse_sex").any():
        reader.findings.note(
            f"{grid.name}: warning: it has spouses but no reversion column, so they get nothing.", doubtful=True
        )
    _warn_of_terms(table)
    table.refuse(
        annuitants.age - table["start_age"] > annuitants.age / 2,
        "start_age",
        "is under half the age; it is an age, not a deferral",
    )
    deferral = np.fmax(table["start_age"] - annuitants.age, 0.0)
    term = np.where(table.given("term"), table["term"], np.inf)
    guarantee = table["guarantee_years"]
    indexed = table["growth"] == _WITH_INFLATION
    table.refuse(guarantee > term, "guarantee_years", "is longer than the term")
    table.refuse(deferral + guarantee > MAX_YEARS, "guarantee_years", f"runs past the limit of {MAX_YEARS} years")
    if settings.economy.inflation is None:
        table.refuse(indexed, "growth", "needs the setting inflation")
    table.refuse(
        table["pays_accrued"].astype(bool) & (table["timing"] == "advance"),
        "pays_accrued",
        "is for an annuity in arrears",
    )
    table.refuse((table["refund"] > 0) & (guarantee > 0), "refund", "is given beside guarantee_years; keep one")
    table.warn(
        table.given("anniversary") & (deferral > 0),
        "anniversary",
        "it is deferred, so its payments follow its start_age.",
    )
    if not table.sound.all():
        return census, None
    contracts = Annuities.of(
        census.mortality,
        annuitants,
        spouses,
        amount=table["amount"] * (1 - table["payment_charge"]),
        count=table["count"],
        frequency=table["frequency"].astype(np.int64),
        in_advance=table["timing"] == "advance",
        deferral=deferral,
        term=term,
        guarantee=guarantee,
        growth=np.where(indexed, settings.expected_inflation, table["growth"]),
        indexed=indexed,
        reversion=table["reversion"],
        reverts_in_deferral=table["reverts_in_deferral"],
        pays_accrued=table["pays_accrued"],
        refund=table["refund"],
        since_anniversary=np.where(deferral > 0, 0.0, _since_anniversaries(table, settings.valuation_date)),
    )
    groups = age_bands(annuitants.age) if grouped == "age" else table[grouped]
    if groups.dtype != object:
        groups = TEXT.parse(table.cells(grouped), UNSTATED).values
    return census, AnnuityBook(
        contracts=contracts,
        expenses=settings.annuity_expenses,
        technical_rate=settings.measures.technical_rate,
        revisable_share=settings.annuities.revisable_share,
        ids=table["id"],
        sexes=table["sex"],
        groups=groups if groups.all() else np.where(groups.astype(bool), groups, "(blank)"),
        has_anniversary=table.given("anniversary"),
    )


def _since_anniversaries(table: Table, today: date) -> Floats:
    """In years, under 1. Months count as equal, so that a monthly payment keeps its day of the month."""
    years = np.zeros(len(table))
    given = table.given("anniversary")
    days = np.append(table["anniversary"][given].astype("datetime64[D]"), np.datetime64(today))
    months = days.astype("datetime64[M]")
    lengths = (months + 1).astype("datetime64[D]") - months.astype("datetime64[D]")
    in_months = months.astype(np.int64) + (days - months.astype("datetime64[D]") + 1) / lengths
    years[given] = (in_months[-1] - in_months[:-1]) % 12 / 12
    return years


def _warn_of_terms(table: Table) -> None:
    table.warn_of_default("growth", "no annuity grows")
    table.warn_of_default("reversion", "no spouse is paid")
    table.warn_of_default("guarantee_years", "no payment is guaranteed")
    table.warn_of_default("frequency", "each is paid once a year")
    table.warn(
        np.isin(table["frequency"], (3, 6)),
        "frequency",
        "it was taken as payments a year. For every three months write 4, and for every six write 2.",
    )
    heading = table.heading("reversion")
    if label(heading) in ("dependant", "dependent") and "%" not in heading and set(table["reversion"]) - {0} == {1}:
        text = "its 1s may only mean yes, and were taken as a reversion of 100%. Head the spouse's share reversion."
        table.findings.warn(f"{table.name}, {heading}", text, doubtful=True)


def _plain_annuities(grid: Grid, reader: Reader, tables: CaseTables) -> AnnuityBook | None:
    """Those of a fund are left in `tables`, for the savings to take."""
    census, book = _read(grid, tables.settings, reader, tables.life_tables.find)
    table = census.table
    in_a_fund = table.given("fund")
    table.warn(
        ~in_a_fund & (table["profit_share"] > 0),
        "profit_share",
        "they name no fund, so they were valued with no bonus. To share a fund's profits, give it in the column fund.",
    )
    if book is None or not in_a_fund.any():
        return book
    # Release 1.0 ignored this heading, so a case that cannot mean a euro fund by it must still run.
    if np.isnan(technical_rates(table, tables.settings)).all() or not tables.has("assets"):
        text = "they were valued with no bonus. To share that fund's profits they need a technical_rate, and assets."
        table.warn(in_a_fund, "fund", text)
        return book
    if not table.given("technical_rate").any() and not _has_scenarios(tables):
        text = "they were valued with no bonus. To share that fund's profits they need hw_a and hw_sigma, or swaptions."
        table.warn(in_a_fund, "fund", text)
        return book
    tables.fund_annuities |= with_profits_by_fund(census, book, np.where(in_a_fund, table["fund"], ""))
    return None if in_a_fund.all() else book.take(~in_a_fund)


def _has_scenarios(tables: CaseTables) -> bool:
    settings = tables.settings
    return settings.economy.hw_sigma is not None or bool(settings.simulation.scenario_file) or tables.has("swaptions")


def _books(tables: CaseTables) -> list[AnnuityBook | None]:
    return [tables.read("annuities", lambda grid, reader: _plain_annuities(grid, reader, tables))]


ANNUITIES = Line(
    {"annuities": TableFormat(("rentes", "rentiers", "annuitants"), ANNUITY_COLUMNS, "One row a policy.")}, _books
)
