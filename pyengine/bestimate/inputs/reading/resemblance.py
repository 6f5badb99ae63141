"""Which absent column an unknown heading may stand for: by its spelling, or by the words of the trade in it."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from bestimate.inputs.reading.cells import nearest


class _Sign(NamedTuple):
    pattern: str
    """It is sought from the start of each word of a heading."""
    unless: tuple[str, ...] = ()
    """Columns that do the same work. With one of them present, nothing is missing."""


_SECOND_LIFE = (
    r"(depend[ae]nt|dep\b|spous|partner|widow|surviv(or|ing)|joint|jl\b|second life|life 2|conjoint|revers|rev\b"
    r"|benefici|contingent)"
)
_LAPSES = r"laps|surrender|rachat|withdraw|persisten"

# The first that fits is the one named, so the narrower signs come first.
_SIGNS = {
    "spouse_sex": _Sign(rf"{_SECOND_LIFE}.*(sex|gender)"),
    "spouse_age": _Sign(rf"{_SECOND_LIFE}.*\b(age|birth|dob|naissance)", unless=("spouse_birth_date",)),
    "spouse_table": _Sign(rf"{_SECOND_LIFE}.*(table|mortalit)"),
    "reversion": _Sign(rf"{_SECOND_LIFE}|continuation"),
    "growth": _Sign(
        r"esc\b|escal|index(ation|ed|ing| link| rate| type| pct)|increas|inflat|[crl]pi\b|cola\b|reval|uprat|uplift"
        r"|growth|augment|cost of living"
    ),
    "guarantee_years": _Sign(r"g(u)?arant|gtee|gtd\b|guar\b|certain"),
    "frequency": _Sign(r"freq|p(ay)?m(en)?ts? (per|a) year|pay(ment)? mode|periodicit|fractionn|instal"),
    "timing": _Sign(r"timing|advance|arrears?\b|echu|echoir"),
    "start_age": _Sign(
        r"defer|differe\b|vesting|nra\b|(retire|ret\b|commenc|start|pension)\w* age|age (at |de |of )?(retir|retrait)"
        r"|first pay|pay\w* start"
    ),
    "death_floor": _Sign(r"gmdb|plancher|death (benefit|guarant)|(guarant|min)\w* death"),
    "term_floor": _Sign(r"gm[am]b|maturity (benefit|guarant)|(guarant|min)\w* (maturity|value|amount)"),
    "guaranteed_rate": _Sign(r"g(u)?arant|gtee|gtd\b|tmg|(min\w*|technical|floor) (rate|interest)|taux (min|tech)"),
    "seniority": _Sign(r"seniorit|anciennet|in force|elapsed|policy (year|age|duration)|issue|inception|date d effet"),
    "term": _Sign(r"term\b|duree|expir|end (date|age)|(final|last) pay|maturity|ceas|tempora|years (left|remaining)"),
    "count": _Sign(
        r"count\b|headcount|lives\b|weight|effectif|(n|nb|no|num|number|nombre)( of| de)? (pol(icie)?s|contra[ct]+s"
        r"|members|annuitants|tetes)"
    ),
    "table": _Sign(r"mortalit|(life|mort) table", unless=("death_rate",)),
    "birth_year": _Sign(r"yob\b|cohort|born\b|birth|dob\b|naissance", unless=("birth_date",)),
    "status": _Sign(r"status|statut|retired|in payment"),
    "commission": _Sign(r"commission|trail|retrocession"),
    "loading": _Sign(r"load|(entry|initial|premium) (charge|fee)|frais (d entree|sur versement)"),
    "fee": _Sign(r"fees?\b|amc\b|charges?\b|chargement|frais"),
    "expense": _Sign(r"expense|costs?\b|couts?\b"),
    "profit_share": _Sign(r"profit shar|participation|bonus|pb\b"),
    "premium": _Sign(r"premium|primes?\b|contribution|versement|cotisation"),
    "lapse_rate": _Sign(_LAPSES, unless=("lapse_law",)),
    "partial": _Sign(r"parti[ae]l|withdraw"),
    "rating": _Sign(r"rating|notation|moody|fitch|s p\b|cqs\b|credit quality"),
    "coupons": _Sign(r"(coupon|cpn|pay\w*|fixed) freq|(coupons|payments) (per|a) year"),
    "coupon": _Sign(r"coupon|cpn\b|taux facial"),
    "book_value": _Sign(r"book val|amorti[sz]ed cost|carrying|comptable"),
    "currency": _Sign(r"currency|ccy\b|devise"),
    "strike": _Sign(r"strike|moneyness|exercise (rate|price)"),
    "weight": _Sign(r"weight|ponderation|exposure|exposition"),
    "price": _Sign(r"(?<!zero )(?<!zc )(?<!discount )(price|prix|px\b|clean\b|dirty\b)", unless=("dirty_price",)),
}
_DESCRIBES = re.compile(
    r"\b(name|surname|nom|prenom|id|ref|reference|address|adresse|e ?mail|phone|postcode|comments?|notes?|source"
    r"|place|country|city|lieu|(price|pricing) date|date of last|last (increase|reval\w+|index\w+) date"
    r"|(distribution|business|sales) partner)\b|^(beneficia\w+|cohort)$"
)


def resembled_column(heading: str, absent: Mapping[str, Sequence[str]], present: Collection[str]) -> str | None:
    """`absent` gives the other headings of each column that the table lacks."""
    by_word = {word: name for name, aliases in absent.items() for word in (name, *aliases)}
    words = _words(heading)
    if words == "coupon" and "coupon" not in absent:
        return None  # a rate, and no misspelling of the number of coupons
    if near := nearest(heading, by_word, cutoff=0.72):
        return by_word[near]
    if _DESCRIBES.search(words) and "table" not in words:
        return None
    for name, sign in _SIGNS.items():
        is_missing = name in absent and not any(other in present for other in sign.unless)
        if is_missing and re.search(rf"\b({sign.pattern})", words):
            return name
    return None


def _words(heading: str) -> str:
    """In lower case and without accents, split at punctuation, at digits and at each capital within a word."""
    letters = unicodedata.normalize("NFKD", heading)
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", plain)).lower()
