"""The columns of the assets table, and of the components of investment funds."""

from dataclasses import replace

from bestimate.assets.holdings import UNRATED
from bestimate.inputs import quantities as q
from bestimate.inputs.cic import CIC, COUNTRY
from bestimate.inputs.currencies import CURRENCY
from bestimate.inputs.people import ID_WORDS
from bestimate.inputs.portfolio.warnings import USUAL_SPREADS
from bestimate.inputs.portfolio.words import (
    BOND_CATEGORIES,
    CATEGORY,
    COUNTERPARTY,
    EQUITY_CATEGORIES,
    KIND,
    KINDS,
    MARGINING,
    REPAYMENT,
    SECURITISATION_CATEGORIES,
    SIDE,
)
from bestimate.inputs.ratings import QUALITY
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.dates import DATE
from bestimate.inputs.reading.kinds import TEXT, TRUTH
from bestimate.inputs.reading.numbers import FRACTIONS, YEARS, Number
from bestimate.limits import MAX_YEARS

SOLVENCY_RATIO = Number(0, 20, units=FRACTIONS)
AGENCIES = {
    "s_and_p": ("S&P", "S&P rating", "rating S&P", "notation S&P", "Standard & Poor's", "Standard and Poor's"),
    "moodys": ("Moody's rating", "rating Moody's", "notation Moody's", "Moody"),
    "fitch": ("Fitch rating", "rating Fitch", "notation Fitch"),
}

_OF_ANY_LINE = (
    Column(
        "id",
        TEXT,
        (*ID_WORDS, "isin", "asset id", "bond id"),
        required=True,
        help="Any text, different in each row",
        trade_words=("code ISIN", "ISIN code", "code valeur", "security id", "cusip", "sedol"),
    ),
    Column(
        "kind",
        KIND,
        ("type", "asset type", "classe"),
        help=f"{', '.join(KINDS)}; a bond if blank with a nominal. A word such as government bond also gives the "
        "category",
        trade_words=("asset class", "classe d'actif", "classe d'actifs", "type d'actif", "security type"),
    ),
    Column("fund", TEXT, ("fonds", "canton"), help="The euro fund that holds it; blank for the insurer's other assets"),
    Column(
        "market_value",
        q.AMOUNT,
        ("valeur de marché", "VM"),
        help="With accrued interest; for a bond, give this or spread",
        trade_words=("MV", "mkt value", "fair value", "dirty value", "valeur boursière", "juste valeur"),
    ),
    Column(
        "book_value",
        q.AMOUNT,
        ("valeur comptable", "VNC", "VC"),
        help="By default the market value",
        trade_words=("BV", "valeur nette comptable", "net book value", "carrying value", "carrying amount"),
    ),
    Column(
        "nominal",
        q.AMOUNT,
        ("face value", "notional"),
        help="A bond's face value, or what a derivative is on; negative for an option, a future or a forward that is "
        "sold",
        trade_words=("par value", "par amount", "face amount", "nominal amount", "valeur nominale", "montant nominal"),
    ),
    Column(
        "coupon",
        Number(-0.05, 0.2, units=FRACTIONS, with_unit=(-0.05, 0.9)).usually(-0.01, 0.12),
        ("coupon rate", "taux de coupon"),
        default=0.0,
        help="Yearly rate. It is real for an indexed bond, the running one for a floater, and the fixed one for a swap",
        trade_words=("Cpn", "cpn rate", "taux facial", "taux nominal", "taux coupon", "taux du coupon"),
    ),
    Column(
        "coupons",
        q.COUPONS,
        ("frequency",),
        default=1,
        help="Payments a year",
        trade_words=("coupon frequency", "cpn freq", "coupon freq", "fréquence", "fréquence du coupon", "périodicité"),
    ),
    Column(
        "maturity",
        Number(-MAX_YEARS, MAX_YEARS, units=YEARS).usually(-MAX_YEARS, 100),
        ("maturité",),
        help="Years left; give this or maturity_date",
        trade_words=("years to maturity", "time to maturity", "residual maturity", "maturité résiduelle"),
    ),
    Column(
        "maturity_date",
        DATE,
        ("date d'échéance", "échéance"),
        help="The date of the last payment",
        trade_words=("redemption date", "date de maturité", "date de remboursement", "date échéance"),
    ),
    Column("spread", q.RATE.usually(*USUAL_SPREADS), ("z spread",), help="Over the basic curve's annual rates"),
    Column(
        "index_ratio",
        Number(0.1, 20).usually(0.8, 4),
        ("coefficient d'indexation",),
        default=1.0,
        help="An indexed bond's inflation so far",
    ),
    Column(
        "category",
        CATEGORY,
        ("catégorie",),
        help=f"Bonds: {', '.join(BOND_CATEGORIES)}. Equity: {', '.join(EQUITY_CATEGORIES)}. "
        f"Securitisations: {', '.join(SECURITISATION_CATEGORIES)}. By default corporate, type2 and non_senior",
    ),
    Column(
        "rating",
        QUALITY,
        ("notation", "cqs"),
        default=UNRATED,
        help="A step from 0 to 6, or a long-term or short-term rating such as AA- or A-1+",
        trade_words=("credit rating", "credit quality step", "échelon de qualité de crédit", "notation de crédit"),
    ),
    *(
        Column(
            name,
            QUALITY,
            default=UNRATED,
            help="Without a rating column, the second best of the agencies' ratings is used",
            trade_words=words,
            lenient_beside=("rating",),
        )
        for name, words in AGENCIES.items()
    ),
    Column(
        "issuer",
        TEXT,
        ("émetteur", "issuer group"),
        help="Lines of one group share it; by default the id. For a derivative, its counterparty",
        trade_words=("issuer name", "groupe émetteur", "nom de l'émetteur"),
    ),
    Column("holding", TEXT, ("détention",), help="For equity that qualifies for the 22% shock: strategic or long_term"),
    Column(
        "counterparty_type",
        COUNTERPARTY,
        ("type de contrepartie",),
        help=f"For cash, reinsurance, derivatives and unrated bonds: {', '.join(COUNTERPARTY.words)}. By default "
        f"cash, deposits, "
        "derivatives and covered bonds are a regulated bank's. A state is a member state or its central bank, in its "
        "own currency",
        is_lenient=True,
    ),
    Column(
        "solvency_ratio",
        SOLVENCY_RATIO,
        ("ratio de solvabilité",),
        help="Of an unrated insurer that owes the recoverable or issued the bond: its own funds over its SCR",
        is_lenient=True,
    ),
    Column(
        "currency", CURRENCY, ("devise",), help="That of the exposure; amounts stay in the case's", trade_words=("ccy",)
    ),
)

_TIME = Number(-MAX_YEARS, MAX_YEARS, units=YEARS)
_OF_SOME_KINDS = (
    Column(
        "cic",
        CIC,
        ("code CIC", "CIC code"),
        help="Such as FR11. It gives the kind and the category where they are blank",
    ),
    Column("country", COUNTRY, ("pays",), help="The issuer's, which with cic tells a member state from another"),
    Column(
        "look_through",
        TEXT,
        ("transparisation",),
        help="For an investment fund, its content: a TPT file, as file#fund if it has several, or a name in components",
    ),
    Column(
        "duration",
        Number(0, 100, units=YEARS),
        ("modified duration",),
        help="The modified duration, which stands in for a bond's coupon, nominal and maturity if one is missing",
    ),
    Column(
        "margin",
        Number(-0.05, 0.2, units=FRACTIONS).usually(-0.01, 0.1),
        ("marge",),
        help="Over the floating rate. It makes any debt float from today, except a bond with a call, which "
        "floats only after it",
    ),
    Column("call", _TIME, help="Years to the date at which the issuer may repay; give this or call_date"),
    Column("call_date", DATE, ("date de call", "next call date"), help="That date"),
    Column("call_price", Number(0.5, 2, units=FRACTIONS), default=1.0, help="As a share of the nominal"),
    Column("repayment", REPAYMENT, ("amortissement",), default="bullet", help="bullet, linear or annuity"),
    Column("property_value", q.MONEY, ("valeur du bien",), help="For a mortgage, the property's risk-adjusted value"),
    Column(
        "guarantee", q.MONEY, default=0.0, help="For a mortgage, what a state would pay on default (Article 192(4))"
    ),
    Column(
        "side",
        SIDE,
        ("sens",),
        help="payer or receiver of a swap's fixed rate, call or put, or buyer or seller of protection",
    ),
    Column(
        "start",
        _TIME,
        ("expiry",),
        help="Years to a swaption's expiry, or to the start of a later swap or cap; give this or start_date",
    ),
    Column("start_date", DATE, ("expiry date",), help="That date"),
    Column(
        "strike",
        Number(-0.1, 20, units=FRACTIONS),
        ("prix d'exercice",),
        help="A rate; for an equity option, a share of today's price",
    ),
    Column(
        "volatility",
        Number(0, 3, units=FRACTIONS),
        ("volatilité",),
        help="Normal for rates and Black for equity; by default the one that the market value implies",
    ),
    Column(
        "underlying",
        TEXT,
        help="The share, index or name that a derivative is on. Contracts of under a year are netted if they share it",
    ),
    Column("underlying_rating", QUALITY, default=UNRATED, help="Of the name under a credit default swap"),
    Column(
        "rolled",
        TRUTH,
        help="TRUE if a hedge of under a year is always renewed (Article 209(3)). For an investment fund, it holds for "
        "the hedges of which its file does not say",
    ),
    Column("margining", MARGINING, default="none", help="For a derivative: none, margined or cleared"),
    Column(
        "collateral",
        q.MONEY,
        ("collatéral",),
        default=0.0,
        help="Received for a derivative; risk-adjusted if not margined",
    ),
    Column("netting_set", TEXT, help="Derivatives with one counterparty that share it are netted on default"),
)
ASSET_COLUMNS = (*_OF_ANY_LINE, *(replace(column, is_lenient=True) for column in _OF_SOME_KINDS))

COMPONENT_COLUMNS = (
    Column("name", TEXT, ("nom",), required=True, help="The investment fund, as look_through names it"),
    Column(
        "weight",
        Number(-5, 5, units=FRACTIONS),
        ("poids",),
        help="The line's share of that fund's value. Without weights, the market values give them",
    ),
    *(
        replace(column, required=False, help="Without it or an issuer, the row is a group in a target mix")
        if column.name == "id"
        else column
        for column in (*_OF_ANY_LINE, *_OF_SOME_KINDS)
        if column.name not in ("fund", "book_value")
    ),
)
