"""The words for kinds of asset, their categories and their counterparties."""

from bestimate.inputs.reading.kinds import Choice

BOND_CATEGORIES = {
    "corporate": ("entreprise", "corporate bond", "bond", "corp", "obligation d'entreprise", "obligation privée"),
    "government": (
        *("état", "govt", "eea", "member state", "gov", "govies", "government bond", "gouvernement", "OAT"),
        *("obligation d'État", "emprunt d'État", "état membre"),
    ),
    "sovereign": ("other sovereign", "souverain", "souveraine", "sovereign bond", "obligation souveraine"),
    "regional": ("régionale", "unlisted region"),
    "covered": ("covered bond", "sécurisée", "obligation sécurisée", "obligation foncière", "pfandbrief"),
    "infrastructure": (),
    "infrastructure_corporate": (),
}
EQUITY_CATEGORIES = {
    "type1": ("equity type 1", "type 1 equity", "action de type 1", "actions de type 1"),
    "type2": ("equity type 2", "type 2 equity", "action de type 2", "actions de type 2", "private equity", "non coté"),
    "infrastructure": (),
    "infrastructure_corporate": (),
    "strategic": (),
    "long_term": (),
}
SECURITISATION_CATEGORIES = {
    "sts_senior": ("senior STS",),
    "sts_non_senior": ("STS", "STS other", "STS junior", "junior STS", "non-senior STS", "STS mezzanine"),
    "senior": ("non-STS senior",),
    "non_senior": ("non-STS", "junior", "mezzanine"),
    "resecuritisation": ("retitrisation",),
}
KINDS = {
    "bond": (
        *("obligation", "obligations", "corporate bond", "zero coupon", "bonds", "corporate bonds", "fixed income"),
        *("obligation d'entreprise", "obligations d'entreprise", "obligations d'entreprises", "obligation privée"),
        *("obligation à taux fixe", "fixed rate bond", "zéro coupon"),
    ),
    "indexed_bond": ("inflation-linked", "linked", "obligation indexée", "OATi", "inflation-linked bond", "linker"),
    "floating_rate_note": (
        "floater",
        "FRN",
        "floating",
        "floating rate bond",
        "floating bond",
        "obligation à taux variable",
    ),
    "loan": ("loans", "prêt", "prêts"),
    "term_deposit": ("deposit", "deposits", "dépôt à terme", "DAT"),
    "mortgage": ("mortgages", "residential mortgage", "prêt hypothécaire", "prêt immobilier"),
    "securitisation": ("securitization", "titrisation", "ABS", "RMBS", "CLO"),
    "equity": ("action", "actions", "equities", "share", "shares", "stock", "stocks"),
    "property": ("immobilier", "real estate", "immeuble", "immeubles"),
    "cash": ("trésorerie", "liquidités", "cash at bank", "disponibilités"),
    "investment_fund": (
        *("fund", "funds", "investment funds", "mutual fund", "UCITS", "ETF", "property fund"),
        *("OPCVM", "OPC", "FCP", "SICAV", "SCPI", "OPCI", "fonds"),
    ),
    "interest_swap": ("swap", "interest rate swap", "IRS", "swap de taux"),
    "swaption": (),
    "cap": (),
    "floor": (),
    "currency_forward": ("FX forward", "change à terme"),
    "equity_option": ("option sur actions", "index option"),
    "equity_future": ("future sur actions", "index future"),
    "credit_default_swap": ("CDS",),
    "other": (
        *("autre", "structured note", "produit structuré", "convertible", "convertible bond", "obligation convertible"),
        *("inflation swap", "currency swap", "total return swap", "currency option", "bond future", "commodity"),
    ),
    "reinsurance": ("réassurance",),
    "receivable": ("créance", "créances", "receivables"),
    "overdue_receivable": (),
    "intangible": ("incorporel",),
}
KINDS_WITH_CATEGORY = {
    "government bond": ("bond", "government"),
    "sovereign bond": ("bond", "sovereign"),
    "covered bond": ("bond", "covered"),
    "private equity": ("equity", "type2"),
}
"""One word that gives both."""
VARIANTS = {"callable bond": "bond", "perpetual bond": "bond", "money market fund": "investment_fund"}
"""Words that say more than their kind."""

KIND = Choice(
    KINDS
    | {
        "government bond": (
            *("government bonds", "govt bond", "govies", "OAT", "obligation d'État", "obligations d'État"),
            *("obligations d'États", "emprunt d'État", "emprunts d'État"),
        ),
        "sovereign bond": ("sovereign bonds", "obligation souveraine", "obligations souveraines"),
        "covered bond": ("covered bonds", "obligation sécurisée", "obligations sécurisées", "obligation foncière"),
        "private equity": ("actions non cotées", "action non cotée", "unlisted equity"),
        "money market fund": ("monétaire", "fonds monétaire", "OPCVM monétaire"),
        "callable bond": ("callable", "obligation remboursable par anticipation"),
        "perpetual bond": ("perpetual", "obligation perpétuelle"),
    }
)
CATEGORY = Choice(BOND_CATEGORIES | EQUITY_CATEGORIES | SECURITISATION_CATEGORIES)
REPAYMENT = Choice(
    {"bullet": ("in fine",), "linear": ("linéaire", "constant"), "annuity": ("amortising", "amortizing", "annuités")}
)
MARGINING = Choice({"none": ("unmargined", "non"), "margined": ("margé", "CSA"), "cleared": ("compensé", "CCP")})
SIDE = Choice(
    {
        "payer": ("pay", "pay fixed", "payeur", "payeuse"),
        "receiver": ("receive", "receive fixed", "receveur", "receveuse"),
        "call": (),
        "put": (),
        "buyer": ("buy", "bought", "long", "acheteur", "achat"),
        "seller": ("sell", "sold", "short", "vendeur", "vente"),
    }
)
HOLDING = Choice({"strategic": ("stratégique",), "long_term": ("long terme", "LTE"), "ordinary": ("ordinaire",)})
COUNTERPARTY = Choice(
    {
        "bank": ("banque",),
        "state": ("état", "government", "central bank", "banque centrale"),
        "insurer": ("assureur", "reinsurer", "réassureur"),
        "other": ("autre", "corporate", "entreprise"),
    }
)
