"""The report of a nested simulation."""

from dataclasses import asdict

import numpy as np

from bestimate.inputs.case import Case
from bestimate.nested.insurer import FACTORS
from bestimate.nested.methods import LEVEL
from bestimate.reports.annuity_pages import draw_histogram, estimate_results, figure_of
from bestimate.reports.charts import chart
from bestimate.reports.pages import Book, Field, Figure
from bestimate.reports.report import Report, subtitle
from bestimate.reports.styles import MONEY, PERCENT, RATE, WHOLE
from bestimate.simulation.estimates import estimate_mean
from bestimate.simulation.jackknife import central
from bestimate.simulation.risk_measures import bounding_ranks, probability
from bestimate.studies.nested import Nested

_RATES = 2


def nested_report(study: Nested, case: Case) -> Report:
    outcomes, method, effect = study.outcomes, case.settings.nested.nested_method, study.extrapolation_effect
    values, scr = outcomes.values, outcomes.scr(study.today)
    ruin, mean, (low, high) = (
        probability(int((values < 0).sum()), values.size),
        estimate_mean(values),
        bounding_ranks(values.size, LEVEL),
    )
    near = np.argsort(values, kind="stable")[low : high + 1]
    moves = dict(zip(FACTORS, np.expm1(outcomes.factors[:, near]), strict=True))
    result = [
        Figure("One-year SCR", scr.value, MONEY, total=True),
        Figure("95% interval, from", scr.low, MONEY, indent=1),
        Figure("To", scr.high, MONEY, indent=1),
        Figure("Bias from inner noise", outcomes.bias, MONEY, indent=1),
        figure_of("Own funds today", study.today),
        figure_of("Their mean in one year, discounted", mean),
        *([figure_of("Of which from rebuilding the curve", effect)] if effect else []),
        Figure("Probability of ruin", ruin.value, "0.00%"),
        Figure("At most, with 95% confidence", ruin.high, "0.00%", indent=1),
    ]
    beside = [
        Figure("Standard formula: interest, equity and property, net", study.same_risks, MONEY),
        Figure("Standard formula: the whole SCR", central(study.standard.scr), MONEY),
    ]
    work = [
        Figure("Method", method),
        Figure("Outer scenarios", values.size, MONEY),
        Figure("Inner paths", outcomes.inner_paths, MONEY),
    ]
    work += [
        Figure(f"Out of sample: {name.replace('_', ' ')}", own, MONEY) for name, own in outcomes.validation.items()
    ]
    notes = [
        *study.notes,
        *["Only the worst scenarios are valued in full; the rest of the distribution is a rough fit."]
        * (method == "screening"),
    ]

    def draw(book: Book) -> None:
        summary = book.page("Summary", "The one-year SCR by nested simulation", subtitle(case))
        for title, figures in (("Result", result), ("For comparison", beside), ("Work", work)):
            summary.figures(title, figures)
        summary.prose(notes)
        draw_histogram(summary, "Own funds in one year, discounted", "Own funds", values)
        page = book.page(
            "Near the quantile",
            "The scenarios within the quantile's interval",
            "Rates in one year, and the year's returns.",
        )
        factors = (Field(name, own, RATE if at < _RATES else PERCENT) for at, (name, own) in enumerate(moves.items()))
        placed = page.table([Field("Scenario", near + 1, WHOLE), Field("Own funds", values[near], MONEY), *factors])
        chart(page, "points", "Equity against the ten-year rate", placed[3], [placed[4]], "0%", "0.0%")

    results = {
        "scr": scr.value,
        "low": scr.low,
        "high": scr.high,
        "method": method,
        "bias": outcomes.bias,
        "inner_paths": outcomes.inner_paths,
    }
    others = {
        "own_funds": estimate_results(study.today),
        "mean_in_one_year": estimate_results(mean),
        "extrapolation_effect": effect and estimate_results(effect),
        "ruin": asdict(ruin),
        "validation": outcomes.validation,
        "near_the_quantile": {
            name.lower().replace(" ", "_").replace("-", "_"): own.tolist() for name, own in moves.items()
        },
        "standard_formula": {"scr": central(study.standard.scr), "same_risks": study.same_risks},
    }
    return Report("Nested simulation", [*result, *beside], {"nested": results | others}, draw, notes=notes)
