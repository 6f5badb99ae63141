"""Select tables and improvement scales, in a case."""

import pytest

from bestimate import InputError
from tests.inputs.text_cases import run, warned

NO_INTEREST = "maturity,rate\n1,0\n150,0"
ULTIMATE = {60: 0.1, 61: 0.2, 62: 0.3, 63: 0.4, 64: 1}
SELECT = {60: (0.05, 0.15), 61: (0.11, 0.22), 62: (0.17, 0.33)}
BY_AGE = "age,qx\n" + "\n".join(f"{age},{rate}" for age, rate in ULTIMATE.items())


def xtbml(content, *tables):
    """Synthetic. A table is by age, and its entry is a rate or the rates by duration from 1."""

    def axis(rates):
        return "<Axis>" + "".join(f'<Y t="{at}">{rate}</Y>' for at, rate in rates) + "</Axis>"

    def values(table):
        if isinstance(next(iter(table.values())), tuple):
            return "".join(f'<Axis t="{age}">{axis(enumerate(rates, 1))}</Axis>' for age, rates in table.items())
        return axis(table.items())

    body = "".join(f"<Table><Values>{values(table)}</Values></Table>" for table in tables)
    return f"<XTbML><ContentClassification><ContentType>{content}</ContentType></ContentClassification>{body}</XTbML>"


def two_payments(folder, table, seniority="", files=None, **tables):
    annuities = f"id,sex,age,amount,term,table,seniority\nA,M,61,1,2,{table},{seniority}"
    given = {"decimal_mark": "point"}
    return run(folder, given, files, annuities=annuities, curve=NO_INTEREST, **tables)


def value(*arguments, **tables):
    return two_payments(*arguments, **tables)["best_estimate"]["total"]


SELECT_FILES = {
    "select.xml": xtbml("Insured Lives Mortality", SELECT, ULTIMATE),
    "textbook.csv": "x,q[x],q[x]+1,qx+2\n60,0.05,0.15,0.3\n61,0.11,0.22,0.4\n62,0.17,0.33,1",
}


@pytest.mark.parametrize("file", SELECT_FILES)
@pytest.mark.parametrize(("seniority", "expected"), [(0, 0.89 + 0.89 * 0.78), (1, 0.85 + 0.85 * 0.7)])
def test_rates_follow_the_years_since_selection(tmp_path, file, seniority, expected):
    assert value(tmp_path, file, seniority, SELECT_FILES) == pytest.approx(expected, rel=1e-13)


def test_without_a_seniority_the_ultimate_rates_hold_and_the_run_says_so(tmp_path):
    results = two_payments(tmp_path, "select.xml", "", SELECT_FILES)
    assert results["best_estimate"]["total"] == pytest.approx(0.8 + 0.8 * 0.7)
    assert warned(results, "ultimate rates") == 1


def test_the_longevity_shock_scales_the_select_rates_too(tmp_path):
    shocked = (1 - 0.8 * 0.11) * (2 - 0.8 * 0.22)
    charge = two_payments(tmp_path, "select.xml", 0, SELECT_FILES)["scr"]["life"]["longevity"]
    assert charge == pytest.approx(shocked - 0.89 * 1.78, rel=1e-12)


def test_a_gap_among_the_select_rates_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"row 3, q\[x\]: the cell is blank"):
        value(tmp_path, "gap.csv", 0, {"gap.csv": SELECT_FILES["textbook.csv"].replace("0.11", "")})


def test_an_xtbml_file_that_is_no_life_table_is_refused(tmp_path):
    with pytest.raises(InputError, match=r'not a life table.*"Termination Voluntary"'):
        value(tmp_path, "lapses.xml", "", {"lapses.xml": xtbml("Termination Voluntary", ULTIMATE)})


SCALES = {
    "by_age.csv": "age,rate\n61,0.01\n62,0.03",
    "by_year.csv": "age,2024,2025,2026\n61,0.01,0.02,0.09\n62,0.03,0.04,0.05",
    "scale.xml": xtbml("Projection Scale", {61: 0.01, 62: 0.03}),
}


@pytest.mark.parametrize(
    ("improvement", "at_61", "at_62"),
    [
        ("2%", 0.98**2, 0.98**3),
        ("by_age.csv", 0.99**2, 0.97**3),
        ("scale.xml", 0.99**2, 0.97**3),
        ("by_year.csv", 0.99 * 0.98, 0.97 * 0.96 * 0.95),
    ],
)
def test_improvement_runs_from_the_base_year_to_the_year_of_each_birthday(tmp_path, improvement, at_61, at_62):
    """He is 61 at the end of 2025."""
    library = f"name,base,improvement,base_year\nprojected,base.csv,{improvement},2023"
    found = value(tmp_path, "projected", "", SCALES | {"base.csv": BY_AGE}, life_tables=library)
    assert found == pytest.approx((1 - 0.2 * at_61) * (2 - 0.3 * at_62), rel=1e-13)


def test_an_improvement_needs_its_base_year(tmp_path):
    with pytest.raises(InputError, match="row 2, base_year"):
        value(
            tmp_path, "projected", "", {"base.csv": BY_AGE}, life_tables="name,base,improvement\nprojected,base.csv,1%"
        )
