"""Reads a case's assets with the tables that go with them, and looks through its investment funds."""

from collections.abc import Sequence
from dataclasses import dataclass

from bestimate.assets.holdings import Holdings
from bestimate.curves.foreign import ForeignCurve
from bestimate.errors import InputError
from bestimate.inputs.portfolio.asset_list import as_assets_table
from bestimate.inputs.portfolio.columns import ASSET_COLUMNS
from bestimate.inputs.portfolio.components import refuse_without_curve
from bestimate.inputs.portfolio.derivatives import in_legs
from bestimate.inputs.portfolio.foreign_curves import CurveLibrary
from bestimate.inputs.portfolio.fund_warnings import warn_of_content, warn_of_lacking_curves
from bestimate.inputs.portfolio.lines import lines_of
from bestimate.inputs.portfolio.look_through import FundLibrary
from bestimate.inputs.portfolio.shocked_values import ShockedValues
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.reading.tables import Reader
from bestimate.inputs.settings import Settings
from bestimate.inputs.tpt.funds import TptFile


@dataclass(frozen=True, eq=False, kw_only=True)
class AssetReader:
    settings: Settings
    reader: Reader
    curves: CurveLibrary
    shocked_values: ShockedValues
    funds: FundLibrary

    @classmethod
    def of_a_formula(cls, settings: Settings, reader: Reader) -> "AssetReader":
        """A formula has the assets table alone."""

        def no_file(path: str) -> TptFile:
            raise InputError("is a file, which a formula does not open; value this fund in a case")

        curves = CurveLibrary(settings.currency.upper())
        funds = FundLibrary(reader.findings, no_file)
        return cls(settings=settings, reader=reader, curves=curves, shocked_values=ShockedValues(), funds=funds)

    def read(self, grid: Grid) -> Holdings | None:
        """None if the table has a problem."""
        table = self.reader.read(as_assets_table(grid, self.reader), ASSET_COLUMNS)
        table.refuse_duplicates("id")
        lines = lines_of(table, self.settings)
        if lines is None:
            return None
        refuse_without_curve(table, lines, self.curves)
        lines, is_row = in_legs(self.shocked_values.given_to(lines, table), self.curves.local_currency)
        rows = is_row.cumsum() - 1
        lines = self.funds.looked_through(lines, lambda at, why: table.refuse_row(int(rows[at]), "look_through", why))
        return lines if table.sound.all() else None

    def finish(self, parts: Sequence[Holdings]) -> dict[str, ForeignCurve]:
        """Reports on all the lines of the case together, and gives the foreign curves that they need."""
        findings = self.reader.findings
        warn_of_content(self.funds, parts, self.settings.valuation_date, findings)
        self.funds.warn_of_foreign_funds(self.curves.local_currency, findings)
        if not findings.count:
            self.shocked_values.refuse_unused()
        needed = sorted({currency for lines in parts for currency in self.curves.needed_by(lines)})
        found = {currency: self.curves.find(currency) for currency in needed}
        warn_of_lacking_curves([currency for currency, curve in found.items() if curve is None], findings)
        return {currency: curve for currency, curve in found.items() if curve}
