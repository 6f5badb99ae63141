import numpy as np
import pandas as pd
import pytest

from bestimate import InputError
from bestimate.excel import call
from tests.cases import SWAPS
from tests.twins import smith_wilson as twin


def spots(curve):
    return np.array(curve)[:, 1]


def test_all_764_year_end_curves_come_back_with_their_published_alpha(data):
    curves = pd.read_csv(data / "eiopa" / "year_end_curves.csv").fillna({"va_bp": 0})
    quotes = pd.read_csv(data / "eiopa" / "year_end_quotes.csv").groupby(["date", "curve"])
    assert len(curves) == 764
    for published in curves.itertuples(index=False):
        rows = quotes.get_group((published.date, published.curve))[["tenor", "rate_before_cra"]].to_numpy()
        va_bp = published.va_bp if published.variant == "with_VA" else 0
        instrument, point = "swap" if published.coupon_freq else "zero", published.llp + published.convergence
        arguments = (
            rows,
            published.ufr_pct / 100,
            instrument,
            published.cra_bp,
            va_bp,
            published.coupon_freq or 1,
            point,
        )
        assert call("S2_SMITH_WILSON_ALPHA", *arguments) == pytest.approx(published.alpha, abs=1e-9), published.id
        np.testing.assert_allclose(spots(call("S2_SMITH_WILSON", *arguments)), published[11:], atol=0.051e-4, rtol=0)


@pytest.mark.parametrize(("va_bp", "alpha"), [(0, 0.073632), (14, 0.087300)])
def test_euro_alpha_equals_the_one_published_for_december_2025(va_bp, alpha):
    assert call("S2_SMITH_WILSON_ALPHA", SWAPS, 0.033, "swap", 10, va_bp) == alpha


@pytest.mark.parametrize(("instrument", "coupons"), [("swap", 1), ("bond", 2), ("swap", 13), ("zero", 1)])
def test_kernel_matches_the_twin_between_whole_years(instrument, coupons):
    maturities, rates = np.array(SWAPS).T
    terms = (maturities, rates, "zero" if instrument == "zero" else "swap", coupons, 0.036)
    times = np.array([0.01, 0.5, 7.3, 20, 61.25, 150])
    expected = twin.fit(*terms, 0.11)(times) ** (-1 / times) - 1
    curve = call("S2_SMITH_WILSON", SWAPS, 0.036, instrument, 0, 0, coupons, None, 0.11, times[:, None])
    np.testing.assert_allclose(spots(curve), expected, atol=1e-10)


def test_quotes_at_the_ufr_give_a_flat_curve_and_the_smallest_alpha():
    quotes = [[5, 0.033], [10, 0.033]]
    np.testing.assert_allclose(spots(call("S2_SMITH_WILSON", quotes, 0.033)), 0.033, atol=1e-14)
    assert call("S2_SMITH_WILSON_ALPHA", quotes, 0.033) == 0.05


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[1, 0.3], [10, 0.3]], 0.03, "zero", 0, 0, 1, None, 0.05), "discount factor at 1. years is not positive"),
        ((SWAPS, 0.033, "swap", 0, 0, 1, 15), "must lie beyond the last quote at 20"),
        (([[1, 0.02], [2, 2.5]], 0.033), r'quotes row 2, rate: "2.5" is outside.*write 0.025'),
        (([[1, 0.02], [1, 0.03]], 0.033), 'quotes row 2, maturity: "1" is a duplicate of row 1'),
    ],
)
def test_refusals_name_the_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        call("S2_SMITH_WILSON", *arguments)
