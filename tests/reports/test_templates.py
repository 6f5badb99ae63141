"""The quantitative templates: their codes, their identities, and their cells against values worked out apart."""

import csv
import re
from functools import cache
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import openpyxl
import pytest

from bestimate import api
from bestimate.analyses.templates.filling import check_identities
from bestimate.catalogue import TEMPLATES
from bestimate.inputs.case import load_case
from bestimate.studies.valuation import value_case
from tests.capital.draws import Draw
from tests.capital.random_insurers import random_insurer
from tests.capital.random_portfolios import with_a_real_portfolio
from tests.capital.random_products import ADDITIONS, with_more_products
from tests.capital.second_calculation import as_table, stated
from tests.capital.small_cases import FLAT_CURVE, MODEL, RATE, SETTINGS, STILL, bond, line, table
from tests.cases import write_case
from tests.products import cases as products

CODES = ("S.02.01", "S.12.01", "S.13.01", "S.22.01", "S.23.01", "S.25.01", "S.26.01", "S.26.02", "S.26.03", "S.28.01")
AT_THE_STATE = {"counterparty_type": "state"}
ANNUITY = table({"id": "A", "sex": "F", "age": 70, "amount": 100})
SAVER = {"id": "S", "reserve": 1000, "death_rate": 0, "lapse_rate": 0.05, "fee": 0.005, "guaranteed_rate": 0}


def cells_of(valuation):
    return dict(cell for template in valuation.filing.templates for cell in template.cells())


def valued(settings=None, **tables):
    with TemporaryDirectory() as folder:
        tables = {"curve": FLAT_CURVE, "annuities": None} | tables
        return value_case(load_case(write_case(Path(folder), SETTINGS | (settings or {}), **tables)))


def filed(settings=None, **tables):
    """By template, row and column."""
    valuation = valued(settings, **tables)
    assert [check.title for check in valuation.filing.checks if not check.passed] == []
    return cells_of(valuation)


def across(cells, code, row, *columns):
    return pytest.approx([cells[code, row, column] for column in columns])


def down(cells, code, column, *rows):
    return pytest.approx([cells[code, row, column] for row in rows])


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """The example's results, its folder, and the rows of its sheets."""
    folder = tmp_path_factory.mktemp("example")
    result = api.run_case(TEMPLATES["case"].path, scenarios=64, sensitivities=False)
    result.save(folder)
    book = openpyxl.load_workbook(folder / "report.xlsx")
    return result.results, folder, {code: list(book[code].values) for code in CODES}


def rows_on(sheet):
    return [row[1] for row in sheet if re.fullmatch(r"R\d{4}", str(row[1]))]


def header_of(sheet):
    return next(row for row in sheet if row[1] == "Row")


def read_csv(path):
    with path.open(newline="", encoding="ascii") as file:
        return list(csv.DictReader(file))


# Codes and layout


@pytest.mark.parametrize("code", [code for code in CODES if code not in ("S.02.01", "S.26.02")])
def test_a_template_has_every_row_that_the_dutch_supervisor_lists_and_only_columns_that_it_lists(example, data, code):
    _, folder, sheets = example
    with (data / "reporting" / "row_column_codes_pre_2.8.csv").open(encoding="utf-8") as file:
        listed = {entry["code"] for entry in csv.DictReader(file) if entry["table"].startswith(code)}
    assert rows_on(sheets[code]) == sorted(name for name in listed if name.startswith("R"))
    assert {cell["column"] for cell in read_csv(folder / "templates.csv") if cell["template"] == code} <= listed


def test_the_two_templates_that_the_list_lacks_have_their_rows_in_order(example):
    _, _, sheets = example
    balance_sheet = [*range(30, 430, 10), *range(500, 890, 10), 900, 1000]
    default = [10, *range(100, 210, 10), 300, 310, 320, 330, 400]
    assert rows_on(sheets["S.02.01"]) == [f"R{row:04}" for row in balance_sheet]
    assert rows_on(sheets["S.26.02"]) == [f"R{row:04}" for row in default]


@pytest.mark.parametrize(
    ("code", "titles", "rows"),
    [
        ("S.02.01", ["Solvency II value, C0010"], [30, 80, 100, 140, 150, 220, 270, 360, 410, 500, 670, 680, 710, 720]),
        ("S.02.01", ["Solvency II value, C0010"], [780, 880, 900, 1000]),
        ("S.12.01", ["With profits, C0020", "Unit-linked, C0030", "Other life, C0060", "Total, C0150"], [30, 100, 200]),
        ("S.25.01", ["Net, C0030", "Gross, C0040"], [10, 20, 30, 40, 50, 60, 70, 100]),
        ("S.26.01", ["Net, C0060", "Gross, C0080"], [100, 110, 120, 200, 210, 250, 300, 400, 500, 600, 700, 800]),
        ("S.26.03", ["Net, C0060", "Gross, C0080"], [100, 200, 300, 400, 410, 420, 430, 500, 600, 700, 800, 900]),
    ],
)
def test_a_look_up_by_row_code_finds_a_figure_in_each_column_where_release_1_0_had_one(example, code, titles, rows):
    sheet = example[2][code]
    assert list(header_of(sheet)[: 2 + len(titles)]) == ["Item", "Row", *titles]
    by_code = {row[1]: row[2 : 2 + len(titles)] for row in sheet}
    assert all(isinstance(cell, int | float) for row in rows for cell in by_code[f"R{row:04}"])


def test_the_cells_that_only_release_1_0_had_keep_their_meaning_on_the_sheet_and_are_not_filed(example):
    results, folder, sheets = example
    gross = {row[1]: row[3] for row in sheets["S.25.01"]}
    scr = results["scr"]
    expected = [scr["operational"], -scr["absorbed_by_provisions"], -scr["absorbed_by_tax"], scr["total"]]
    assert [gross[row] for row in ("R0130", "R0140", "R0150", "R0220")] == pytest.approx(expected)
    estimates = next(row for row in sheets["S.12.01"] if row[1] == "R0030")
    assert estimates[3] == pytest.approx(results["best_estimate"]["unit_linked"])
    assert sum(estimates[2:5]) == pytest.approx(results["best_estimate"]["total"])
    places = {(cell["template"], cell["row"], cell["column"]) for cell in read_csv(folder / "templates.csv")}
    assert not places & {("S.25.01", "R0220", "C0040"), ("S.12.01", "R0030", "C0030")}


def test_the_flat_file_has_each_cell_once_as_a_plain_number_that_its_sheet_shows(example):
    results, folder, sheets = example
    flat = read_csv(folder / "templates.csv")
    values = {(cell["template"], cell["row"], cell["column"]): cell["value"] for cell in flat}
    assert list(flat[0]) == ["template", "row", "column", "value"]
    assert len(values) == len(flat)
    assert tuple(dict.fromkeys(code for code, _, _ in values)) == CODES
    assert all(re.fullmatch(r"-?\d+(\.\d+)?", value) for value in values.values())

    shown = {}
    for code, sheet in sheets.items():
        for row in sheet:
            if row[1] == "Row":
                columns = [str(title)[-5:] for title in row]
            elif row[1] in rows_on([row]):
                shown |= {(code, row[1], column): cell for column, cell in zip(columns, row, strict=True)}
    assert [float(value) for value in values.values()] == pytest.approx([shown[place] for place in values], rel=1e-14)
    assert float(values["S.23.01", "R0620", "C0010"]) == results["solvency_ratio"]
    assert float(values["S.23.01", "R0540", "C0010"]) == pytest.approx(results["own_funds"], rel=1e-14)
    assert float(values["S.25.01", "R0220", "C0100"]) == results["scr"]["total"]
    assert float(values["S.28.01", "R0400", "C0070"]) == results["mcr"]


# Identities


def test_every_identity_holds_on_the_example(example):
    gaps = [gap for name, gap in example[0]["checks"].items() if name.startswith("identities_")]
    assert len(gaps) == 10
    assert max(map(abs, gaps)) < 1e-12


def own_funds_drawn(draw, insurer):
    """Settings, and capital items."""
    size = sum(row.market_value or 0 for row in insurer.assets)
    names = ("foreseeable_dividends", "own_shares", "deferred_tax_asset", "share_capital", "share_premium")
    settings = {name: size * draw.sometimes(0.001, 0.02) for name in names}
    if not insurer.settings.transitional_weight:
        settings["transitional_deduction"] = size * draw.sometimes(0.002, 0.15)
    if insurer.savings:
        settings["surplus_funds"] = draw.among(False, True, size * draw.between(0.001, 0.05))
    kinds = (("restricted-1", False), (2, False), (3, False), (2, True), (3, True))
    items = [
        {"id": at, "tier": tier, "value": size * draw.between(0.001, 0.03), "ancillary": is_ancillary}
        for at, (tier, is_ancillary) in enumerate(kinds)
        if draw.chance(0.6)
    ]
    return settings, table(*items) if items else None


KINDS = ("exact", "simulated", "exact portfolio", "simulated portfolio", *ADDITIONS)
SAMPLE = list(product(KINDS, range(6)))


@cache
def random_valuation(kind, seed):
    insurer = random_insurer(seed, simulated=kind.startswith("simulated"))
    if kind.endswith("portfolio"):
        insurer = with_a_real_portfolio(insurer, f"{kind} {seed}")
    if kind in ADDITIONS:
        insurer = with_more_products(insurer, kind, seed)
    draw = Draw(f"own funds {kind} {seed}")
    own_funds, capital_items = own_funds_drawn(draw, insurer)
    settings = {"va_bp": 0, "decimal_mark": "point", "control_variate": False, "sensitivities": False}
    settings |= stated(insurer.settings) | own_funds | {"regime": draw.among("2016", "2027")}
    tables = {name: as_table(rows) for name, rows in vars(insurer).items() if name != "settings"}
    with TemporaryDirectory() as folder:
        return value_case(load_case(write_case(Path(folder), settings, **tables, capital_items=capital_items)))


@pytest.mark.parametrize(("kind", "seed"), SAMPLE)
def test_every_identity_holds_on_a_random_insurer(kind, seed):
    filing = random_valuation(kind, seed).filing
    assert [note for note in filing.notes if "Do not file" in note] == []
    assert all(check.passed for check in filing.checks)


def test_the_random_insurers_use_every_measure_and_kind_of_own_funds():
    used = {place for drawn in SAMPLE for place, value in cells_of(random_valuation(*drawn)).items() if value}
    assert {("S.22.01", 10, column) for column in (30, 50, 70, 90)} <= used
    assert {("S.23.01", 540, column) for column in (20, 30, 40, 50)} <= used
    assert {("S.23.01", row, 10) for row in (70, 160, 400)} <= used
    assert {("S.12.01", row, 150) for row in (80, 120, 130, 270)} <= used


def stands_alone(code, row, column):
    """Nothing adds up to such a cell, and it enters no sum."""
    is_a_single_name = code == "S.26.02" and 110 <= row <= 200
    return code == "S.13.01" or is_a_single_name or (code, row) in {("S.25.01", 400), ("S.25.01", 690)}


def test_an_error_in_any_charge_or_amount_that_enters_a_sum_fails_a_check_and_is_named():
    valuation = random_valuation("simulated treaties", 0)
    cells = cells_of(valuation)
    error = 1e-4 * cells["S.02.01", 500, 10]
    # The sides of a shock that gains are only bounded by its charge of zero.
    sides = {place for place in cells if place[0] in ("S.26.01", "S.26.03") and place[2] not in (60, 80)}
    tried = [place for place, value in cells.items() if value and not stands_alone(*place)]
    tried = [place for place in tried if place not in sides or (cells.get((*place[:2], 60)) and place[1] != 500)]
    missed = []
    for place in tried:
        checks, faults = check_identities(cells | {place: cells[place] + error}, valuation.solvency.inputs)
        if all(check.passed for check in checks) or not faults:
            missed.append(place)
    assert len(tried) > 250
    assert missed == []


def test_a_failed_identity_names_its_cell_and_the_value_that_it_should_have():
    valuation = valued(
        cash_flows=[["time", "amount"], [0, 1000]], assets=table(line("K", "cash", 1300, **AT_THE_STATE))
    )
    checks, faults = check_identities(cells_of(valuation) | {("S.02.01", 410, 10): 1250}, valuation.solvency.inputs)
    assert [check.key for check in checks if not check.passed] == ["identities_S_02_01"]
    assert faults == ["warning: S.02.01 R0500 C0010 should be 1,250.00 by the other cells. Do not file it."]


# Cells


def test_each_holding_and_debt_stands_in_its_row_of_the_balance_sheet():
    assets = table(
        bond("G", 3000),
        bond("C", 200, category="corporate", rating="A"),
        line("L", "equity", 110, category="type1"),
        line("U", "equity", 120, category="type2"),
        line("S", "equity", 90, category="type2", holding="strategic"),
        line("P", "property", 80),
        line("K", "cash", 41),
        line("R", "receivable", 36),
        line("I", "intangible", 30),
    )
    items = table({"id": "A", "tier": 2, "value": 87}, {"id": "B", "tier": 2, "value": 39, "ancillary": True})
    settings = {"other_liabilities": 88, "deferred_tax_asset": 4, "share_capital": 10, "foreseeable_dividends": 72}
    cells = filed(settings, assets=assets, cash_flows=[["time", "amount"], [1, 1020]], capital_items=items)
    expected = {30: 30, 40: 4, 80: 80, 90: 90, 110: 110, 120: 120, 140: 3000, 150: 200, 360: 36, 410: 41}
    expected |= {70: 3600, 500: 3711, 670: 1000, 870: 87, 880: 88}
    assert down(cells, "S.02.01", 10, *expected) == list(expected.values())
    excess = 3711 - 1175 - cells["S.02.01", 680, 10]
    assert down(cells, "S.23.01", 60, 700, 720, 730, 760) == [excess, 72, 14, excess - 86]
    assert [cells["S.23.01", *place] for place in ((10, 20), (140, 40), (160, 50), (390, 40))] == [10, 87, 4, 39]


def test_a_cic_code_places_a_line_where_its_kind_would_not():
    """The rows are those of the instructions to S.02.01, in Annex II of Regulation 2015/2450."""
    codes = {"XT91": 800, "XT93": 40, "XT95": 20, "XT86": 24, "XT09": 21, "XT75": 35, "XT79": 200, "HK31": 110}
    assets = table(
        *({"id": code, "cic": code, "market_value": value} for code, value in codes.items()),
        bond("G", 3000),
        bond("R", 100, category="regional", rating="A"),
        bond("D", 10, category="corporate", rating="A", cic="LU12"),
        bond("N", 160, category="corporate", rating="A", cic="FR52"),
        bond("I", 250, category="corporate", rating="A", cic="XT88"),
        bond("L", 260, category="corporate", rating="A", cic="XT81"),
        bond("S", 170, category="corporate", rating="A", cic="FR64"),
        line("F", "property", 180, cic="FR45"),
    )
    cells = filed({}, assets=assets, cash_flows=[["time", "amount"], [1, 1020]])
    expected = {60: 60, 80: 800, 120: 0, 140: 3110, 150: 0, 160: 160, 210: 21, 240: 24, 250: 250, 350: 35, 500: 5380}
    expected |= {110: 110, 170: 170, 180: 180, 200: 200, 260: 260}
    assert down(cells, "S.02.01", 10, *expected) == list(expected.values())


def test_each_market_shock_shows_the_assets_and_liabilities_that_it_moves():
    """Article 166 raises a one-year rate by 70% of it, and Article 167 lowers it by 75%."""
    assets = table(
        bond("G", 2000 / (1 + RATE), nominal=2000, coupon=0, maturity=1),
        line("L", "equity", 100, category="type1"),
        line("S", "equity", 50, category="type1", holding="strategic"),
        line("U", "equity", 200, category="type2"),
        line("F", "equity", 40, category="infrastructure"),
        line("P", "property", 80, currency="USD"),
    )
    cells = filed({"symmetric_adjustment": 0}, assets=assets, cash_flows=[["time", "amount"], [1, 1020]])

    def sides(row):
        return across(cells, "S.26.01", row, 20, 30, 40, 50, 60)

    assert sides(120) == [2000 / 1.02, 1000, 2000 / 1.034, 1020 / 1.034, 980 / 1.02 - 980 / 1.034]
    assert sides(110) == [2000 / 1.02, 1000, 2000 / 1.005, 1020 / 1.005, 0]
    assert sides(210) == [150, 0, 61 + 39, 0, 39 + 11]
    assert across(cells, "S.26.01", 230, 20, 40) == [50, 39]
    assert sides(250) == [200, 0, 102, 0, 98]
    assert sides(292) == [40, 0, 28, 0, 12]
    assert sides(300) == sides(620).expected == [80, 0, 60, 0, 20]


def test_a_life_shock_shows_the_liabilities_of_the_books_that_it_moves():
    flows = [["book", "stress", "time", "amount"], ["A", "base", 1, 1020], ["A", "longevity", 1, 1122]]
    cells = filed(assets=table(bond("G", 3000)), cash_flows=[*flows, ["B", "base", 1, 510]])
    assert across(cells, "S.26.03", 200, 20, 30, 40, 50, 60, 70, 80) == [0, 1000, 0, 1100, 100, 1100, 100]


def test_the_net_liabilities_of_a_fund_after_a_shock_are_those_of_a_case_that_has_already_borne_it():
    def with_equity(value):
        assets = table(bond("G", 1000), line("E", "equity", value, category="type1", book_value=200))
        settings = STILL | {"symmetric_adjustment": 0, "equity_share": 0.2, "bond_share": 0.8, "property_share": 0}
        return filed(settings, savings=table(SAVER), assets=assets)

    before, after = with_equity(400), with_equity(400 * 0.61)
    estimate, shocked = (cells["S.12.01", 30, 20] for cells in (before, after))
    guaranteed, shocked_guaranteed = (cells["S.12.01", 30, 20] - cells["S.12.01", 250, 20] for cells in (before, after))
    gross = estimate + shocked_guaranteed - guaranteed
    assert shocked < estimate - 50
    assert across(before, "S.26.01", 210, 20, 30, 40, 50, 70) == [400, estimate, 244, shocked, gross]


@pytest.mark.parametrize(
    ("measures", "column"),
    [
        ({"va_bp": 25}, 60),
        ({"va_bp": 25, "transitional_deduction": 160}, 60),
        ({"va_bp": 25, "transitional_weight": 0.4, "technical_rate": 0.04}, 60),
        ({"matching_adjustment_bp": 40}, 80),
    ],
)
def test_the_figures_without_each_measure_are_those_of_a_case_without_it(measures, column):
    def figures(settings, column):
        settings = MODEL | {"scenarios": 64, "ppe": 80, "surplus_funds": True, "tax_rate": 0.25} | settings
        assets = table(bond("G", 1200, fund="euro"), bond("H", 2000), line("E", "equity", 300, category="type1"))
        items = table({"id": "T2", "tier": 2, "value": 400})
        cells = filed(settings, savings=table(SAVER), annuities=ANNUITY, assets=assets, capital_items=items)
        return [cells["S.22.01", row, column] for row in range(10, 120, 10)]

    assert figures(measures, column) == pytest.approx(figures({}, 10), rel=1e-9)
    assert figures(measures, column) != pytest.approx(figures(measures, 10), rel=1e-3)
    if "va_bp" in measures:
        assert figures(measures, 40) == pytest.approx(figures({"va_bp": 25}, 10), rel=1e-9)


def test_the_deduction_takes_the_whole_risk_margin_before_any_best_estimate():
    def with_deduction(left):
        assets = table(bond("G", 1100, fund="euro"), bond("H", 3000))
        settings = STILL | {"transitional_deduction": left * 16 / 7}
        return filed(settings, savings=table(SAVER), annuities=ANNUITY, assets=assets)

    margin = with_deduction(0)["S.12.01", 100, 150]
    assert down(with_deduction(0.9 * margin), "S.12.01", 150, 120, 130) == [0, -0.9 * margin]
    assert down(with_deduction(margin + 50), "S.12.01", 150, 120, 130) == [-50, -margin]


def test_an_insurer_that_owes_nothing_still_has_templates_that_add_up():
    assets = table(bond("G", 3000), line("R", "receivable", 100))
    cells = filed({"transitional_deduction": 1}, assets=assets, cash_flows=[["time", "amount"], [1, 0]])
    assert cells["S.12.01", 100, 60] == pytest.approx(0.06 * 15 / (1 + RATE))


def test_cash_flows_fall_in_their_year_or_band():
    flows = [["time", "amount"], [1, 100], [1.5, -30], [30, 7], [31, 1], [40, 2], [41, 4], [51, 8], [90, 16]]
    cells = filed(assets=table(bond("G", 3000)), cash_flows=flows)
    assert down(cells, "S.13.01", 90, 10, 20, 300, 310, 320, 330) == [100, 0, 7, 3, 4, 24]
    assert down(cells, "S.13.01", 110, 10, 20) == [0, 30]


YEARLY = [row for row in products.YEARLY_ANNUITIES if row["id"] == "temporary"]
IN_A_FUND = products.each(YEARLY, fund="euro", technical_rate=0.01)


@pytest.mark.parametrize(
    ("tables", "line_column", "first_column"),
    [
        ({"savings": products.SAVINGS}, 20, 10),
        ({"savings": products.SAVINGS, "annuities": IN_A_FUND}, 20, 10),
        ({"unit_linked": products.UNITS}, 30, 50),
        ({"annuities": YEARLY}, 60, 90),
    ],
)
def test_the_cash_flows_of_a_line_discount_to_its_best_estimate(tables, line_column, first_column):
    """Every flow of these books falls at a year end, within 30 years."""
    settings = MODEL | products.COSTS
    assets = table(bond("G", 150_000), line("E", "equity", 15_000, category="type1"))
    cells = filed(settings, assets=assets, **{name: table(*rows) for name, rows in tables.items()})
    discounts = (1 + RATE) ** -np.arange(1, 31)
    benefits, expenses, premiums = (
        discounts @ [cells["S.13.01", 10 * year, column] for year in range(1, 31)]
        for column in range(first_column, first_column + 30, 10)
    )
    assert expenses > 0
    assert down(cells, "S.12.01", line_column, 230, 260, 270) == [benefits, expenses, premiums]
    assert cells["S.12.01", 30, 150] == pytest.approx(benefits + expenses - premiums)


def test_units_pay_their_value_after_fees_to_those_who_leave_each_year():
    units = {"id": "U", "value": 1000, "fee": 0.01, "term": 2, "death_rate": 0, "lapse_rate": 0.1, "equity_share": 0.5}
    cells = filed(STILL, unit_linked=table(units | {"expense": 3}), assets=table(bond("G", 100)))
    growth = (1 + RATE) * 0.99
    assert down(cells, "S.13.01", 50, 10, 20, 30) == [100 * growth, 900 * growth**2, 0]
    assert down(cells, "S.13.01", 60, 10, 20) == [3, 2.7]
    assert cells["S.12.01", 300, 30] == cells["S.02.01", 220, 10] == 1000


def test_protection_shows_its_premiums_apart_and_its_recoverable_after_default():
    treaties = table({"id": "T", "book": "protection", "ceded_share": 0.5, "reinsurer": "Re", "rating": "BBB"})
    flat = [["maturity", "rate"], [1, 0], [150, 0]]
    tables = {"protection": table(*products.each(products.PROTECTION, premium=50)), "treaties": treaties}
    cells = filed(curve=flat, assets=table(bond("G", 300_000)), **tables)
    totals = [sum(cells["S.13.01", row, column] for row in range(10, 340, 10)) for column in (90, 100, 110, 290)]
    assert down(cells, "S.12.01", 150, 230, 260, 270, 80) == totals
    assert cells["S.12.01", 80, 150] < cells["S.12.01", 40, 150]
    assert cells["S.12.01", 300, 60] == 20_000


def test_a_stated_tax_liability_is_said_to_stay_as_the_measures_go():
    valuation = valued({"va_bp": 20, "deferred_tax_liability": 5}, annuities=ANNUITY, assets=table(bond("G", 3000)))
    assert sum("S.22.01 keeps it as stated" in note for note in valuation.notes) == 1
