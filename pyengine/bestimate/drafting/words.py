"""The words and abbreviations by which extracts name things, in English, French, German, Italian, Spanish and Dutch.

Each pattern is sought from the start of each word. They only make guesses, which the user then sees.
"""

_SPOUSE = r"(conj|cjt|cj\b|spous|sp\b|depend|partner|revers|rev\b|rvs|benef|ehe|witw|coniug|conyug|2\b)"
_SEX = r"(sex|gender|genre|civilit|geschl|sesso|gesl|sx\b)"
_BIRTH = r"(naiss|nais\b|birth|dob\b|geb|nasc|nacim|ddn\b|dn\b|ne le)"
_AGE = r"(age\b|alter\b|eta\b|edad|leeftijd)"
_YEAR = r"(annee|an\b|year|jahr|anno|ano\b|gener)"
_UNDERLYING = r"(sj\b|sous jacent|underl)"
_RATE = r"(taux|tx\b|rate|pct|part\b|share|satz|tasso|quote)"


def _both(first: str, second: str) -> str:
    return rf"{first}.*\b{second}|{second}.*\b{first}"


# The first that fits the heading and its values is taken, so the narrower ones come first.
HEADINGS = {
    "look_through": r"transpa|look ?thr|durchschau",
    "underlying_rating": _both(_UNDERLYING, r"(rating|notation|note\b|cqs)"),
    "property_value": _both(r"(val|vm\b)", r"(bien|gage|hypo|propert)"),
    "margining": r"margining|appels? (de )?marge|compens|clear",
    "repayment": r"amort|repay|tilgung",
    "rolled": r"roll|roul|renouv",
    "call": r"call\b",
    "strike": r"strike|exercice",
    "side": r"sens\b|side\b",
    "stress": r"choc|shock|stress|scenario",
    "spouse_sex": _both(_SPOUSE, _SEX),
    "spouse_birth_year": _both(_SPOUSE, _YEAR),
    "spouse_birth_date": _both(_SPOUSE, _BIRTH),
    "spouse_age": _both(_SPOUSE, _AGE),
    "spouse_table": _both(_SPOUSE, "table"),
    "reversion": _SPOUSE.replace(r"|2\b", ""),
    "sex": _SEX,
    "birth_year": rf"{_both(_YEAR, _BIRTH)}|yob\b|geburtsjahr",
    "birth_date": _BIRTH,
    "start_age": _both(r"(dep|liq|debut|start|retr|retire|vest|differ|beginn)", _AGE) + "|rentenbeginn",
    "age": _AGE,
    "issue_date": r"effet|souscr|adhes|issue|incept|beginn|decorr|ingang",
    "entry_date": r"entree|embauche|hire|join|eintritt",
    "maturity_date": r"ech|matur|fallig|scad|venc|rembours|redemp|vervald",
    "guarantee_years": r"g(u)?ar|\w+garantie|gtee|gtd\b|certain|ag\b",
    "death_floor": r"plancher|gmdb|gar\w* (deces|dc\b)|death (floor|benefit|guar)|todesfall",
    "term_floor": r"gm[am]b|gar\w* (au )?terme",
    "guaranteed_rate": r"tmg|g(u)?ar|gtee|tech|rechnungsz|taux min|tx min",
    "growth": r"reval|index|esc|increas|croiss|dynam|rivalut",
    "frequency": r"fr[ae]?[qc]|period|zahl(weise|ung)|rateaz|frazion",
    "coupons": r"fr[ae]?q|period|tenor|(nb|nombre) (de )?c(ou)?p",
    "timing": r"terme|timing|echu|mode|fallig",
    "status": r"stat|situ|etat|pos",
    "salary": r"sal|remun|gehalt|stipend|wage",
    "service": r"anc|service|dienst|anzian",
    "seniority": r"anc|senior|elapsed|duration|anzian|antig",
    "equity_share": r"action|equity|aktien|azion",
    "profit_share": r"pb\b|particip|profit|uberschuss",
    "loading": r"load|acqui|entree|(ch\w*|frais) (sur )?(prime|vers)|prem\w* charge",
    "commission": r"comm?\b|commis|retro|provis(ion)?ssatz",
    "expense": r"frais unit|fu\b|cout|expense|cost|kosten",
    "fee": r"fee|frais|fg\b|ch(arge|gt|g\b)|amc\b|gebuhr",
    "premium": r"prim|prem|versement|cotis|beitrag",
    "lapse_law": r"loi|law",
    "law": r"loi|law",
    "partial": r"partiel|partial|rp\b|teil",
    "lapse_rate": r"rach|laps|surr|storno|riscat",
    "total": r"total|rt\b|rach|laps|surr|storno",
    "count": r"nb|nombre|count|eff(ectif)?\b|pols|anzahl|numero di|aantal",
    "book_value": r"vnc|vc\b|compt|book|buchw|bilan|bv\b|carico|revient",
    "nominal": r"nom(inal|\b)|notion|face|nennw|par\b",
    "market_value": r"vm\b|mv\b|vb\b|march|market|mkt|bours|marktw|mercat|zeitw|val",
    "margin": r"marge? (faciale|contract)|quoted margin",
    "weight": r"poids|weight|pond|gewicht",
    "duration": r"sensi|duration",
    "coupon": rf"c(ou)?po?n|kupon|cedola|facial|{_RATE}",
    "spread": r"spread|spr\b|marge|ecart|oas\b",
    "rating": r"rat(ing)?\b|notation|note\b|cqs|rtg|bonit|agency",
    "issuer": r"emet|issuer|emitt|contrepartie|counterparty|emis",
    "currency": r"dev|curr|ccy|wahr|valuta|divisa",
    "fund": r"fonds|fund|canton|portef|ptf|gestione",
    "kind": r"class|nature|typ|kind|\w*art\b|gattung",
    "category": r"cat|sect|typ|kateg|sous",
    "llfr_weight": r"poids|weight|llfr|pond|gewicht",
    "discount_factor": r"df\b|disc|actualis|diskont",
    "expiry": r"exp|ech|option|matur",
    "tenor": r"tenor|dur|swap|sous",
    "volatility": r"vol",
    "reserve": r"pm\b|prov|encours|reserv|av\b|epargne|deckung|riserv",
    "value": r"val|pm\b|prov|encours|uc\b|fonds",
    "pension": r"rente|pension|retraite",
    "amount": r"\w*rente\b|rente|m(on)?t|amount|amt|arr|annuit|pension|flux|cash|betrag|rendita|import|jahresr",
    "maturity": r"mat|dur|ech|term|tenor|laufz|restl|scad|an(nee)?s?\b|year",
    "time": rf"time|temps|t\b|mat|dur|{_YEAR}",
    "term": r"dur|term|laufz",
    "rate": rf"{_RATE}|swap|spot|zero|zins|turn|rot",
    "table": r"table|tafel|tavola|mortal",
    "start": r"depart|debut|start|expir",
    "name": r"nom\b|name|opc|fonds|fund",
    "id": r"id|isin|code|cd\b|num|no\b|nr\b|n\b|ref|pol|contr|matric|vertrag|\w+(nummer|nr)\b|cle\b|key",
}
ONLY_BY_NAME = {
    "components": r"compos|component|transpa|look ?thr",
    "foreign_curves": _both(r"(courbe|curve|taux|rate)", r"(devise|etrang|foreign|currenc)"),
    "shocked_values": _both(r"val", r"(choc|choqu|shock|stress)"),
}
"""By their headings, these tables would pass for the assets or the curve."""
FILES = ONLY_BY_NAME | {
    "unit_linked": r"uc\b|ul\b|unit|fondsgeb",
    "annuities": r"rent|annuit|rendit",
    "members": r"member|salar|affili|regime|pension|retrait",
    "savings": r"epargn|saving|euro|model point|mp\b|spar",
    "assets": r"actif|asset|placem|oblig|bond|action|equit|share|immo|propert|treso|cash(?! flow)|anlage|titoli|portef",
    "curve": r"courbe|curve|taux|swap(?!tion)|rate|zins|spot",
    "lapses": r"rachat|lapse|storno|surrender",
    "turnover": r"turn|rotation|fluktu",
    "cash_flows": r"flux|cash flow|cashflow",
    "swaptions": r"swaption|vol",
    "funds": r"fonds|funds|canton",
    "indices": r"indic",
}
KINDS_OF_FILE = {
    "equity": r"action|equit|share|aktien",
    "property": r"immo|propert|real estate",
    "cash": r"treso|cash|liquid|banq|bank",
}
CODES = {
    "sex": {"M": r"mann|masc|uomo|hombre|hom", "F": r"weib|frau|donna|mujer|fem|v$|d$"},
    "kind": {
        "government bond": r"staat|bundes|gilt|gov|treasur|titolidistato",
        "covered bond": r"pfand",
        "floating_rate_note": r"tv$|otv|flo[at]t",
        "perpetual bond": r"perp|tsdi",
        "loan": r"pret|darleh",
        "mortgage": r"hypo|mortg",
        "securitisation": r"titris|securiti[sz]",
        "investment_fund": r"opc|ucit",
        "indexed_bond": r"oati|ind|infl|ilb",
        "bond": r"ob|bo?nd|\w*anl|renten|tf$|credit|corp",
        "equity": r"ac|eq|akt|azion",
        "property": r"imm|prop|re$",
        "cash": r"liq|tre|cash|mon|banq|dep",
        "receivable": r"cre|rece",
    },
    "category": {
        "government": r"gov|eta|souv|sov|staat|oat|pub",
        "corporate": r"corp|pri|ent|unter",
        "covered": r"cov|sec|fonc|pfand",
        "type1": r"t?\D*1$",
        "type2": r"t?\D*2$",
    },
    "timing": {"arrears": r"t?e$|ech[uo]?$|arr|nach|post", "advance": r"t?a$|av|adv|vor|antic"},
    "status": {"active": r"a", "deferred": r"d(?!ead|e?c|ie)|s", "retired": r"r|p"},
}
MONTHLY = r"mensuel|monthly|monat|mensil|(?<= )(pm|p m)$|per month|par mois"
AT_THE_OPENING = r"ouvert|open|debut|anfang|prev|n 1\b"
MEN = r"h$|m$|1$|hom|male|men$|man|masc|tgh|th\b"
WOMEN = r"f$|w$|2$|fem|wom|frau|weib|tgf|tf\b"
