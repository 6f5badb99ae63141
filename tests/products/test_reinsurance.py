"""Treaties."""

import pytest

from bestimate import InputError
from tests.inputs.text_cases import warned
from tests.products.cases import OTHER_ANNUITIES, PROTECTION, SAVINGS, STILL, YEARLY_ANNUITIES, assets, each, valued

NO_DEFAULT = {"rule.expected_reinsurance_loss": 0}
TREATY = {"reinsurer": "Re", "rating": "A"}
MEMBERS = [{"id": "M", "sex": "M", "age": 70, "status": "retired", "pension": 1500}]
BOOKS = {
    "annuities": YEARLY_ANNUITIES + OTHER_ANNUITIES,
    "protection": each(PROTECTION, expense=0, commission=0),
}


def halved(rows):
    return [row | {"count": row.get("count", 1) / 2} for row in rows]


@pytest.mark.parametrize("book", BOOKS)
def test_a_half_share_is_a_book_half_the_size_but_for_default(tmp_path, book):
    held = assets(200_000)
    treaties = [TREATY | {"book": book, "ceded_share": 0.5}]
    ceded = valued(tmp_path, NO_DEFAULT, treaties=treaties, assets=held, **{book: BOOKS[book]}).results
    half = valued(tmp_path, assets=held, **{book: halved(BOOKS[book])}).results
    assert ceded["recoverables"] == pytest.approx(half["best_estimate"]["total"], rel=1e-12)
    assert ceded["best_estimate"]["total"] == pytest.approx(2 * half["best_estimate"]["total"], rel=1e-12)
    for module in ("life", "market"):
        assert ceded["scr"][module] == pytest.approx(half["scr"][module], rel=1e-9, abs=1e-7)
    assert half["scr"]["default"] == 0
    assert (ceded["scr"]["default"] > 0) == (book == "annuities")  # on the protection it is the reinsurer who is owed


def test_expected_default_and_the_default_charge_by_hand(tmp_path):
    """A single A-rated name, with PD 0.05%: the variance of Article 201 is PD x (1 - PD) x LGD^2."""
    tables = {"annuities": YEARLY_ANNUITIES, "assets": assets(200_000), "curve": "maturity,rate\n1,0.03\n150,0.03"}
    gross = valued(tmp_path, **tables).results
    net = valued(
        tmp_path, treaties=[TREATY | {"book": "annuities", "ceded_share": 0.4, "collateral": 5000}], **tables
    ).results
    ceded = 0.4 * gross["best_estimate"]["total"]
    recoverable = ceded * (1 - 0.5 * 0.0005 / 0.9995 * gross["annuities"]["duration"] / 1.03)
    assert net["recoverables"] == pytest.approx(recoverable, rel=1e-12)
    mitigation = gross["scr"]["life"]["total"] - net["scr"]["life"]["total"]
    loss = 0.5 * (recoverable + 0.5 * mitigation) - 0.5 * 5000
    assert net["scr"]["default"] == pytest.approx(3 * (0.0005 * 0.9995) ** 0.5 * loss, rel=1e-9)
    assert net["assets"] == pytest.approx(gross["assets"] + recoverable)
    assert net["scr"]["operational"] == pytest.approx(gross["scr"]["operational"], rel=1e-12)


def test_a_surplus_treaty_keeps_the_retention_of_each_policy(tmp_path):
    rows = [
        BOOKS["protection"][0] | {"id": size, "sum_assured": size, "premium": size / 500} for size in (50_000, 400_000)
    ]
    kept = [rows[0], rows[1] | {"sum_assured": 100_000, "premium": 200}]
    net = valued(
        tmp_path, NO_DEFAULT, protection=rows, treaties=[TREATY | {"book": "protection", "retention": 100_000}]
    ).results
    retained = valued(tmp_path, protection=kept).results
    assert net["best_estimate"]["total"] - net["recoverables"] == pytest.approx(
        retained["best_estimate"]["total"], rel=1e-11
    )
    assert net["scr"]["life"] == pytest.approx(retained["scr"]["life"], rel=1e-9, abs=1e-7)


def test_a_surplus_treaty_cedes_a_pure_endowment_whose_term_is_past_the_contract_boundary(tmp_path):
    row = BOOKS["protection"][2] | {"surrender_value": 6000, "contract_boundary": 5}
    treaty = TREATY | {"book": "protection", "retention": row["sum_assured"] / 4}
    found = valued(tmp_path, NO_DEFAULT, protection=[row], treaties=[treaty]).results
    assert found["recoverables"] == pytest.approx(0.75 * found["best_estimate"]["total"], rel=1e-12)


def test_ceded_flows_that_nearly_cancel_are_warned_of(tmp_path):
    flows = "time,amount\n1,-1000\n30,2500"
    treaties = [TREATY | {"book": "cash_flows", "ceded_share": 0.5}]
    results = valued(tmp_path, cash_flows=flows, treaties=treaties, curve="maturity,rate\n1,0.03\n150,0.03").results
    assert results["treaties"][0]["duration"] > 30
    assert warned(results, "treaties", "nearly cancel") == 1


def test_commission_comes_back_on_the_ceded_premiums(tmp_path):
    def recoverable(commission):
        treaties = [TREATY | {"book": "protection", "ceded_share": 0.5, "commission": commission}]
        return valued(tmp_path, NO_DEFAULT, protection=PROTECTION, treaties=treaties).results

    premiums = recoverable(0)["protection"]["present_values"]["premiums"]
    assert recoverable(0.2)["recoverables"] - recoverable(0)["recoverables"] == pytest.approx(0.1 * premiums, rel=1e-11)


def test_the_templates_show_the_recoverable(tmp_path):
    treaties = [TREATY | {"book": "pensions", "ceded_share": 0.3}]
    result = valued(tmp_path, members=MEMBERS, treaties=treaties, assets=assets(40_000))
    recoverable = result.results["recoverables"]
    assert recoverable == pytest.approx(0.3 * result.results["best_estimate"]["total"], rel=5e-3)
    assert result.tables["S.02.01"].set_index("Row").loc["R0270", "Solvency II value, C0010"] == recoverable
    assert result.tables["S.12.01"].set_index("Row").loc["R0080", "Total, C0150"] == recoverable


def test_annuities_in_a_fund_are_not_ceded_and_the_run_says_so(tmp_path):
    rows = [YEARLY_ANNUITIES[0] | {"fund": "euro", "technical_rate": 0.01}, YEARLY_ANNUITIES[1]]
    treaties = [TREATY | {"book": "annuities", "ceded_share": 0.3}]
    results = valued(tmp_path, STILL, annuities=rows, treaties=treaties, assets=assets(40_000, fund="euro")).results
    assert warned(results, "treaties", "in a fund are not ceded") == 1


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"book": "pension", "ceded_share": 0.5}, "row 2, book.*those that can be reinsured are annuities"),
        ({"book": "savings", "ceded_share": 0.5}, "row 2, book.*not covered"),
        ({"book": "annuities", "ceded_share": 50}, "row 2, ceded_share"),
        ({"book": "annuities", "ceded_share": ""}, "row 2, ceded_share.*it or retention"),
        ({"book": "annuities", "ceded_share": 0.5, "retention": 100}, "row 2, retention"),
        ({"book": "annuities", "ceded_share": 0.5, "rating": "good"}, "row 2, rating"),
    ],
)
def test_a_bad_treaty_is_refused_by_row_and_column(tmp_path, row, message):
    with pytest.raises(InputError, match=message):
        valued(
            tmp_path,
            STILL,
            annuities=YEARLY_ANNUITIES,
            savings=SAVINGS,
            assets=assets(90_000, fund="euro"),
            treaties=[TREATY | row],
        )
