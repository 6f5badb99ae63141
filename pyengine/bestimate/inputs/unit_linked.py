"""The unit-linked table."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bestimate.arrays import Integers
from bestimate.assets.holdings import Holdings
from bestimate.assets.labels import coded
from bestimate.books.portfolio import Portfolio
from bestimate.errors import InputError
from bestimate.inputs import quantities as q
from bestimate.inputs.case_tables import CaseTables, Line, TableFormat
from bestimate.inputs.people import ID_TRADE_WORDS, ID_WORDS, SAVER_COLUMNS, ages_and_death_rates
from bestimate.inputs.portfolio.look_through import FundLibrary
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.kinds import TEXT, TRUTH
from bestimate.inputs.reading.tables import Reader, Table
from bestimate.inputs.savings import CONTRACT_COLUMN, FEE_TRADE_WORDS
from bestimate.inputs.settings import Settings
from bestimate.liabilities.unit_linked.book import UnitLinkedBook
from bestimate.liabilities.unit_linked.unit_linked_kernel import PLAIN, Contracts
from bestimate.mortality.table import LifeTable

_FAR_APART = 20

UNIT_LINKED_COLUMNS = (
    Column("id", TEXT, ID_WORDS, required=True, help="Any text, different in each row", trade_words=ID_TRADE_WORDS),
    Column(
        "value",
        q.MONEY,
        ("valeur", "encours", "PM", "reserve"),
        required=True,
        help="The units' value today, for the whole row",
        trade_words=("fund value", "account value", "PM UC", "encours UC", "UL reserve"),
    ),
    Column("count", q.POLICIES, ("nombre", "effectif"), default=1.0, help="How many policies share it"),
    *SAVER_COLUMNS,
    Column("term", q.WHOLE_YEARS, ("durée", "terme"), help="Whole years left; by default the horizon"),
    Column(
        "look_through",
        TEXT,
        ("transparisation",),
        help="What the units hold: a TPT file, as file#fund if it has several, a name in components, or a fund in "
        "tpt_folder",
    ),
    Column("rolled", TRUTH, is_lenient=True, help="TRUE if that fund always renews its hedges of under a year"),
    Column(
        "equity_share",
        q.SHARE,
        ("part actions",),
        help="Without look_through, the share of listed equity. The rest is a zero-coupon bond to the term",
    ),
    Column(
        "plain_units",
        TRUTH,
        default=False,
        help="TRUE if the units hold only listed equity and state bonds in the case's currency, as the model "
        "takes them; otherwise the run warns",
    ),
    Column(
        "fee",
        q.YEARLY_FEE,
        ("frais de gestion", "chargement"),
        default=0.0,
        help="Yearly, on the units",
        trade_words=FEE_TRADE_WORDS,
    ),
    Column("commission", q.YEARLY_FEE, default=0.0, help="Paid yearly by the insurer, on the units", is_lenient=True),
    Column("lapse_rate", q.LAPSE_RATE, ("taux de rachat", "rachat"), default=0.0, help="Yearly"),
    Column("stressed_lapse_rate", q.SHARE, help="The rate while the units are below the threshold"),
    Column("lapse_threshold", q.MULTIPLIER, default=0.0, help="As a share of today's value"),
    Column(
        "death_floor", q.MONEY, ("garantie plancher",), default=0.0, help="The least paid at death, for the whole row"
    ),
    Column(
        "term_floor", q.MONEY, ("garantie au terme",), default=0.0, help="The least paid at the term, for the whole row"
    ),
    Column(
        "expense",
        q.COST_OF_A_POLICY,
        ("frais unitaires",),
        default=0.0,
        help="Yearly cost of one policy, growing with prices",
    ),
    Column("premium", q.MONEY, ("prime",), default=0.0, help="Yearly, for one policy", is_lenient=True),
    Column(
        "loading", q.FEE.usually(0, 0.1), ("chargement sur primes",), default=0.0, help="On premiums", is_lenient=True
    ),
    CONTRACT_COLUMN,
)


def read_unit_linked(
    grid: Grid, settings: Settings, reader: Reader, find_life_table: Callable[[str], LifeTable], library: FundLibrary
) -> UnitLinkedBook | None:
    table = reader.read(grid, UNIT_LINKED_COLUMNS)
    table.refuse_duplicates("id")
    is_plain = ~table.given("look_through")
    if not (table.has("equity_share") or table.has("look_through")):
        raise InputError(
            f"{grid.place}: there is no column equity_share or look_through; add one, or map your own heading to it in "
            "the columns table"
        )
    table.refuse(
        is_plain & ~table.given("equity_share"), "equity_share", "is blank, and a value or a look_through is needed"
    )
    table.refuse(
        table["term"] > settings.simulation.horizon,
        "term",
        f"is beyond the horizon of {settings.simulation.horizon} years; raise that setting",
    )
    table.refuse(
        table.given("stressed_lapse_rate") != (table["lapse_threshold"] > 0),
        "stressed_lapse_rate",
        "and lapse_threshold go together",
    )
    _, deaths = ages_and_death_rates(table, settings, find_life_table)
    funds, content = _investment_funds(table, library, settings)
    if not table.sound.all():
        return None
    table.warn_of_default("fee", "there is no fee")
    table.warn_of_default("lapse_rate", "nobody lapses")
    for floor in ("death_floor", "term_floor"):
        is_far = (table[floor] > _FAR_APART * table["value"]) | (_FAR_APART * table[floor] < table["value"])
        text = "it is twenty times above or below the units' value. Both are amounts for the whole row; check them."
        table.warn(is_far & (table[floor] > 0), floor, text)
    count = table["count"]
    if (is_large := 2 * table["premium"] * count > table["value"]).mean() > 0.5:
        text = "it is over half the units' value, and was taken as yearly. If it is what was paid in, rename it."
        table.warn(is_large, "premium", text)
    horizon = settings.simulation.horizon
    if open_ended := int((is_plain & ~table.given("term") & (table["equity_share"] < 1)).sum()):
        reader.findings.note(
            f"{grid.name}: warning: the term is blank in {open_ended:,} of the rows, so the bonds in their units "
            f"take the horizon of {horizon} years as their term, which sets their interest charge. "
            "Give each row its term."
        )
    yearly = np.ones(horizon)
    stressed = np.where(table.given("stressed_lapse_rate"), table["stressed_lapse_rate"], table["lapse_rate"])
    contracts = Contracts(
        value=table["value"] / count,
        policies=count,
        term=np.where(table.given("term"), table["term"], horizon).astype(np.int64),
        equity_share=np.where(is_plain, table["equity_share"], 0.0),
        fee=table["fee"],
        deaths=deaths,
        lapses=np.outer(table["lapse_rate"], yearly),
        stressed_lapses=np.outer(stressed, yearly),
        threshold=table["lapse_threshold"] * table["value"] / count,
        death_floor=table["death_floor"] / count,
        term_floor=table["term_floor"] / count,
        expenses=np.outer(table["expense"], yearly),
        commission=table["commission"],
        content=content,
        premium=table["premium"],
        loading=table["loading"],
    )
    has_unknown_units = not table["plain_units"][is_plain].all()
    shared = table["contract"] if table.given("contract").any() else None
    return UnitLinkedBook(
        contracts, settings.expected_inflation, has_unknown_units, Portfolio(funds), table["id"], shared
    )


def _investment_funds(table: Table, library: FundLibrary, settings: Settings) -> tuple[Holdings, Integers]:
    """The lines of the funds that the rows name, for all their units together; and each row's fund, by its number."""
    content = np.full(len(table), PLAIN)
    rows = np.flatnonzero(table.given("look_through") & table.sound)
    written = table["look_through"][rows]
    names, content[rows] = coded(written)
    first_rows = rows[np.unique(content[rows], return_index=True)[1]]
    is_unrolled = np.array([cell is not True for cell in table["rolled"][rows]], dtype=bool)
    funds = Holdings.of(
        len(names),
        ids=[f"unit_linked: {name}" for name in names],
        kind="investment_fund",
        look_through=names,
        currency=settings.currency.upper(),
        market_value=np.bincount(content[rows], table["value"][rows]),
        is_rolled=np.bincount(content[rows], is_unrolled) == 0,
    )
    lines = library.looked_through(funds, lambda at, why: table.refuse_row(int(first_rows[at]), "look_through", why))
    return replace(lines, number=np.arange(len(lines))), content


def _books(tables: CaseTables) -> list[UnitLinkedBook | None]:
    find = tables.life_tables.find
    funds = tables.assets.funds
    return [
        tables.read("unit_linked", lambda grid, reader: read_unit_linked(grid, tables.settings, reader, find, funds))
    ]


_TABLE = TableFormat(
    ("unités de compte", "UC"), UNIT_LINKED_COLUMNS, "One row a contract or a model point.", other_names=("UL",)
)
UNIT_LINKED = Line({"unit_linked": _TABLE}, _books)
