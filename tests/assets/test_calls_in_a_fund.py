"""When a callable bond ends in a euro fund's projection."""

import pytest

from tests.assets.cases import table, valued
from tests.inputs.text_cases import MODEL, warned

SAVINGS = "id,fund,reserve,death_rate,lapse_rate,guaranteed_rate\nS,general,950,0.01,0.05,0.02"
BOND = {"id": "B", "kind": "bond", "fund": "general", "market_value": 900, "book_value": 1000, "nominal": 1000}


def test_a_bond_that_floats_after_its_call_is_a_fixed_bond_only_until_then(tmp_path):
    """Its margin is far below its spread, so the issuer does not call it."""

    def best_estimate(**terms):
        line = table(BOND | {"coupon": 0.04} | terms)
        return valued(tmp_path, line, MODEL, savings=SAVINGS).results["best_estimate"]["total"]

    assert best_estimate(maturity=40, call=5, margin=0.002) == pytest.approx(best_estimate(maturity=5), rel=1e-12)


@pytest.mark.parametrize(("price", "warnings"), [(1, 0), (1.02, 1)])
def test_a_call_price_that_the_projection_leaves_out_is_warned_of(tmp_path, price, warnings):
    line = table(BOND | {"coupon": 0.04, "maturity": 12, "call": 5, "call_price": price})
    assert warned(valued(tmp_path, line, MODEL, savings=SAVINGS).results, "call_price is 102.00%") == warnings
