"""The curves of the other currencies in which assets are held: the table foreign_curves, or else EIOPA's file."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from bestimate.assets.holdings import Holdings
from bestimate.assets.kinds import FOLLOWING_RATES
from bestimate.assets.labels import among
from bestimate.curves.curve import Curve
from bestimate.curves.foreign import ForeignCurve
from bestimate.inputs import quantities as q
from bestimate.inputs.countries import known_currencies
from bestimate.inputs.currencies import CURRENCY
from bestimate.inputs.eiopa import Release
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.tables import Reader

FOREIGN_CURVE_COLUMNS = (
    Column("currency", CURRENCY, ("devise",), required=True, help="A code such as USD"),
    Column("maturity", q.MATURITY, ("maturité", "term", "tenor"), required=True, help="In years"),
    Column("rate", q.RATE.usually(-0.02, 0.2), ("taux", "spot"), required=True, help="The basic annual spot rate"),
)


def read_foreign_curves(grid: Grid, reader: Reader) -> dict[str, ForeignCurve]:
    table = reader.read(grid, FOREIGN_CURVE_COLUMNS)
    first_seen: dict[tuple[str, float], int] = {}
    for at in np.flatnonzero(table.sound).tolist():
        if (first := first_seen.setdefault((table["currency"][at], table["maturity"][at]), at)) != at:
            table.refuse_duplicate(at, "maturity", first)
    curves = {}
    for currency in dict.fromkeys(table["currency"][table.sound]):
        rows = np.flatnonzero(table.sound & (table["currency"] == currency))
        rows = rows[table["maturity"][rows].argsort()]
        curves[currency] = ForeignCurve.of_spots(Curve(table["maturity"][rows], table["rate"][rows]))
    return curves


@dataclass(frozen=True, eq=False)
class CurveLibrary:
    local_currency: str
    stated: Mapping[str, ForeignCurve] = field(default_factory=dict)
    release: Release | None = None

    def find(self, currency: str) -> ForeignCurve | None:
        if currency in self.stated:
            return self.stated[currency]
        if self.release and currency in known_currencies(self.release.curves(False), self.release.date):
            published = self.release.find(currency, with_va=False)
            return ForeignCurve(published.spots, published.ufr, published.llp)
        return None

    def needed_by(self, lines: Holdings) -> list[str]:
        """The foreign currencies whose rates these lines follow."""
        is_foreign = lines.of_kind(*FOLLOWING_RATES) & ~among(lines.currency, self.local_currency)
        return sorted(set(lines.currency[is_foreign]))

    def lacking(self, lines: Holdings) -> list[str]:
        return [currency for currency in self.needed_by(lines) if self.find(currency) is None]
