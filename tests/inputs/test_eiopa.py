import shutil
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from bestimate import InputError
from bestimate.excel import call
from bestimate.inputs.eiopa import open_release
from tests.cases import SWAPS, results, write_case

RELEASES = {
    "December 2015.zip": ("2015-12-31", 53),
    "EIOPA_RFR_20201231_Term_Structures.xlsx": ("2020-12-31", 53),
    "EIOPA_RFR_20230531_Qb_SW.xlsx": ("2023-05-31", 53),
    "EIOPA_RFR_20251231.zip": ("2025-12-31", 41),
    "EIOPA_RFR_20260630_Term_Structures.xlsx": ("2026-06-30", 41),
}


@pytest.mark.parametrize("name", RELEASES)
def test_every_curve_is_read_and_rebuilt_from_qb_and_from_its_recovered_quotes(data, name):
    file = str(data / "eiopa" / name)
    found = open_release(data / "eiopa" / name)
    for with_va in (False, True):
        assert (str(found.date), len(found.curves(with_va))) == RELEASES[name]
        for code, published in found.curves(with_va).items():
            exact = call("S2_EIOPA_CURVE", file, code, with_va, None, published.spots.maturities[:, None])
            np.testing.assert_allclose(
                exact, call("S2_EIOPA_CURVE", file, published.country, with_va), atol=0.051e-4, rtol=0
            )
            terms = dict(call("S2_EIOPA_PARAMETERS", file, code, with_va))
            terms = [terms[key] for key in ("ufr", "instrument", "cra_bp", "va_bp", "coupons", "convergence_point")]
            rebuilt = call("S2_SMITH_WILSON", call("S2_EIOPA_QUOTES", file, code), *terms)
            assert call("S2_EIOPA_GAP", file, rebuilt, code, with_va) <= 0.051, code


@pytest.mark.parametrize(
    "name", ["December 2015.zip", "EIOPA_RFR_20201231_Term_Structures.xlsx", "EIOPA_RFR_20251231.zip"]
)
def test_spots_and_quotes_equal_a_separate_extract(data, name):
    file, day = str(data / "eiopa" / name), int(RELEASES[name][0].replace("-", ""))
    for row in pd.read_csv(data / "eiopa" / "year_end_curves.csv").query(f"date == {day}").itertuples(index=False):
        assert [spot for _, spot in call("S2_EIOPA_CURVE", file, row.curve, row.variant == "with_VA")] == pytest.approx(
            row[11:], abs=1e-12
        )
    for country, rows in pd.read_csv(data / "eiopa" / "year_end_quotes.csv").query(f"date == {day}").groupby("curve"):
        np.testing.assert_allclose(
            call("S2_EIOPA_QUOTES", file, country), rows[["tenor", "rate_before_cra"]], atol=1e-7
        )


def test_recomputed_shocks_equal_eiopas_sheets_in_a_month_when_those_were_right(data):
    path = data / "eiopa" / "EIOPA_RFR_20201231_Term_Structures.xlsx"
    for sheet in ("NO_VA_shock_UP", "WITH_VA_shock_DOWN"):
        stored = pd.read_excel(path, f"Spot_{sheet}", header=None, engine="calamine").iloc[10:160, 1:3].to_numpy(float)
        ours = call("S2_EIOPA_CURVE", str(path), "EUR", "WITH" in sheet, sheet.split("_")[-1])
        np.testing.assert_allclose(ours, stored, atol=1.01e-5, rtol=0)  # a tie may round either way


def eiopa_like(path, top, left, va="n/a", alpha="Alpha"):
    """A made-up release, with its table somewhere else on the sheet."""
    book = openpyxl.Workbook()
    sheet = book.create_sheet("rfr_SPOT_no_va")
    rows = [["Menu", "Euro", "United Kingdom"], [None, "EU_31_01_2024_SWP_LLP_20", "GB_31_01_2024_SWP_LLP_50"]]
    rows += [
        [name, value, value]
        for name, value in zip(
            ("UFR", "Coupon freq", "LLP", "Convergence", alpha, "CRA", "VA"),
            (3.3, 1, 20, 40, 0.1, 10, va),
            strict=True,
        )
    ]
    for down, row in enumerate([*rows, [1, 0.03, 0.04], [2, 0.031, 0.041]], top):
        for across, cell in enumerate(row, left):
            sheet.cell(down, across, cell)
    book.save(path)
    return str(path)


def test_things_are_found_by_label_wherever_they_stand(tmp_path):
    file = eiopa_like(tmp_path / "any name.XLSX", 5, 4, va="-3")
    assert call("S2_EIOPA_CURVE", file, "gbp") == [[1, 0.04], [2, 0.041]]
    terms = dict(call("S2_EIOPA_PARAMETERS", file))
    assert (terms["date"], terms["ufr"], terms["va_bp"]) == ("2024-01-31", 0.033, -3)
    with pytest.raises(
        InputError, match=r'no curve for "XYZ"\. Its currencies are EUR, GBP; its countries are EUR, UK'
    ):
        call("S2_EIOPA_CURVE", file, "XYZ")
    with pytest.raises(InputError, match="needs EIOPA's Qb_SW workbook"):
        call("S2_EIOPA_QUOTES", file)


def test_alpha_is_found_under_its_label_of_december_2014_to_october_2015(tmp_path):
    file = eiopa_like(tmp_path / "old.xlsx", 1, 2, alpha="alpha_fit")
    assert dict(call("S2_EIOPA_PARAMETERS", file))["alpha"] == 0.1


def test_other_files_are_refused_by_cause(tmp_path):
    openpyxl.Workbook().save(tmp_path / "mine.xlsx")
    with zipfile.ZipFile(tmp_path / "other.zip", "w") as archive:
        archive.writestr("notes.txt", "text" * 1000)
    (tmp_path / "cut.zip").write_bytes((tmp_path / "other.zip").read_bytes()[:900])
    causes = {
        "mine.xlsx": "not one of EIOPA's",
        "other.zip": "no Term_Structures",
        "cut.zip": "damaged",
        "none.zip": "not a file",
    }
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            call("S2_EIOPA_CURVE", str(tmp_path / name))


def test_workbooks_of_different_months_are_not_mixed(data, tmp_path):
    shutil.copy(data / "eiopa" / "EIOPA_RFR_20201231_Term_Structures.xlsx", tmp_path / "Term_Structures.xlsx")
    shutil.copy(data / "eiopa" / "EIOPA_RFR_20230531_Qb_SW.xlsx", tmp_path / "Qb_SW.xlsx")
    with pytest.raises(InputError, match="same month"):
        call("S2_EIOPA_QUOTES", str(tmp_path / "Term_Structures.xlsx"))


def test_a_case_on_the_published_curve_equals_one_on_the_quotes_and_a_wrong_quote_is_told(release, tmp_path, cli):
    def run(name, settings, **tables):
        assert cli("run", write_case(tmp_path / name, settings, **tables))[0] == 0
        return results(tmp_path / f"{name}-results")

    rebuilt = run("own", {"eiopa_file": release})
    published = run("published", {"eiopa_file": release, "curve_method": "eiopa"}, curve=None)
    assert rebuilt["checks"]["passed"]
    assert rebuilt["best_estimate"] == pytest.approx(published["best_estimate"], rel=1e-12)
    assert rebuilt["scr"]["market"] == pytest.approx(published["scr"]["market"], rel=1e-4)
    wrong = run("wrong", {"eiopa_file": release}, curve=[*SWAPS[:-1], [20, 0.03243]])["checks"]
    assert (wrong["passed"], wrong["eiopa_gap_bp"] > 1) == (False, True)
    assert not run("stale", {"eiopa_file": release, "valuation_date": "2026-01-31"}, curve=None)["checks"]["passed"]


def test_the_curve_command_takes_eiopas_file_itself(release, tmp_path, cli):
    assert cli("curve", release, "--set", "currency=SEK", "--out", tmp_path)[0] == 0
    assert results(tmp_path)["curve"]["with_va"] == [
        spot for _, spot in call("S2_EIOPA_CURVE", str(release), "SE", True)
    ]
