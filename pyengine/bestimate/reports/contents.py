"""A report's workbook: the study's first page, then the contents, then the checks, and then the rest."""

from collections.abc import Sequence

from xlsxwriter.utility import quote_sheetname

from bestimate.reports.pages import Page, Workbook
from bestimate.reports.paper import Printed
from bestimate.reports.printed_page import PrintedPage
from bestimate.wording.translator import Language


class ReportWorkbook(Workbook):
    def __init__(self, title: str, warnings: Sequence[str], language: Language, state_of_checks: str) -> None:
        super().__init__(title, warnings, language)
        self._state_of_checks = state_of_checks

    def page(self, name: str, title: str, subtitle: str = "") -> Page:
        """A sheet cannot be moved once it is made, so the two that follow the first are made with it, still empty."""
        page = super().page(name, title, subtitle)
        if len(self._pages) == 1:
            self._contents = super().page("Contents", "Contents", self._state_of_checks)
            self.checks = super().page(
                "Checks", "Checks and notes", "A check passes when the size of its figure is within the limit."
            )
        return page

    def _new_page(self, name: str, title: str, subtitle: str) -> Page:
        return PrintedPage(self, name, title, subtitle)

    def _finish_pages(self) -> None:
        """The contents come last, since they say how much of each page is printed."""
        self._pages[0].printed = Printed.WHOLE  # it ends with the warnings
        listed = [page for page in self._pages if page is not self._contents]
        for page in listed:
            page.finish()
        _draw_contents(self._contents, listed)
        self._contents.finish()


def _draw_contents(contents: Page, pages: Sequence[Page]) -> None:
    contents.header(["Sheet", "What it shows", "Printed"], left_aligned=[True] * 3)
    for page in pages:
        name = page.sheet.name
        link = f"internal:{quote_sheetname(name)}!A1"
        contents.sheet.write_url(contents.row, 0, link, contents.book.format("link"), name)
        contents.fit(0, [name])
        for column, text in enumerate((page.word(page.title), contents.word(_how_printed(page))), start=1):
            contents.put(contents.row, column, text, indent=1)
            contents.fit(column, [text])
        contents.row += 1
    contents.row += 1


def _how_printed(page: Page) -> str:
    if page.printed is Printed.NOT_AT_ALL:
        return "Left out"
    return "In part" if page.is_printed_in_part else "In full"
