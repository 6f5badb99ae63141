"""Protection: live formulas on tables that also make a case, with a treaty and the trace of one policy."""

from typing import Any

import numpy as np

from bestimate.liabilities.protection.policies import PRODUCTS
from bestimate.reports.charts import chart
from bestimate.reports.pages import Workbook
from bestimate.reports.styles import DECIMAL, FACTOR, GENERAL, MONEY, WHOLE
from workbooks.scripts import case, live, market
from workbooks.scripts.live import Call, Input

_POLICIES = 100
_FLOWS = (
    "Year",
    "In force",
    "Deaths",
    "Lapses",
    "Premiums",
    "Commissions",
    "Expenses",
    "Claims",
    "Surrenders",
    "Maturities",
)
_LAPSES: dict[str, Any] = {"law": ["cover"] * 3, "policy_year": [1, 3, 10], "total": [0.12, 0.07, 0.04]}
_TREATIES: dict[str, Any] = {
    "book": ["protection"],
    "retention": [150_000],
    "reinsurer": ["Synthetic Re"],
    "rating": ["A"],
    "commission": [0.15],
}
_FORMATS = dict.fromkeys(("sum_assured", "premium", "surrender_value", "final_surrender_value", "retention"), MONEY)
_FORMATS |= dict.fromkeys(("loan_rate", "commission", "total"), "0.0%")


def _policies() -> dict[str, Any]:
    """Premiums are rough multiples of the cost of cover, so that most policies are profitable."""
    generator = np.random.default_rng(19)
    products = generator.choice(PRODUCTS, _POLICIES, p=[0.4, 0.1, 0.05, 0.15, 0.3])
    ages = generator.integers(30, 60, _POLICIES)
    terms = generator.integers(5, 21, _POLICIES)
    seniority = generator.integers(0, 12, _POLICIES)
    saves = np.isin(products, ("endowment", "pure_endowment"))
    is_funeral = products == "whole_life"
    sums = np.where(is_funeral, 5000, np.where(saves, 1000, 10_000) * generator.integers(5, 30, _POLICIES))
    at_risk = np.where(products == "borrower", 0.55, 1.0) * 0.003 * np.exp(0.075 * (ages + terms / 2 - 42))
    premiums = 40 + sums * np.select([saves, is_funeral], [0.9 / (terms + seniority), 0.03], at_risk)
    surrender_values = np.select([saves, is_funeral], [0.85 * sums * seniority / (terms + seniority), 80 * seniority])
    return {
        "id": [f"P{number:03}" for number in range(1, _POLICIES + 1)],
        "sex": generator.choice(["M", "F"], _POLICIES).tolist(),
        "age": ages.tolist(),
        "product": products.tolist(),
        "sum_assured": sums.tolist(),
        "premium": premiums.round().tolist(),
        "term": [None if lifelong else term for lifelong, term in zip(is_funeral, terms.tolist(), strict=True)],
        "seniority": seniority.tolist(),
        "loan_rate": [0.032 if product == "borrower" else None for product in products],
        "lapse_law": ["cover"] * _POLICIES,
        "surrender_value": surrender_values.round().tolist(),
        "final_surrender_value": (sums * (saves | is_funeral)).tolist(),
        "commission": np.where(saves, 0.02, 0.1).tolist(),
        "expense": [25] * _POLICIES,
    }


def write() -> bytes:
    book = Workbook("Protection")
    live.start_page(
        book,
        "Protection",
        "A synthetic book of term, endowment, funeral and borrower cover.",
        [
            "Change a setting, a policy or a lapse rate, and read Results and Projection.",
            "After adding rows, widen the ranges in the formulas, or use whole columns.",
            "This workbook is also a case. Valuation adds the charges, the treaty, and the trace of one policy.",
        ],
        {
            "Results": "The best estimate, an assurance of 1, and the value of each policy",
            "Projection": "Policies and cash flows, year by year",
            "settings, curve": "Assumptions, and swap quotes",
            "protection, lapses": f"{_POLICIES} policies, and their lapse law",
            "treaties": "A surplus treaty, which only a run applies",
        },
        f"{market.SOURCE} The policies and the reinsurer are synthetic.",
    )
    results = book.page("Results", "Results", "Every figure is a live formula. Amounts in euros, gross of reinsurance.")
    flows = book.page("Projection", "Projection", "Expected amounts in each year, and policies in force at its start.")
    stated: dict[str, Any] = {key: case.SETTINGS[key] for key in ("valuation_date", "ufr", "cra_bp", "va_bp")}
    stated |= {"male_table": "TH00-02", "female_table": "TF00-02", "expense_inflation": 0.02, "trace_policy": "P001"}
    settings = case.settings_page(book, stated)
    today, ufr, cra, va, men = (settings.part(slice(at, at + 1), slice(1, 2)) for at in range(1, 6))
    quotes = case.curve_page(book).part(slice(1, 1 + len(market.LIQUID_SWAPS)), slice(0, 2))
    curve = Call("S2_SMITH_WILSON", quotes, ufr, "swap", cra, va)
    page = book.page("protection", "Protection policies (synthetic)", "Sums and yearly premiums are for one policy.")
    policies = live.input_table(page, _policies(), _FORMATS, {"product": PRODUCTS})
    page = book.page("lapses", "Lapse law (synthetic)", "A yearly rate holds from its policy year to the next row's.")
    lapses = live.input_table(page, _LAPSES, _FORMATS)
    page = book.page("treaties", "Treaties (synthetic)", "The reinsurer takes what each sum has above the retention.")
    live.input_table(page, _TREATIES, _FORMATS)
    given = (policies, curve, today, settings, lapses)

    live.results(results, "The book", [("Best estimate", Call("S2_PROTECTION_BE", *given), MONEY)])
    age, term = live.inputs(results, ["A man's cover of 1", "Value"], [Input("Age", 45), Input("Term", 20)])
    live.results(
        results,
        "Its single premium",
        [
            ("Term", Call("S2_ASSURANCE", men, age, curve, None, term), FACTOR),
            ("Endowment", Call("S2_ASSURANCE", men, age, curve, None, term, "endowment"), FACTOR),
            ("Whole life", Call("S2_ASSURANCE", men, age, curve), FACTOR),
        ],
    )
    live.spills(results, (("Policy", "Best estimate"), Call("S2_PROTECTION_VALUES", *given), (GENERAL, MONEY)))
    formats = (WHOLE, *[DECIMAL] * 3, *[MONEY] * 6)
    (yearly,) = live.spills(flows, (_FLOWS, Call("S2_PROTECTION_CASH_FLOWS", *given), formats), freeze=True)
    series = [
        yearly.series(_FLOWS.index(title), title, MONEY) for title in ("Premiums", "Claims", "Surrenders", "Maturities")
    ]
    for page in (results, flows):
        chart(page, "lines", "Expected cash flows", yearly.series(0, "Year"), series, x_range=(0, 40))
    return book.finish()
