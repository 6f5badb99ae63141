"""Waterfalls and tornadoes, as the workbook holds them."""

import io
import re
import zipfile

import openpyxl
import pytest

from bestimate.reports.charts import FloatingBar, start_of_axis, tornado, waterfall
from bestimate.reports.pages import Field, Workbook
from bestimate.reports.styles import MONEY, PERCENT, POINTS, as_shown


def drawn(draw, *arguments, language="en"):
    """The columns that the chart reads, and the texts written on it."""
    book = Workbook("Valuation", language=language)
    draw(book.page("Summary", "Summary"), "Own funds", *arguments)
    content = io.BytesIO(book.finish())
    hidden = openpyxl.load_workbook(content).worksheets[-1]
    assert hidden.sheet_state == "hidden"
    texts = re.findall("<a:t>([^<]*)</a:t>", zipfile.ZipFile(content).read("xl/charts/chart1.xml").decode())
    return list(hidden.iter_cols(min_row=2, values_only=True)), texts[1:]


@pytest.mark.parametrize(
    ("start", "end", "parts"),
    [
        (5, 8, (5, 3, 0)),
        (8, 5, (5, 3, 0)),
        (-5, -8, (-5, 0, -3)),
        (5, -2, (0, 5, -2)),
        (-2, 5, (0, 5, -2)),
        (0, -4, (0, 0, -4)),
    ],
)
def test_a_floating_bar_covers_what_lies_between_its_levels(start, end, parts):
    assert FloatingBar.between(start, end) == parts


def test_a_waterfall_that_crosses_zero_has_totals_at_its_ends_and_steps_between():
    columns, texts = drawn(waterfall, ["a", "b", "c", "d", "e"], [50, 70, -20, -30, -30], MONEY)
    _, gaps, *painted, tops = columns
    assert gaps == (0, 50, 0, -20, 0)
    assert [sum(abs(part or 0) for part in bar) for bar in zip(*painted, strict=True)] == [50, 20, 90, 10, 30]
    assert tops == (50, 70, 70, -20, 0)
    assert texts == ["50", "+20", "-90", "-10", "-30"]


def test_the_steps_between_ratios_are_in_points():
    assert drawn(waterfall, ["a", "b", "c"], [2.5, 1.625, 1.625], PERCENT)[1] == ["250.0%", "-87.5 pts", "162.5%"]


@pytest.mark.parametrize(
    ("levels", "start"),
    [
        ([3400, 3430, 3390, 3390], 3380),
        ([2.5, 2.8, 2.45], 2.3),
        ([250, 160], 0),
        ([5, 5], 0),
        ([-90, -95], 0),
        ([3, -1], 0),
    ],
)
def test_a_waterfall_of_small_moves_starts_its_axis_at_a_round_level_below_them(levels, start):
    assert start_of_axis(levels) == pytest.approx(start)


def test_a_french_waterfall_has_french_names_and_numbers():
    columns, texts = drawn(waterfall, ["Total", "Expenses", "Total"], [5e7, 6.25e7, 6.25e7], MONEY, language="fr")
    assert columns[0] == ("Total", "Frais", "Total")
    assert texts[1] == "+12,5\u00a0M"


def test_a_tornado_has_the_largest_change_first():
    columns, _ = drawn(tornado, ["a", "b", "c"], [0.125, -0.25, 0.0625], POINTS)
    assert columns == [("b", "a", "c"), (-25, None, None), (None, 12.5, 6.25)]


def test_a_cell_in_points_holds_points_and_its_table_keeps_the_fraction():
    book = Workbook("Valuation")
    book.page("Bridge", "Bridge").table([Field("Change", [-0.125], POINTS)])
    assert openpyxl.load_workbook(io.BytesIO(book.finish()))["Bridge"]["A5"].value == -12.5
    assert book.tables["Bridge"]["Change"] == [-0.125]
    assert as_shown(-0.125, POINTS) == "-12.5 pts"
