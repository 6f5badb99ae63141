"""The tables of the euro funds: their policies, lapse laws and own terms."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import Holdings
from bestimate.errors import InputError
from bestimate.fund.model import Fund, ModelPoints, Provisions
from bestimate.fund.state_kernel import VINTAGES, Rules
from bestimate.inputs import quantities as q
from bestimate.inputs.assets import FUND_KINDS
from bestimate.inputs.people import ID_WORDS, SAVER_COLUMNS, yearly_death_rates
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.reading.kinds import TEXT
from bestimate.inputs.reading.layout import Column
from bestimate.inputs.reading.numbers import FRACTIONS, Number
from bestimate.inputs.reading.tables import Reader, Table
from bestimate.inputs.settings import KEYS, Settings
from bestimate.inputs.settings.fund import CREDITING
from bestimate.mortality.table import LifeTable

ONLY_FUND = "euro"
FUND_KEYS = tuple(name for name, key in KEYS.items() if key.section == "fund")
_MOST_POINTS = 200_000
_VINTAGES = tuple(f"ppe_{age}" for age in range(1, VINTAGES + 1))

SAVINGS_COLUMNS = (
    Column("id", TEXT, ID_WORDS, required=True, help="Any text, different in each row"),
    Column("fund", TEXT, ("fonds", "canton"), default=ONLY_FUND, help="The fund's name"),
    Column("reserve", q.MONEY, ("PM", "provision mathématique", "encours"), required=True, help="For the whole row"),
    Column("count", q.POLICIES, ("nombre", "effectif"), default=1.0, help="How many policies share it"),
    *SAVER_COLUMNS,
    Column("seniority", q.TIME, ("ancienneté",), default=0.0, help="Years since the policy began"),
    Column("term", q.MATURITY, ("durée", "terme"), help="Years left; blank for life"),
    Column(
        "guaranteed_rate", Number(-0.05, 0.1, units=FRACTIONS), ("TMG", "guarantee"), default=0.0, help="Net of fees"
    ),
    Column("fee", q.FEE, ("chargement sur encours", "frais de gestion"), default=0.0, help="Yearly, on the reserve"),
    Column("profit_share", q.SHARE, ("PB", "taux de PB"), help="The contractual share; by default the legal one"),
    Column("premium", q.MONEY, ("prime",), default=0.0, help="Yearly, for one policy"),
    Column("loading", q.FEE, ("chargement sur primes",), default=0.0, help="On premiums"),
    Column("commission", q.FEE, default=0.0, help="Yearly, on the reserve"),
    Column(
        "expense", q.MONEY, ("frais unitaires",), default=0.0, help="Yearly cost of one policy, growing with prices"
    ),
    Column("lapse_law", TEXT, ("loi de rachat",), help="A law of the lapses table"),
    Column("lapse_rate", q.SHARE, ("taux de rachat",), help="A flat yearly rate, in place of a law"),
)
LAPSE_COLUMNS = (
    Column("law", TEXT, ("loi",), default="standard", help="The law's name"),
    Column(
        "seniority",
        q.TIME,
        ("ancienneté",),
        required=True,
        help="The rates hold from here to the next row's; the first is 0",
    ),
    Column("total", q.SHARE, ("rate", "rachat total"), required=True, help="Yearly rate of total lapse"),
    Column("partial", q.SHARE, ("rachat partiel",), default=0.0, help="Share of the reserve withdrawn each year"),
)
FUND_COLUMNS = (
    Column("fund", TEXT, ("name", "fonds"), required=True, help="The fund's name"),
    *(Column(name, q.MONEY, help=f"The PPE that is {name[-1]} years old at the next year end") for name in _VINTAGES),
    *(Column(key, KEYS[key].kind, help="In place of that setting") for key in FUND_KEYS),
)

LapseLaws = dict[str, tuple[Floats, Floats, Floats]]


def read_lapse_laws(grid: Grid, reader: Reader) -> LapseLaws:
    table, laws = reader.read(grid, LAPSE_COLUMNS), {}
    for name in dict.fromkeys(table["law"]):
        rows = np.flatnonzero(table["law"] == name)
        rows = rows[np.argsort(table["seniority"][rows], kind="stable")]
        if table["seniority"][rows[0]] > 0:
            table.refuse_row(rows[0], "seniority", f"starts the law {name}, which must start at 0")
        for at in rows[1:][np.diff(table["seniority"][rows]) == 0]:
            table.refuse_row(at, "seniority", f"is there twice in the law {name}")
        laws[name] = table["seniority"][rows], table["total"][rows], table["partial"][rows]
    return laws


@dataclass(frozen=True, eq=False)
class FundTerms:
    """By fund: the settings that it has of its own, and its PPE by vintage."""

    settings: dict[str, dict[str, Any]]
    vintages: dict[str, Floats]


def read_fund_terms(grid: Grid, reader: Reader) -> FundTerms:
    table = reader.read(grid, FUND_COLUMNS)
    table.refuse_duplicates("fund")
    by_age = np.any([table.given(name) for name in _VINTAGES], axis=0)
    table.refuse(by_age & table.given("ppe"), "ppe", "is also given by vintage; keep one")
    rows = {name: at for at, name in enumerate(table["fund"]) if table.sound[at]}
    own = {
        name: {key: table[key].tolist()[at] for key in FUND_KEYS if table.given(key)[at]} for name, at in rows.items()
    }
    return FundTerms(
        own, {name: np.nan_to_num([table[age][at] for age in _VINTAGES]) for name, at in rows.items() if by_age[at]}
    )


def read_savings(
    grid: Grid,
    settings: Settings,
    laws: LapseLaws,
    terms: FundTerms | None,
    reader: Reader,
    find_life_table: Callable[[str], LifeTable],
) -> tuple[Fund, ...]:
    table = reader.read(grid, SAVINGS_COLUMNS)
    if len(table) > _MOST_POINTS:
        raise InputError(f"{grid.name} has more rows than the limit of {_MOST_POINTS:,} model points")
    table.refuse_duplicates("id")
    points = _model_points(table, settings, laws, yearly_death_rates(table, settings, find_life_table))
    names, terms = list(dict.fromkeys(table["fund"])), terms or FundTerms({}, {})
    for name in terms.settings.keys() - set(names):
        raise InputError(f'funds: no row of savings is in the fund "{name}"; its funds are {", ".join(names)}')
    if len(names) > 1 and (
        shared := [key for key in ("ppe", "capitalisation_reserve", "pdd", "pre", "paf") if settings.value_of(key)]
    ):
        raise InputError(f"settings: with several funds, give {', '.join(shared)} for each in the funds table")
    if not table.sound.all():
        return ()
    laws_used = np.unique(table["lapse_law"], return_inverse=True)[1]
    likeness = np.column_stack(
        [laws_used, table["seniority"] // 2, np.round(2 * np.log(points.deaths[:, 0] + 1e-4)), table["premium"] > 0]
    )
    funds = []
    for name in names:
        own, chosen = settings.changed(**terms.settings.get(name, {})), table["fund"] == name
        mine = ModelPoints(**{key: values[chosen] for key, values in vars(points).items()})
        ppe = terms.vintages.get(name, np.full(VINTAGES, own.fund.ppe / VINTAGES))
        fund = Fund(
            name,
            mine,
            Provisions(ppe, own.fund.capitalisation_reserve, own.fund.pdd, own.fund.pre, own.fund.paf),
            fund_rules(own),
            is_group_pension=own.fund.group_pension,
        )
        funds.append(
            replace(fund, points=mine.grouped(likeness[chosen]), ungrouped=mine)
            if settings.simulation.group_savings
            else fund
        )
    return tuple(funds)


def _model_points(table: Table, settings: Settings, laws: LapseLaws, deaths: Floats) -> ModelPoints:
    years, flat = np.arange(settings.simulation.horizon), table.given("lapse_rate")
    table.refuse(flat & table.given("lapse_law"), "lapse_rate", "is given beside a lapse law; keep one")
    named = np.where(table.given("lapse_law") | (len(laws) != 1), table["lapse_law"], next(iter(laws), ""))
    known = (
        f"the lapses table has {', '.join(laws)}" if laws else "there is no lapses table; add one, or give lapse_rate"
    )
    table.refuse(~flat & ~np.isin(named, list(laws)), "lapse_law", f"names no lapse law; {known}")
    lapses, partial = np.outer(np.nan_to_num(table["lapse_rate"]), np.ones(years.size)), np.zeros(deaths.shape)
    for name, (starts, total, withdrawn) in laws.items():
        chosen = ~flat & (named == name)
        rows = starts.searchsorted(np.nan_to_num(table["seniority"][chosen, None]) + years, side="right") - 1
        lapses[chosen], partial[chosen] = total[rows], withdrawn[rows]
    share = np.where(table.given("profit_share"), table["profit_share"], settings.rules.figure("legal_financial_share"))
    matures = (years + 1 >= table["term"][:, None] - 1e-9).astype(float)
    costs = table["premium"], table["loading"], table["commission"], table["expense"]
    return ModelPoints(
        table["reserve"],
        table["count"],
        table["guaranteed_rate"],
        table["fee"],
        share,
        *costs,
        np.ones(len(table)),
        deaths,
        lapses,
        partial,
        matures,
    )


def fund_rules(settings: Settings) -> Rules:
    if (
        not settings.fund.lapse_gap_1
        < settings.fund.lapse_gap_2
        <= 0
        <= settings.fund.lapse_gap_3
        < settings.fund.lapse_gap_4
    ):
        raise InputError("settings: lapse_gap_1 to lapse_gap_4 must increase, with 0 between the second and the third")
    mix = [settings.fund.bond_share, settings.fund.equity_share, settings.fund.property_share]
    if None in mix and mix != [None] * 3:
        raise InputError(
            "settings: give all of bond_share, equity_share and property_share, or none to keep today's mix"
        )
    if sum(filter(None, mix)) > 1 + 1e-9:
        raise InputError(
            f"settings: bond_share, equity_share and property_share add up to {sum(filter(None, mix)):.0%}"
        )
    law = settings.rules.figure
    values = {name: settings.value_of(name) for name in Rules._fields if name in KEYS}
    return Rules(
        **{
            name: np.nan if value is None else Rules.__annotations__[name](value)
            for name, value in values.items()
            if name != "crediting"
        },  # type: ignore[arg-type]
        crediting=list(CREDITING.words).index(settings.fund.crediting),
        at_book_value=settings.fund.rebalancing == "book",
        extra_inflation=0.0,
        largest_lapse_fall=law("largest_lapse_fall"),
        financial_share=law("legal_financial_share"),
        technical_share=law("legal_technical_share"),
        impairment_threshold=law("impairment_threshold"),
        paf_yield_share=law("paf_yield_share"),
        dust=0.0,
    )


def assign_assets(holdings: Holdings | None, funds: tuple[Fund, ...], only_savings: bool) -> Holdings | None:
    """A case with one fund and nothing else need not name it on its assets."""
    names = [fund.name for fund in funds]
    if holdings is None:
        if funds:
            raise InputError("savings need an assets table, with the fund's bonds, equity, property and cash")
        return None
    if len(funds) == 1 and only_savings and not holdings.fund.astype(bool).any():
        holdings = replace(holdings, fund=np.where(np.isin(holdings.kind, FUND_KINDS), names[0], "").astype(object))
    for name in set(holdings.fund) - {"", *names}:
        raise InputError(f'assets, fund: no row of savings is in the fund "{name}"')
    return holdings
