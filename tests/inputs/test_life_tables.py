import re

import numpy as np
import pytest

from bestimate import InputError
from bestimate.excel import call
from tests.cases import results, write_case

AGES, YEARS = range(60, 64), range(2018, 2026)


def rate(age, year):
    return 1.0 if age == 63 else 0.1 * (age - 59) - 0.005 * (year - 2018)


def lx(age, generation):
    return 1000 * np.prod([1 - rate(attained, generation + attained) for attained in range(60, age)])


BORN = range(1958, 1963)
LAYOUTS = {
    "long qx by year": [
        ["Age", "Année civile", "qx"],
        *([age, year, rate(age, year)] for age in AGES for year in YEARS),
    ],
    "long lx by generation": [
        ["generation", "age", "l_x"],
        *([born, age, lx(age, born)] for born in BORN for age in AGES),
    ],
    "qx by year": [["calendar year", *YEARS], *([age, *(rate(age, year) for year in YEARS)] for age in AGES)],
    "lx by generation": [
        [None, "Année de naissance"],
        ["x", *BORN],
        *([age, *(lx(age, born) for born in BORN)] for age in range(60, 65)),
    ],
    "generations down": [["birth year", *AGES], *([born, *(rate(age, born + age) for age in AGES)] for born in BORN)],
    "qx": [["age", "qx"], *([age, rate(age, 1960 + age)] for age in AGES)],
    "per mille": [["age", "qx (‰)"], *([age, 1000 * rate(age, 1960 + age)] for age in AGES)],
    "bare lx from 1": [[age, lx(age, 1960) / 1000] for age in range(60, 65)],
    "bare qx": [[age, rate(age, 1960 + age)] for age in reversed(AGES)],
}
LAYOUTS["long lx by generation"] += [[born, 64, 0] for born in BORN]
SURVIVAL = [0.91, 0.91 * 0.815, 0.91 * 0.815 * 0.72, 0]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_survival(layout):
    assert np.ravel(call("S2_SURVIVAL", LAYOUTS[layout], 60, [[1, 2, 3, 4]], 1960)) == pytest.approx(SURVIVAL)


def test_xtbml_by_age_and_by_generation_with_its_axes_either_way(tmp_path):
    def values(pairs):
        return "<Axis>" + "".join(f'<Y t="{key}">{value}</Y>' for key, value in pairs) + "</Axis>"

    bodies = [
        values(LAYOUTS["bare qx"]),
        "".join(
            f'<Axis t="{age}">{values((born, lx(age, born) / 1000) for born in BORN)}</Axis>' for age in range(60, 65)
        ),
        "".join(f'<Axis t="{born}">{values((age, rate(age, born + age)) for age in AGES)}</Axis>' for born in BORN),
    ]
    for body in bodies:
        (tmp_path / "t.xml").write_text(
            f"<XTbML><TableName>Generation table</TableName><Table><Values>{body}</Values></Table></XTbML>"
        )
        assert np.ravel(call("S2_SURVIVAL", str(tmp_path / "t.xml"), 60, [[1, 2, 3, 4]], 1960)) == pytest.approx(
            SURVIVAL
        )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["age", *YEARS], *LAYOUTS["qx by year"][1:]], "could be of birth or of the calendar"),
        ([["age", "lx"], [60, 100], [61, 90], [62, None]], "90% alive"),
        ([["age", "px"], [60, 0.9], [61, 0.8]], "would be read as"),
        ([["age", "Survie"], [60, 0.9], [61, 0.8]], "neither lx nor qx"),
        ([[60, 0.9], [61, 0.8]], "not death rates"),
        ([["age", "qx"], [60, 12.5], [61, 1]], "at age 60 is above 1"),
        ([["age", "lx"], [60, 100], [62, 10], [63, 0]], "follows 60; every age is needed"),
        ([["age", "lx"], [60, 100], [61, None], [62, 10], [63, 0]], "blank at age 61"),
        (
            [["age", "lx"], [60, 100], [61, 90], [62, 800], [63, 70], [64, 0]],
            '"800" at age 62 makes the survivors increase',
        ),
        ([["age", "qx"], [60, 0.01], [61, 0.01]], "ends the table at age 61 with 98% alive"),
    ],
)
def test_refusals(rows, message):
    with pytest.raises(InputError, match=message):
        call("S2_SURVIVAL", rows, 60, 1, 1960)


@pytest.mark.parametrize("name", ["TGH05", "TGF05"])
def test_the_old_binary_workbook_loads_as_it_is(data, name):
    assert call("S2_LIFE_TABLE", f"{data / 'user-files' / 'TGF05-TGH05.xls'}#{name}") == call("S2_LIFE_TABLE", name)


def test_the_legal_annex_is_refused_at_the_ages_of_its_typos(data):
    file = data / "user-files" / "legifrance_TD_TV_8890_with_typos.md"
    with pytest.raises(InputError, match='"59 511" at age 52 makes the survivors increase') as refused:
        call("S2_LIFE_TABLE", f"{file}#TD 88-90")
    statutory = dict(call("S2_LIFE_TABLE", "TD88-90")[1:])
    assert all(
        statutory[int(age)] != int(lx.replace(" ", ""))
        for lx, age in re.findall(r'"([\d ]+)" at age (\d+)', str(refused.value))
    )


def test_a_case_names_its_own_tables(tmp_path, cli):
    tables = [
        ["name", "base", "multiplier", "makeham_a", "makeham_b", "makeham_c"],
        ["half", "mine", 0.5],
        ["sult", None, None, 0.00022, 2.7e-6, 1.124],
    ]
    policies = [
        ["id", "sex", "age", "amount", "table", "timing"],
        ["a", "M", 62, 1000, "half"],
        ["b", "F", 65, 1, None, "advance"],
    ]
    settings = {"curve_method": "spot", "va_bp": 0, "female_table": "sult"}
    case = write_case(
        tmp_path / "case", settings, curve=[[1, 0.05]], annuities=policies, life_tables=tables, mine=LAYOUTS["qx"]
    )
    assert cli("run", case)[0] == 0
    assert results(tmp_path / "case-results")["annuities"]["by_group"] == pytest.approx(
        {"M": 860 / 1.05, "F": 13.5498}, abs=1e-4
    )


def test_a_formula_follows_a_table_file_that_changes(tmp_path):
    policy, file = [["id", "sex", "age", "amount"], [1, "M", 60, 1]], tmp_path / "table.csv"
    for dying in (0.8, 0.9):
        file.write_text(f"age,qx\n60,{dying}\n61,1\n")
        assert call("S2_ANNUITY_BE", policy, 0, "2025-12-31", [["male_table", str(file)]]) == pytest.approx(1 - dying)


SELECT_RATES = [[age, 0.5 * rate(age, 2020), 0.8 * rate(age, 2020), rate(age, 2020)] for age in AGES]
SELECT_HEADINGS = [
    ("x", "q[x]", "q[x]+1", "qx+2"),
    ("Age", "q_[x]", "q_[x-1]+1", "qx"),
    ("x", "l[x]", "l[x]+1", "l(x+2)"),
    ("x", "qx", "qx+1", "qx+2"),
    ("age", "qx select", "qx 1", "qx"),
    ("age", "Duration 0", "Duration 1", "qx"),
    ("age", "qx", "Year 2", "Ultimate"),
    ("Age x", "Duration 0", "Duration 1", "Durations 2+"),
    ("âge", "durée 1", "durée 2", "ultime"),
    ("Row/Column", 1, 2, 3),
    ("age", 0, 1, "2+"),
]
SELECT_LAYOUTS = [
    *([headings, *SELECT_RATES] for headings in SELECT_HEADINGS),
    *(list(zip(headings, *SELECT_RATES, strict=True)) for headings in SELECT_HEADINGS),
    SELECT_RATES,
    [["x", "q[x]"], *(row[:2] for row in SELECT_RATES)],
    [["age", "duration", "qx"], *([row[0], year, row[1 + year]] for row in SELECT_RATES for year in range(3))],
    [["issue age", "policy year", "qx"], *([row[0], year, row[year]] for row in SELECT_RATES for year in (1, 2, 3))],
]


TEXTBOOK, ATTAINED = ([0, 11, 25], [1, 12])
RATES_AS_SURVIVORS = [2, 13]


@pytest.mark.parametrize("at", TEXTBOOK + ATTAINED)
def test_a_select_table_is_read_where_its_headings_say_which_age_it_is_by(at):
    second_year = 0.8 * rate(60 if at in TEXTBOOK else 61, 2020)
    expected = (1 - 0.5 * rate(60, 2020)) * (1 - second_year)
    assert call("S2_SURVIVAL", SELECT_LAYOUTS[at], 60, 2, 1960) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize("at", sorted(set(range(len(SELECT_LAYOUTS))) - {*TEXTBOOK, *ATTAINED}))
def test_any_other_select_table_is_refused_by_a_formula(at):
    with pytest.raises(InputError, match="survivors increase" if at in RATES_AS_SURVIVORS else "select table"):
        call("S2_SURVIVAL", SELECT_LAYOUTS[at], 60, 1, 1960)


def test_the_ultimate_part_of_a_select_table_is_a_table_by_age():
    rows = [["Select and ultimate: the ultimate rates", None], *LAYOUTS["qx"]]
    assert np.ravel(call("S2_SURVIVAL", rows, 60, [[1, 2, 3, 4]])) == pytest.approx(SURVIVAL)
