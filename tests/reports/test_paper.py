"""What goes on paper, and the contents that lead to each sheet."""

import io
import re
import subprocess
from dataclasses import replace

import openpyxl
import pytest

from bestimate.catalogue import CASE, STUDIES, read_case
from bestimate.excel.libreoffice.profile import find_soffice
from bestimate.reports.charts import chart, waterfall
from bestimate.reports.contents import ReportWorkbook
from bestimate.reports.pages import Field
from bestimate.reports.paper import Orientation, Printed, PrintPlan, plan_print
from bestimate.reports.report import drawn_workbook
from bestimate.reports.styles import MONEY
from bestimate.simulation.blocks import ALL_CORES

LANDSCAPE, PORTRAIT = Orientation


@pytest.mark.parametrize(
    ("width", "height", "charts", "printed", "plan"),
    [
        pytest.param(1200, 700, 700, Printed.WHOLE, PrintPlan(LANDSCAPE, 700, True), id="wide"),
        pytest.param(800, 1600, 400, Printed.WHOLE, PrintPlan(PORTRAIT, 1600, True), id="tall"),
        pytest.param(717, 5000, 400, Printed.WHOLE, PrintPlan(PORTRAIT, 5000, False), id="long"),
        pytest.param(717, 5000, 400, Printed.FIRST_PAGE, PrintPlan(PORTRAIT, 1026, True), id="cut"),
        pytest.param(717, 5000, 1500, Printed.FIRST_PAGE, PrintPlan(PORTRAIT, 1500, True), id="cut below its charts"),
        pytest.param(717, 5000, 400, Printed.ON_ONE_PAGE, PrintPlan(PORTRAIT, 5000, True), id="a template"),
        pytest.param(1500, 5000, 400, Printed.WHOLE, PrintPlan(LANDSCAPE, 5000, False), id="long and wide"),
        pytest.param(1500, 5000, 1200, Printed.WHOLE, PrintPlan(PORTRAIT, 5000, False), id="turned for its charts"),
        pytest.param(717, 2000, 1900, Printed.WHOLE, PrintPlan(PORTRAIT, 2000, True), id="shrunk for its charts"),
    ],
)
def test_a_sheet_is_turned_shrunk_or_cut_but_never_through_a_chart(width, height, charts, printed, plan):
    assert plan_print(width, height, charts, printed) == plan


def opened(book):
    return openpyxl.load_workbook(io.BytesIO(book.finish()))


def series_of(book, name, printed):
    page = book.page(name, name)
    page.printed = printed
    year, amount = page.table([Field("Year", range(300)), Field("Amount", range(300))])
    chart(page, "lines", name, year, [amount])


def last_printed(sheet):
    """Its row and its column, counted from 1."""
    _, _, column, row = openpyxl.utils.range_boundaries(sheet.print_area.partition("!")[2].replace("$", ""))
    return row, column


def test_a_sheet_that_is_not_all_printed_says_so_and_so_do_the_contents():
    book = ReportWorkbook("Valuation", [], "en", "")
    series_of(book, "First", Printed.FIRST_PAGE)
    series_of(book, "Series", Printed.FIRST_PAGE)
    series_of(book, "List", Printed.NOT_AT_ALL)
    report = opened(book)
    assert last_printed(report["First"])[0] == 304, "the first page ends with the warnings, so it is never cut"
    assert report["Series"]["A3"].value.startswith(f"The print stops at row {last_printed(report['Series'])[0]}.")
    assert report["List"]["A3"].value.startswith("This list is left out of the print.")
    printed = {name: how for name, _, how in report["Contents"].iter_rows(min_row=5, values_only=True)}
    assert printed == {"First": "In full", "Checks": "In full", "Series": "In part", "List": "Left out"}


def test_a_long_label_and_a_long_subtitle_wrap_in_rows_that_are_high_enough():
    book = ReportWorkbook("Valuation", [], "en", "")
    book.page("Summary", "Summary", "word " * 50).table([Field("Item", ["word " * 40]), Field("Value", [1])])
    sheet = opened(book)["Summary"]
    for row in (2, 5):
        assert sheet.cell(row, 1).alignment.wrap_text
        assert sheet.row_dimensions[row].height >= 45


@pytest.fixture(scope="module")
def example():
    case = read_case(STUDIES["run"], CASE.path, {"scenarios": 64})
    return STUDIES["run"].run(case, ALL_CORES), case


@pytest.fixture(scope="module", params=["en", "fr"])
def content(request, example):
    report, case = example
    return drawn_workbook(report, case.with_settings(language=request.param)).finish()


@pytest.fixture(scope="module")
def workbook(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def test_the_contents_link_to_every_other_sheet_in_order(workbook):
    first, contents, *rest = (sheet for sheet in workbook if sheet.sheet_state == "visible")
    assert workbook.active is first
    assert [first.title, contents.title, rest[0].title] in (
        ["Summary", "Contents", "Checks"],
        ["Synthèse", "Sommaire", "Contrôles"],
    )
    links = [cell for cell in contents["A"] if cell.hyperlink]
    assert [cell.value for cell in links] == [sheet.title for sheet in (first, *rest)]
    for cell in links:
        quoted = "'{}'!A1".format(cell.value.replace("'", "''"))
        assert cell.hyperlink.location in (quoted, f"{cell.value}!A1" if re.fullmatch(r"[\w.]+", cell.value) else None)


def assert_no_chart_is_cut(sheet):
    row, column = last_printed(sheet)
    assert sheet.page_setup.fitToHeight in (None, 1), sheet.title
    for drawn in sheet._charts:
        assert drawn.anchor.to.row < row, sheet.title
        assert drawn.anchor.to.col < column, sheet.title


def test_every_chart_of_the_example_is_within_the_one_page_of_its_sheet(workbook):
    with_charts = [sheet for sheet in workbook if sheet._charts]
    assert len(with_charts) > 10
    for sheet in with_charts:
        assert_no_chart_is_cut(sheet)


def test_a_chart_that_is_wider_than_the_table_above_it_is_printed_whole():
    book = ReportWorkbook("Analysis of change", [], "en", "")
    page = book.page("Summary", "Summary")
    page.table([Field("Step", range(16))])
    page.has_charts_below = True
    waterfall(page, "SCR", list("abcdefghijklmnop"), range(16), MONEY)
    sheet = opened(book)["Summary"]
    assert sheet._charts
    assert_no_chart_is_cut(sheet)


def test_warnings_come_before_the_checks_and_the_contents_count_them(example):
    report, case = example
    doubtful = replace(report, notes=["A note.", "assets: warning: it is odd."])
    workbook = opened(drawn_workbook(doubtful, case))
    texts = [cell.value for cell in workbook["Checks"]["A"] if cell.value]
    assert texts[2:5] == ["Warnings", "assets: it is odd.", "Check"]
    assert texts[-1] == "A note."
    count = len(report.checks)
    assert workbook["Contents"]["A2"].value == f"Checks: {count} of {count} passed. Warnings: 1."


@pytest.mark.libreoffice
def test_the_example_prints_to_30_pages_at_most_with_one_for_each_sheet_that_is_not_a_list(content, workbook, tmp_path):
    (tmp_path / "report.xlsx").write_bytes(content)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [find_soffice(), profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path]
    subprocess.run([*command, tmp_path / "report.xlsx"], check=True, capture_output=True, timeout=600)
    pages = len(re.findall(rb"/Type\s*/Page\b", (tmp_path / "report.pdf").read_bytes()))
    contents = workbook.worksheets[1]
    printed = [how for *_, how in contents.iter_rows(min_row=5, values_only=True) if how not in ("Left out", "Exclue")]
    assert pages == 1 + len(printed) <= 30
