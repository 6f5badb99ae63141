"""The look of every workbook that Bestimate writes."""

from typing import Any

NAVY = "#1F3A5F"
TEAL = "#2A9D8F"
AMBER = "#E09F3E"
RED = "#B23A48"
GREY = "#6B7280"
PALE = "#EEF2F7"
SERIES_COLOURS = (NAVY, TEAL, AMBER, RED, "#7B6BA8", GREY, "#6FA8DC", "#8A9A3B")

MONEY = "#,##0;-#,##0;0"
COMPACT = '[>=1000000]#,##0.0,,"m";[<=-1000000]-#,##0.0,,"m";#,##0'
CENTS = "#,##0.00"
WHOLE = "0"
PERCENT = "0.0%"
SIGNED_PERCENT = "+0.0%;-0.0%;0.0%"
POINTS = '+0.0" pts";-0.0" pts";0.0" pts"'
"""For a difference of two ratios. It is given as a fraction, like the ratios: 0.125 shows as +12.5 pts."""
UNSIGNED_POINTS = '0.0" pts"'
RATE = "0.000%"
DECIMAL = "0.00"
FACTOR = "0.000000"
DATE = "yyyy-mm-dd"
GENERAL = "General"

_RULED = {"bottom": 1, "bottom_color": "#DDE3EA"}
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": NAVY},
    "subtitle": {"font_color": GREY},
    "heading": {"bold": True, "font_size": 12, "font_color": NAVY},
    "header": {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True, "valign": "vcenter"},
    "cell": _RULED,
    "total": {"bold": True, "bg_color": PALE, "top": 1, "top_color": NAVY},
    "prose": {"text_wrap": True, "valign": "top"},
    "warning": {"text_wrap": True, "valign": "top", "bg_color": "#FDF3E1"},
    "alert": {"bold": True, "font_color": RED},
    "remark": _RULED | {"font_color": GREY, "indent": 1},
    "link": _RULED | {"font_color": "#1155CC", "underline": 1},
    "input": {"font_color": "#0000FF", "bg_color": "#FFF9E5", "border": 1, "border_color": "#E8DDB5"},
    "pass": _RULED | {"bold": True, "font_color": "#1B7A43"},
    "fail": _RULED | {"bold": True, "font_color": RED},
}


def in_cell(value: Any, number_format: str) -> Any:
    """No number format multiplies by 100 without showing a % sign, so a cell in points holds the points."""
    is_in_points = number_format in (POINTS, UNSIGNED_POINTS) and isinstance(value, int | float)
    return 100 * value if is_in_points else value


def format_of_error(number_format: str) -> str:
    """A standard error has no sign."""
    return UNSIGNED_POINTS if number_format == POINTS else number_format


def as_shown(value: object, number_format: str) -> str:
    """A value as its cell shows it, for the terminal and for sizing columns."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    if number_format == GENERAL:
        return f"{value:.10g}"
    if number_format in (POINTS, UNSIGNED_POINTS):
        sign = "+" if value and number_format == POINTS else ""
        return f"{in_cell(value, number_format):{sign}.1f} pts"
    positive = number_format.partition(";")[0]
    sign = "+" * positive.startswith("+")
    grouping = "," * ("," in positive)
    decimals = positive.partition(".")[2].count("0")
    return f"{value:{sign}{grouping}.{decimals}{'%' if '%' in positive else 'f'}}"
