"""Release 1.0 ignored these columns. Where they hold something else than today's, the result is as without them."""

import pytest

from bestimate.excel import call
from tests.capital.small_cases import STILL, bond, line, run, table

QUOTES = [[1, -0.002], [2, 0.01], [5, 0.025], [10, 0.045]]
OTHER_COLUMNS = [
    ("price", [(1 + rate + 0.001) ** -maturity for maturity, rate in QUOTES]),
    ("Cours", [100 * rate for _, rate in QUOTES]),
    ("PX_LAST", [100 * rate + 0.01 for _, rate in QUOTES]),
    ("Last price", [rate for _, rate in QUOTES]),
    ("Frequency", ["daily"] * 4),
    ("Coupon", [0.01] * 4),
    ("Type", ["swap", "swap", "interpolated", "swap"]),
]
OWED = table({"time": 7, "amount": 100})
FITTED = {"curve_method": "smith-wilson", "ufr": 0.033}


def quotes_with(heading, cells):
    return [["maturity", "rate", heading], *([*row, cell] for row, cell in zip(QUOTES, cells, strict=True))]


@pytest.mark.parametrize(("heading", "cells"), OTHER_COLUMNS)
def test_a_formula_on_quotes_or_on_spot_rates_is_unchanged(heading, cells):
    assert call("S2_SMITH_WILSON", quotes_with(heading, cells), 0.033) == call("S2_SMITH_WILSON", QUOTES, 0.033)
    assert call("S2_DISCOUNT", quotes_with(heading, cells), 5) == pytest.approx(1.025**-5)


def test_the_discount_factors_of_steep_swap_rates_are_not_prices():
    rates = [0.005, 0.02, 0.035, 0.05, 0.06, 0.07]
    discounts = []
    for rate in rates:
        discounts.append((1 - rate * sum(discounts)) / (1 + rate))
    swaps = [list(row) for row in enumerate(rates, 1)]
    priced = [["maturity", "rate", "price"], *([*row, price] for row, price in zip(swaps, discounts, strict=True))]
    assert call("S2_SMITH_WILSON", priced, 0.033) == call("S2_SMITH_WILSON", swaps, 0.033)


def test_par_yields_near_one_percent_may_be_repeated_in_percent():
    yields = [[1, 0.007], [5, 0.01], [10, 0.014]]
    repeated = [["maturity", "rate", "Cours"], *([*row, 100 * row[1]] for row in yields)]
    assert call("S2_SMITH_WILSON", repeated, 0.033, "bond") == call("S2_SMITH_WILSON", yields, 0.033, "bond")


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Cours", [None, 1.005, 2.505, 4.505]),
        ("Type", ["swap", "swap", "filled", "swap"]),
    ],
)
def test_a_column_with_a_gap_changes_no_quote(heading, cells):
    assert call("S2_SMITH_WILSON", quotes_with(heading, cells), 0.033) == call("S2_SMITH_WILSON", QUOTES, 0.033)


def test_a_swap_has_no_price():
    marked = [["maturity", "rate", "instrument"], [1, 0.02, "deposit"], [2, 0.02, "swap"], [5, 0.02, "swap"]]
    priced = [[*row, price] for row, price in zip(marked, ["price", None, 1.02**-2, 1.02**-5], strict=True)]
    assert call("S2_SMITH_WILSON", priced, 0.033) == call("S2_SMITH_WILSON", marked, 0.033)


def test_the_discount_factors_of_half_yearly_swaps_are_not_prices():
    swaps = [[years, 0.12] for years in (1, 2, 5)]
    priced = [["maturity", "rate", "price"], *([*row, 1.06 ** (-2 * row[0])] for row in swaps)]
    assert call("S2_SMITH_WILSON", priced, 0.033, "swap", 0, 0, 2) == call(
        "S2_SMITH_WILSON", swaps, 0.033, "swap", 0, 0, 2
    )


@pytest.mark.parametrize("sources", [["swap", "swap", "swap", "extrapolated"], ["T-bill", "FRA", "bond", None]])
def test_a_formula_takes_spot_rates_from_any_source(sources):
    assert call("S2_DISCOUNT", quotes_with("instrument", sources), 5) == pytest.approx(1.025**-5)


def test_quotes_headed_as_prices_are_still_taken_by_position():
    assert call("S2_SMITH_WILSON", [["Tenor", "Cours"], *QUOTES], 0.033) == call("S2_SMITH_WILSON", QUOTES, 0.033)


def test_rounded_weights_without_a_heading_are_not_prices():
    weighted = [[*row, 0.33] for row in QUOTES[:3]]
    assert call("S2_SMITH_WILSON", weighted, 0.033) == call("S2_SMITH_WILSON", QUOTES[:3], 0.033)


def test_spot_rates_may_name_their_sources(tmp_path):
    found = run(
        tmp_path,
        curve=quotes_with("Type", ["deposit", "swap", "swap", "swap"]),
        cash_flows=table({"time": 5, "amount": 100}),
    )
    assert found["best_estimate"]["total"] == pytest.approx(100 / 1.025**5)
    assert sum("where that came from" in warning for warning in found["warnings"]) == 1


@pytest.mark.parametrize(
    ("heading", "cells", "words"),
    [
        ("price", [100, 99, 98, 101], "taken as bonds"),
        (*OTHER_COLUMNS[0], "are not used"),
        ("Frequency", ["monthly"] * 4, "coupons a year"),
        ("Frequency", ["daily"] * 4, "counts as blank"),
        ("Type", ["swap", "swap", "interpolated", "swap"], "the setting instrument holds"),
    ],
)
def test_a_case_warns_of_a_column_with_two_readings(tmp_path, heading, cells, words):
    found = run(tmp_path, FITTED, curve=quotes_with(heading, cells), cash_flows=OWED)
    assert sum(words in warning for warning in found["warnings"]) == 1


@pytest.mark.parametrize(
    ("name", "more"),
    [
        ("assets", {"Counterparty type": "Sovereign"}),
        ("assets", {"Solvency ratio": "n/a"}),
        ("assets", {"Solvency ratio": 180}),
        ("unit_linked", {"Commission": 250}),
    ],
)
def test_a_cell_that_does_not_fit_is_a_blank_and_a_warning(tmp_path, name, more):
    rows = {
        "assets": [bond("G", 500), line("K", "cash", 50)],
        "unit_linked": [{"id": "U", "value": 100, "death_rate": 0.01, "equity_share": 0.5, "fee": 0.01}],
    }
    plain = {key: table(*lines) for key, lines in rows.items()}
    found = run(tmp_path, STILL, **plain | {name: table(*(row | more for row in rows[name]))})
    assert found["scr"] == run(tmp_path, STILL, **plain)["scr"]
    assert sum("counts as blank" in warning for warning in found["warnings"]) == 1
