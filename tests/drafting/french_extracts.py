"""The example case, as a French insurer's systems might export it. All of it is synthetic."""

import csv
from datetime import date
from decimal import Decimal

from python_calamine import CalamineWorkbook

from bestimate.catalogue import CASE


def in_unit(size):
    return lambda value: float(Decimal(repr(value)) / Decimal(size))


THOUSANDS, PERCENT, BASIS_POINTS, MONTHS = in_unit("1000"), in_unit("0.01"), in_unit("0.0001"), lambda years: 12 * years
SEX = {"M": "1", "F": "2"}.get
KINDS = {"bond": "OBL", "equity": "ACT", "property": "IMM", "cash": "TRE", "receivable": "CRE"} | {
    "floating_rate_note": "OTV",
    "perpetual bond": "PERP",
    "loan": "PRET",
    "term_deposit": "DAT",
    "mortgage": "HYPO",
    "securitisation": "TITRIS",
    "investment_fund": "OPC",
    "interest_swap": "SWAP",
    "swaption": "SWAPTION",
    "cap": "CAP",
    "currency_forward": "CHANGE A TERME",
    "equity_option": "OPTION SUR ACTIONS",
    "equity_future": "FUTURE SUR ACTIONS",
    "credit_default_swap": "CDS",
    "other": "AUTRE",
}
CATEGORIES = {"government": "ETA", "corporate": "PRIV", "covered": "FONC", "type1": "T1", "type2": "T2"} | {
    "sts_senior": "STS SENIOR"
}
SIDES = {"receiver": "RECEVEUR", "put": "PUT", "buyer": "ACHAT"}

# By file: the sheet, which of its rows, and for each column its heading and how its values are written.
FILES = {
    "RENTES_202512.csv": (
        "annuities",
        None,
        {
            "id": "NUM_POL",
            "sex": ("CD_SEXE", SEX),
            "birth_date": "DT_NAISS",
            "amount": ("MT_RENTE_K", THOUSANDS),
            "frequency": ("CD_FRACT", {1: "ANN", 4: "TRI", 12: "MEN"}.get),
            "timing": ("CD_TERME", {"arrears": "E", "advance": "A"}.get),
            "start_age": "AGE_LIQ",
            "guarantee_years": ("GAR_MOIS", MONTHS),
            "growth": ("TX_REVALO", PERCENT),
            "reversion": ("TX_REV", PERCENT),
            "spouse_sex": ("SEXE_CJT", SEX),
            "spouse_birth_date": "DT_NAISS_CJT",
        },
    ),
    "SALARIES.csv": (
        "members",
        None,
        {
            "id": "MATRIC",
            "sex": ("Geschlecht", SEX),
            "birth_date": "Geburtsdatum",
            "age": "Alter",
            "status": ("CD_SITU", {"active": "A", "deferred": "D", "retired": "R"}.get),
            "salary": ("SAL_K", THOUSANDS),
            "service": "ANC",
            "pension": ("RENTE_K", THOUSANDS),
            "count": "NB",
        },
    ),
    "EPARGNE.csv": (
        "savings",
        None,
        {
            "id": "NUM_MP",
            "reserve": ("PM (k€)", THOUSANDS),
            "count": "NB_CTR",
            "sex": ("CD_SEXE", SEX),
            "age": "AGE_MOY",
            "seniority": "ANC",
            "guaranteed_rate": ("TX_TMG", PERCENT),
            "fee": ("TX_FG", PERCENT),
            "profit_share": ("TX_PB", PERCENT),
            "premium": "MT_PRIME",
            "loading": ("TX_ACQUIS", PERCENT),
            "commission": ("TX_COM", PERCENT),
            "expense": "COUT_UNIT",
            "lapse_law": "CD_LOI",
        },
    ),
    "RACHATS.csv": (
        "lapses",
        None,
        {"law": "CD_LOI", "seniority": "ANC", "total": ("TX_RT", PERCENT), "partial": ("TX_RP", PERCENT)},
    ),
    "UC.csv": (
        "unit_linked",
        None,
        {
            "id": "NUM_MP",
            "value": ("ENCOURS_K", THOUSANDS),
            "count": "NB_CTR",
            "sex": ("CD_SEXE", SEX),
            "age": "AGE_MOY",
            "term": "DUR_RESID",
            "equity_share": ("PCT_ACTIONS", PERCENT),
            "plain_units": ("TOP_SIMPLE", {True: "O"}.get),
            "fee": ("TX_FG", PERCENT),
            "lapse_rate": ("TX_RACHAT", PERCENT),
            "death_floor": ("PLANCHER_K", THOUSANDS),
            "look_through": "CD_TRANSPA",
            "expense": "COUT_UNIT",
        },
    ),
    **{
        name: (
            "assets",
            keeps,
            {
                "id": "CODE",
                "kind": ("CLASSE_ACTIF", KINDS.get),
                "fund": "CD_CANTON",
                "category": ("CD_CAT", CATEGORIES.get),
                "rating": "NOTE_AGENCE",
                "issuer": "LIB_EMETTEUR",
                "currency": "CD_DEV",
                "market_value": ("VM_K", THOUSANDS),
                "book_value": ("VNC_K", THOUSANDS),
                "nominal": ("NOMINAL_K", THOUSANDS),
                "coupon": ("TX_CPN", PERCENT),
                "maturity": "DUR_RESID",
                "spread": ("SPREAD_PB", BASIS_POINTS),
                "coupons": "FREQ_CPN",
                "margin": ("MARGE_FACIALE_PB", BASIS_POINTS),
                "call": "DUR_CALL",
                "repayment": ("CD_AMORT", {"linear": "LINEAIRE", "annuity": "ANNUITES"}.get),
                "property_value": ("VAL_BIEN_K", THOUSANDS),
                "side": ("CD_SENS", SIDES.get),
                "margining": ("APPEL_MARGE", {"margined": "CSA", "cleared": "CCP"}.get),
                "strike": "STRIKE",
                "volatility": "VOL_IMPL",
                "start": "DEPART",
                "rolled": ("TOP_ROLL", {True: "O"}.get),
                "underlying_rating": "NOTE_SJ",
                "look_through": "CD_TRANSPA",
            },
        )
        for name, keeps in (
            ("OBLIGATIONS.csv", lambda row: row["kind"] == "bond"),
            ("AUTRES_ACTIFS.csv", lambda row: row["kind"] != "bond"),
        )
    },
    "COMPOSITION_OPC.csv": (
        "components",
        None,
        {
            "name": "LIB_OPC",
            "weight": ("POIDS_PCT", PERCENT),
            "kind": ("CLASSE_ACTIF", KINDS.get),
            "category": ("CD_CAT", CATEGORIES.get),
            "rating": "NOTE_AGENCE",
            "currency": "CD_DEV",
            "duration": "SENSI",
        },
    ),
    "COURBES_DEVISES.csv": (
        "foreign_curves",
        None,
        {"currency": "CD_DEV", "maturity": "ECHEANCE", "rate": ("TX_ZC", PERCENT)},
    ),
    "VALEURS_CHOQUEES.csv": (
        "shocked_values",
        None,
        {"id": "CODE", "stress": "CD_CHOC", "value": ("VALEUR_K", THOUSANDS)},
    ),
    "COURBE.csv": (
        "curve",
        None,
        {"maturity": "Laufzeit", "rate": ("Swapsatz", PERCENT), "llfr_weight": ("Gewicht", PERCENT)},
    ),
    "TURNOVER.csv": ("turnover", None, {"age": "AGE", "rate": ("TX_SORTIE", PERCENT)}),
}
WHOLE_SHEETS = {"VOLS.csv": "swaptions", "CORREL.csv": "correlations", "PARAMETRES.csv": "settings"}


def french(cell):
    if isinstance(cell, bool):
        return "VRAI" if cell else "FAUX"
    if isinstance(cell, date):
        return f"{cell:%d/%m/%Y}"
    return f"{Decimal(repr(cell)).normalize():f}".replace(".", ",") if isinstance(cell, int | float) else cell


def export(folder):
    """Returns the files."""
    book = CalamineWorkbook.from_path(CASE.path)
    sheets = {name: book.get_sheet_by_name(name).to_python()[3:] for name in book.sheet_names}
    tables = {name: sheets[sheet] for name, sheet in WHOLE_SHEETS.items()}
    for name, (sheet, keeps, columns) in FILES.items():
        header, *cells = sheets[sheet]
        rows = list(filter(keeps, (dict(zip(header, row, strict=True)) for row in cells)))
        used = [column for column in header if any(row[column] != "" for row in rows)]
        forms = [form if isinstance(form, tuple) else (form, lambda cell: cell) for form in map(columns.get, used)]
        tables[name] = [
            ["SOCIETE", *(heading for heading, _ in forms)],
            *(
                [
                    "01",
                    *(
                        "" if row[name] == "" else write(row[name])
                        for name, (_, write) in zip(used, forms, strict=True)
                    ),
                ]
                for row in rows
            ),
        ]
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        with (folder / name).open("w", newline="", encoding="cp1252") as file:
            csv.writer(file, delimiter=";").writerows(map(french, row) for row in rows)
    return [folder / name for name in tables]
