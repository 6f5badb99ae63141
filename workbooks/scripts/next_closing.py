"""The example case, a quarter later."""

from bestimate.reports.pages import Workbook
from workbooks.scripts import case, live, synthetic_holdings, synthetic_quarter


def write() -> bytes:
    book = Workbook("The example a quarter later")
    live.start_page(
        book,
        "The example a quarter later",
        "The same synthetic insurer at 31 March 2026, to try the analysis of change.",
        [
            "Press Analysis of change on the Bestimate tab, or type: bestimate change next-closing.xlsx",
            "Read the report that opens. It goes from the example case's ratio to this one's, a cause at a time.",
            "For a closing of your own, give the last closing's workbook as the setting opening_case.",
        ],
        {
            "settings": "A new date, VA and mortality multiplier, a dividend, and the opening case",
            "curve, swaptions": "Higher rates and volatilities",
            "annuities, members": "Some deaths, and 15 new annuitants",
            "savings, lapses": "A quarter's interest and exits, five new model points, and higher lapse rates",
            "unit_linked": "Lower prices, and a quarter's exits",
            "assets": "Shares are down 6% and spreads are wider; some shares are sold, and a bond is bought",
            "capital_items": "New tier 2 debt",
        },
        "Everything is synthetic here, the swap quotes too. They are not those of any real day.",
    )
    tables = synthetic_quarter.tables()
    case.settings_page_by_topic(book, case.ALL_SETTINGS | synthetic_quarter.SETTINGS)
    case.curve_page(book, synthetic_quarter.SWAPS, "Swap quotes (synthetic)")
    case.swaptions_page(book, synthetic_quarter.RISE_IN_VOLATILITIES)
    case.correlations_page(book)
    case.annuities_page(book, tables.pop("annuities"))
    case.members_pages(book, tables.pop("members"))
    unchanged = {
        "components": synthetic_holdings.COMPONENTS,
        "foreign_curves": synthetic_holdings.FOREIGN_CURVES,
        "shocked_values": synthetic_holdings.SHOCKED_VALUES,
    }
    others = {"lapses": synthetic_quarter.LAPSES, "capital_items": synthetic_quarter.CAPITAL_ITEMS}
    for name, columns in (tables | others | unchanged).items():
        case.insurer_page(book, name, columns)
    return book.finish()
