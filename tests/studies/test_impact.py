import shutil

import pandas as pd
import pytest

from tests.cases import results, write_case


def test_the_papers_eight_figures(data, tmp_path, cli):
    quotes = pd.read_csv(data / "eiopa" / "year_end_quotes.csv").query("date == 20201231 and curve == 'Euro'")
    rates = dict(zip(quotes.tenor, quotes.rate_before_cra, strict=True)) | {
        25: 0.000014,
        30: -0.0002,
        40: -0.000851,
        50: -0.001329,
    }
    weights = {20: 0.33, 25: 0.12, 30: 0.48, 40: 0.04, 50: 0.03}
    curve = [[tenor, rate, weights.get(tenor)] for tenor, rate in rates.items()]
    case = write_case(
        tmp_path / "case", {"valuation_date": "2020-12-31", "ufr": None, "va_bp": 0}, curve=curve, annuities=None
    )
    shutil.copy(data / "reference" / "pension_2020_cash_flows.csv", case / "cash_flows.csv")
    assert cli("impact", case, "--out", tmp_path)[0] == 0
    found = {row["curve"]: row for row in results(tmp_path)["impact"]["curves"]}
    shocks = found["llp_20"]["shocks"]
    assert [shocks[regime][way] for regime in ("2016", "opinion-2020") for way in ("up", "down")] == pytest.approx(
        [-0.267, 0.099, -0.211, 0.262], abs=0.002
    )
    assert [found[key]["change"] for key in ("llp_30", "llp_50")] == pytest.approx([0.257, 0.585], abs=0.004)
    assert [found[key]["change"] for key in ("opinion", "opinion_transition")] == pytest.approx(
        [0.091, 0.031], abs=0.007
    )
    assert found["opinion_transition"]["parameters"]["fsp_alpha"] == pytest.approx(0.16, abs=0.002)


def test_decades_add_up_missing_tenors_are_said_and_smoothing_uses_the_mean_curve(tmp_path, cli):
    history = [["date", "y1"], ["2025-10-31", 0.01], ["2025-11-30", 0.02], ["2025-12-31", 0.06]]
    case = write_case(
        tmp_path / "case", annuities=None, cash_flows=[["year", "flux"], [10, 100], [35, 0]], curve_history=history
    )
    assert cli("impact", case)[0] == 0
    found = results(tmp_path / "case-impact")
    assert all(row["by_decade"][0] == pytest.approx(row["best_estimate"]) for row in found["impact"]["curves"])
    assert [row["best_estimate"] for row in found["impact"]["smoothing"]] == pytest.approx(
        [100 / 1.06**10, 100 / 1.03**10]
    )
    assert any("no quote at 30 years" in note for note in found["notes"])
