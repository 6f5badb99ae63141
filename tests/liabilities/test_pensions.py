import numpy as np
import pytest

from bestimate import InputError
from bestimate.excel import call
from bestimate.folders import shipped
from tests.cases import results
from workbooks.scripts import synthetic_pensions
from workbooks.scripts.synthetic_pensions import PLAN, TURNOVER

HEADER = ["id", "sex", "age", "status", "salary", "service", "pension"]


def value(member, **changes):
    return call(
        "S2_PENSION_BE",
        [HEADER, ["x", "M", *member]],
        0.02,
        "2020-12-31",
        list((PLAN | changes).items()),
        list(TURNOVER.items()),
    )


def from_65(age):
    """1 a year, indexed at the discount rate: each payment is worth its probability."""
    return np.sum(call("S2_SURVIVAL", "TGH05", age, np.arange(65 - age, 90.0)[:, None], 2020 - age)) / 1.02 ** (
        65 - age
    )


def test_an_active_member_worked_by_hand():
    salary, ceiling = 150_000 * 1.035**7 * 1.02**15, 132_115 * 1.0228**22
    stays = 0.967**2 * 0.987**5 * 0.995**5 * 0.998**5
    full = (0.15 * ceiling + 0.5 * (salary - ceiling)) * stays * from_65(43)
    assert value([43, "active", 150_000, 10]) == pytest.approx(32 / 40 * full)
    assert value([43, "active", 150_000, 10], pension_method="unit-credit") == pytest.approx(10 / 40 * full)
    assert value([43, "active", 150_000, 25]) == pytest.approx(full)


def test_deferred_and_retired_members_do_not_leave():
    assert value([43, "deferred", None, None, 1000]) == pytest.approx(1000 * from_65(43))
    assert value([61, "retraité", None, None, 1000]) == pytest.approx(
        1000 * (1 + call("S2_LIFE_EXPECTANCY", "TGH05", 61, 1959))
    )


@pytest.mark.parametrize(
    ("member", "changes", "message"),
    [
        ([43, "active", None, 10], {}, "row 2, salary: the cell is blank"),
        ([30, "active", 1, 25], {}, "too long for the member's age"),
        ([43, "active", 1, 10], {"retirement_age": None}, "needs retirement_age"),
    ],
)
def test_refusals(member, changes, message):
    with pytest.raises(InputError, match=message):
        value(member, **changes)


def test_the_synthetic_plan_has_the_published_means():
    members = {name: np.array(column) for name, column in synthetic_pensions.members().items()}
    assert members["id"].size == 533
    assert (members["salary"].mean() / 12, members["service"].mean()) == (
        pytest.approx(6788.53, abs=0.1),
        pytest.approx(22.7, abs=0.1),
    )


def test_pensions_join_the_valuation_the_shocks_and_the_impact_study(tmp_path, cli):
    case = shipped("workbooks") / "annuities.xlsx"
    assert cli("run", case, "--out", tmp_path)[0] == 0
    found = results(tmp_path)
    estimate = found["best_estimate"]
    assert estimate["total"] == pytest.approx(estimate["annuities"] + estimate["pensions"])
    assert found["pensions"]["unit_credit"] < found["pensions"]["whole_benefit"] == estimate["pensions"]
    assert cli("run", case, "--out", tmp_path, "--set", "mortality_multiplier=0.8")[0] == 0
    assert results(tmp_path)["best_estimate"]["total"] - estimate["total"] == pytest.approx(
        found["scr"]["life"]["longevity"]
    )
    assert cli("impact", case, "--out", tmp_path)[0] == 0
    assert results(tmp_path)["impact"]["curves"][0]["best_estimate"] == estimate["total"]
