"""The formulas against the solvency2 package, on seeded random inputs."""

import numpy as np
import pytest

from bestimate import InputError
from bestimate.capital.concentration import excess_charge
from bestimate.capital.default import default_probability
from bestimate.excel import call
from bestimate.rules.figures import STATUTORY

peer = pytest.importorskip("solvency2")
CONTEXTS = {
    "2016": peer.Context("2025-06-30", "2026-09-30", "EUR", "EU-S2-DOCUMENTS-2024-2025-v0.1"),
    "2027": peer.Context("2027-03-31", "2026-09-30", "EUR", "EU-S2-DOCUMENTS-2027-v0.1"),
}
pytestmark = pytest.mark.parametrize("regime", CONTEXTS)
SEEN = {"qualification_reference": "test"}


def theirs(regime, name, *arguments, sign=1, **more):
    return pytest.approx(
        sign * getattr(peer, name)(*arguments, context=CONTEXTS[regime], **more).value, rel=1e-12, abs=1e-12
    )


def draws(size, high=1000.0):
    return np.random.default_rng(size).uniform(0, high, (8, size)).tolist()


def column(values):
    return [[value] for value in values]


def test_spread_shocks(regime):
    special = {"covered_bond": ("covered", 2), "sovereign_rated": ("sovereign", 7)}
    special |= {f"{kind}_rated": (kind, 4) for kind in ("infrastructure", "infrastructure_corporate")}
    if regime == "2027":
        del special["covered_bond"]  # the peer has no such table for 2027
    for duration in [0, 10, 20, 150, *np.ravel(draws(1, 40)).tolist()]:
        for step in [*map(str, range(7)), None]:
            given = {"category": "rated" if step else "unrated_unsecured", "credit_quality_step": step}
            expected = theirs(regime, "bond_spread_stress", duration, classification_reference="test", **given)
            assert call("S2_SPREAD_SHOCK", step or "unrated", duration) == expected
        for category, (kind, steps) in special.items():
            for step in range(steps):
                expected = theirs(
                    regime,
                    "specific_exposure_spread_stress",
                    duration,
                    category=category,
                    credit_quality_step=str(step),
                    **SEEN,
                )
                assert call("S2_SPREAD_SHOCK", step, duration, kind) == expected


def test_unlisted_regions(regime):
    for duration in np.ravel(draws(1, 40)).tolist():
        expected = theirs(regime, "specific_exposure_spread_stress", duration, category="regional_local", **SEEN)
        assert all(call("S2_SPREAD_SHOCK", step, duration, "regional") == expected for step in (0, 5, "unrated"))
    assert excess_charge(1, 0, 4, "regional") == theirs("2016", "concentration_factor", "regional_local", **SEEN)


def test_spread_shocks_of_unrated_insurers_and_banks(regime):
    for duration, percent in draws(2, 40):
        ratio = 0.5 + percent / 25
        expected = theirs(regime, "insurer_solvency_spread_stress", duration, ratio, **SEEN)
        assert call("S2_SPREAD_SHOCK", "unrated", duration, "corporate", ratio) == expected
        bank = {"category": "unrated_compliant_credit_financial"}
        expected = theirs(regime, "financial_issuer_spread_stress", duration, **bank, **SEEN)
        assert call("S2_SPREAD_SHOCK", "unrated", duration, "corporate", "100%") == expected


def test_concentration_steps_of_unrated_insurers(regime):
    insurer = {"mcr_compliant": True, "sfcr_published": True, **SEEN}
    for ratio in np.linspace(0.8, 2.1, 27).tolist():
        expected = theirs(regime, "concentration_credit_quality", "unrated_insurer", solvency_ratio=ratio, **insurer)
        assert STATUTORY["insurer_exposure_step"].interpolate("step", ratio) == expected


def test_equity_and_currency(regime):
    for index, mean in draws(2, 100):
        adjustment = call("S2_SYMMETRIC_ADJUSTMENT", 60 + index, 60 + mean, regime)
        assert adjustment == theirs(regime, "symmetric_adjustment", 60 + index, 60 + mean)
        for category in ("type1", "type2", "infrastructure", "infrastructure_corporate"):
            assert call("S2_EQUITY_SHOCK", category, adjustment) == theirs(regime, "equity_shock", category, adjustment)
    for code in ("DKK", "XOF", "XAF", "KMF"):  # the peer has the pegs for 2016 only
        assert call("S2_CURRENCY_SHOCK", code) == theirs("2016", "currency_peg_factor", code, **SEEN)


def test_concentration_and_default(regime):
    for step in range(7):
        rated = {"credit_quality_step": str(step)}
        threshold, factor = (
            getattr(peer, name)("standard", context=CONTEXTS[regime], **rated, **SEEN).value
            for name in ("concentration_threshold", "concentration_factor")
        )
        assert call("S2_CONCENTRATION", 100, 1000, step) == pytest.approx(factor * (100 - 1000 * threshold))
        assert excess_charge(1, 0, step, "sovereign") == theirs(
            regime, "concentration_factor", "sovereign", **rated, **SEEN
        )
        assert default_probability(step) == theirs(
            regime, "default_probability", "rated", classification_reference="test", **rated
        )
    for number, losses in enumerate(draws(4)):
        chances = [default_probability(step) for step in np.random.default_rng(number).integers(0, 1 + number % 7, 4)]
        names = [{"id": str(at), "pd": chances[at], "lgd": losses[at]} for at in range(4)]
        assert call("S2_DEFAULT_CHARGE", column(losses), column(chances)) == theirs(regime, "default_type1", names)
    assert call("S2_DEFAULT_CHARGE", 1, 0.2) == theirs(regime, "default_type1", [{"id": "a", "pd": 0.2, "lgd": 1}])


@pytest.mark.parametrize(("module", "way"), [("market", "up"), ("market", "down"), ("life", None), ("bscr", None)])
def test_aggregation(regime, module, way):
    risks = STATUTORY[f"correlation_{module}"].keys
    for charges in draws(len(risks)):
        rows = [list(row) for row in zip(risks, charges, strict=True)]
        expected = theirs(regime, "aggregate_risk", dict(rows), f"{module}_{way}" if way else module)
        assert call("S2_SCR_AGGREGATE", module, rows, regime, way) == expected
        assert sum(row[1] for row in call("S2_SCR_CONTRIBUTIONS", module, rows, regime, way)) == expected
    with pytest.raises(InputError, match="weather"):
        call("S2_SCR_AGGREGATE", module, [["weather", 1]], regime, way)


def test_requirements(regime):
    for bscr, net, premiums, previous, provisions, expenses in draws(6):
        assert call("S2_LOSS_ABSORPTION", bscr, net, premiums) == theirs(regime, "lac_tp", bscr, net, premiums, sign=-1)
        expected = theirs(
            regime, "operational_risk", bscr / 5, premiums, 0, 0, previous, 0, 0, 10 * provisions, 0, 0, expenses
        )
        assert call("S2_OPERATIONAL_CHARGE", bscr / 5, 10 * provisions, premiums, previous, expenses) == expected
    for scr, *bases in draws(6, 1e9):
        named = dict(
            zip(("guaranteed", "discretionary", "unit_linked", "other", "capital_at_risk"), bases, strict=True)
        )
        linear = peer.mcr_life(named, context=CONTEXTS[regime]).value
        assert call("S2_MCR", scr / 20, *bases) == theirs(regime, "mcr_combined", linear, scr / 20, 4e6)
    for scrs in draws(30):
        rates = np.linspace(-0.005, scrs[0] / 2e4, 30).tolist()
        curve = [list(row) for row in enumerate(rates, 1)]
        assert call("S2_RISK_MARGIN", column(scrs), curve, regime) == theirs(regime, "risk_margin", scrs, rates, True)
