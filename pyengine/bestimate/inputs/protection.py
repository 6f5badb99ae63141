"""The protection table."""

from collections.abc import Callable

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.assets.labels import among
from bestimate.inputs import quantities as q
from bestimate.inputs.case_tables import CaseTables, Line, TableFormat
from bestimate.inputs.lapses import POLICY_LAPSE_COLUMNS, LapseLaws, laws_named
from bestimate.inputs.people import (
    ID_TRADE_WORDS,
    ID_WORDS,
    ISSUE_DATE_WORDS,
    PERSON_COLUMNS,
    TABLE_COLUMN,
    Census,
    years_since,
)
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.dates import DATE
from bestimate.inputs.reading.kinds import TEXT, Choice
from bestimate.inputs.reading.numbers import FRACTIONS, Number
from bestimate.inputs.reading.tables import Reader, Table
from bestimate.inputs.settings import Settings
from bestimate.liabilities.protection.book import ProtectionBook
from bestimate.liabilities.protection.policies import PRODUCTS, TERMS, policies_of
from bestimate.liabilities.protection.projection import Protection
from bestimate.liabilities.protection.protection_kernel import FLAT_RATE
from bestimate.limits import MAX_YEARS
from bestimate.mortality.table import LifeTable

PRODUCT = Choice(
    {
        "term": ("term assurance", "temporaire", "temporaire décès"),
        "endowment": ("mixte",),
        "pure_endowment": ("capital différé",),
        "whole_life": ("whole of life", "funeral", "vie entière", "obsèques"),
        "borrower": ("credit life", "emprunteur"),
    }
)
_FREQUENCIES = (1, 2, 3, 4, 6, 12)

PROTECTION_COLUMNS = (
    Column("id", TEXT, ID_WORDS, required=True, help="Any text, different in each row", trade_words=ID_TRADE_WORDS),
    *PERSON_COLUMNS,
    Column("product", PRODUCT, ("produit",), required=True, help=", ".join(PRODUCTS)),
    Column(
        "sum_assured",
        q.MONEY,
        ("capital", "capital assuré", "sum insured"),
        required=True,
        help="For one policy. For a borrower, what is left of the loan today",
    ),
    Column(
        "premium",
        q.MONEY,
        ("prime", "cotisation"),
        required=True,
        help="A year's, for one policy; 0 if none is left to pay",
    ),
    Column("term", q.MATURITY, ("durée", "durée restante"), help="Years left; blank for whole life"),
    Column("count", q.COUNT, ("nombre", "effectif"), default=1.0, help="How many such policies"),
    Column(
        "seniority",
        q.TIME.usually(0, 80),
        ("ancienneté",),
        help="Years since the policy began, for its anniversaries, lapse law and select rates",
    ),
    Column("issue_date", DATE, help="In place of seniority", trade_words=ISSUE_DATE_WORDS),
    Column("frequency", q.FREQUENCY, ("fréquence", "fractionnement"), default=12, help="Premiums a year"),
    Column("premium_term", q.TIME, help="Years of premiums left; by default as long as the cover"),
    Column(
        "loan_rate",
        Number(0, 0.3, units=FRACTIONS),
        ("taux du prêt",),
        help="For a borrower: twelve times the monthly rate",
    ),
    TABLE_COLUMN,
    *POLICY_LAPSE_COLUMNS,
    Column(
        "surrender_value", q.MONEY, ("valeur de rachat",), default=0.0, help="Paid on a lapse today, for one policy"
    ),
    Column(
        "final_surrender_value",
        q.MONEY,
        help="The same at the term, reached in a straight line; by default today's",
    ),
    Column("commission", q.SHARE, default=0.0, help="As a share of the premiums"),
    Column(
        "expense",
        q.COST_OF_A_POLICY,
        ("frais unitaires",),
        default=0.0,
        help="Yearly cost of one policy, growing with expense_inflation",
    ),
    Column(
        "contract_boundary",
        q.TIME,
        ("frontière du contrat",),
        help="Years after which nothing counts; by default the term",
    ),
    Column(
        "reserve",
        q.MONEY,
        ("PM",),
        help="The whole row's statutory reserve, for deferred tax; by default its best estimate, if that is positive",
    ),
)


def read_protection(
    grid: Grid, settings: Settings, laws: LapseLaws, reader: Reader, find_life_table: Callable[[str], LifeTable]
) -> ProtectionBook | None:
    """None if the table has problems, which are then among the reader's findings."""
    table = reader.read(grid, PROTECTION_COLUMNS)
    table.refuse_duplicates("id")
    seniority = years_since(table, "issue_date", "seniority", settings.valuation_date)
    census = Census(table, settings, find_life_table)
    lives = census.lives(seniority=seniority)
    _check_terms(table)
    law_numbers = _law_numbers(table, laws, seniority)
    if not table.sound.all():
        return None
    _warn_of_terms(table, settings)
    terms = {name: table[name] for name in TERMS} | {"seniority": seniority, "lapse_law": law_numbers}
    whole_years = np.arange(MAX_YEARS + 1.0)
    by_law = [law.rates(whole_years[:, None], whole_years)[0] for law in laws.values()]
    contracts = Protection(
        mortality=census.mortality,
        lives=lives,
        policies=policies_of(census.mortality, lives, table["product"], **terms),
        lapse_laws=np.array(by_law).reshape(-1, whole_years.size, whole_years.size),
        expense_inflation=settings.annuity_expenses.inflation,
        claim_timing=settings.protection.claim_timing,
        premium_timing=settings.protection.premium_timing,
    )
    return ProtectionBook(
        contracts=contracts,
        ids=table["id"],
        products=table["product"],
        sums_assured=table["sum_assured"],
        reserves=table["reserve"],
    )


def _check_terms(table: Table) -> None:
    products = table["product"]
    table.refuse(
        ~among(products, "whole_life") & ~table.given("term"), "term", "is blank, and only whole life has none"
    )
    table.refuse(
        among(products, "borrower") & ~table.given("loan_rate"), "loan_rate", "is blank, and a borrower needs it"
    )
    table.refuse(~np.isin(table["frequency"], _FREQUENCIES), "frequency", "is not 1, 2, 3, 4, 6 or 12 premiums a year")
    table.refuse(
        table["premium_term"] > table["term"] + 1 / 24, "premium_term", "is longer than the term; both are years left"
    )


def _law_numbers(table: Table, laws: LapseLaws, seniority: Floats) -> Integers:
    named = laws_named(table, laws, may_have_none=True)
    numbers = np.full(len(table), FLAT_RATE)
    for number, (name, law) in enumerate(laws.items()):
        has_law = among(named, name)
        numbers[has_law] = number
        if law.from_seniority.size > 1:
            table.refuse(has_law & np.isnan(seniority), "seniority", f"is blank, and the law {name} goes by it")
        if law.partial.any():
            table.warn(has_law, "lapse_law", "its partial lapses do not apply to protection. Give it a law of its own.")
    return numbers


def _warn_of_terms(table: Table, settings: Settings) -> None:
    products = table["product"]
    lapses = table.given("lapse_law") | (table["lapse_rate"] > 0)
    builds_a_value = among(products, "endowment", "pure_endowment", "whole_life")
    table.warn(
        ~table.given("lapse_law") & ~table.given("lapse_rate") & (table["premium"] > 0),
        "lapse_rate",
        "it is blank and no law is named, so the policy never lapses. Give its rate, or 0.",
    )
    table.warn(
        builds_a_value & ~table.given("surrender_value"),
        "surrender_value",
        "it is blank, so a lapse is paid nothing, which lowers the best estimate and the mass lapse. Give it, or 0.",
    )
    table.warn(
        builds_a_value & lapses & (table["surrender_value"] > 0) & ~table.given("final_surrender_value"),
        "final_surrender_value",
        "it is blank, so later lapses are paid only today's surrender value. Give the value at the term.",
    )
    table.warn(
        among(products, "whole_life") & table.given("term"),
        "term",
        "whole life has none, so it was ignored. For the end of its premiums use premium_term.",
    )
    table.warn(
        among(products, "endowment", "pure_endowment") & (table["contract_boundary"] < table["term"]),
        "contract_boundary",
        "it is before the term, so the sum at the term does not count. For an end of the premiums use premium_term.",
    )
    table.warn(
        table["premium"] > table["sum_assured"],
        "premium",
        "it is above the sum assured. Both are for one policy; check them.",
    )
    if not settings.stated & {"male_table", "female_table", "unisex_table"}:
        text = (
            "it is blank, so the annuitants' tables TGH05 and TGF05 were used, whose death rates are low. Name a table."
        )
        table.warn(~table.given("table") & ~among(products, "pure_endowment"), "table", text)


def _books(tables: CaseTables) -> list[ProtectionBook | None]:
    def read(grid: Grid, reader: Reader) -> ProtectionBook | None:
        return read_protection(grid, tables.settings, tables.lapse_laws, reader, tables.life_tables.find)

    return [tables.read("protection", read)]


_TABLE = TableFormat(
    (),
    PROTECTION_COLUMNS,
    "One row a policy of term, endowment, whole-life or borrower cover.",
    other_names=("protection", "prévoyance"),
)
PROTECTION = Line({"protection": _TABLE}, _books)
