"""The settings of a closing: own funds, and the analysis of change."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, ClassVar

from bestimate.inputs import quantities as q
from bestimate.inputs.reading.cells import Cell
from bestimate.inputs.reading.kinds import TEXT, TRUTH, Conventions, Kind, Parsed
from bestimate.inputs.reading.numbers import is_number

EXAMPLE_WORDS = ("example", "exemple")
"""As `opening_case`, they name the example that ships with Bestimate."""


class _TruthOrAmount(Kind):
    """A number is an amount, so 1 does not mean TRUE."""

    def parse(self, cells: Sequence[Cell], conventions: Conventions) -> Parsed:
        are_amounts = all(is_number(cell) and not isinstance(cell, bool) for cell in cells)
        if are_amounts:
            return q.MONEY.parse(cells, conventions)
        parsed = TRUTH.parse(cells, conventions)
        parsed.faults = dict.fromkeys(parsed.faults, "is neither TRUE, FALSE nor an amount")
        return parsed


@dataclass(frozen=True, kw_only=True)
class OwnFundsSettings:
    topic: ClassVar[str] = "Own funds"

    foreseeable_dividends: Annotated[
        float, q.MONEY, "Dividends, distributions and charges that are foreseen and not yet paid"
    ] = 0.0
    own_shares: Annotated[float, q.MONEY, "The insurer's own shares that are among its assets"] = 0.0
    deferred_tax_asset: Annotated[
        float,
        q.MONEY,
        "A deferred tax asset that future profits justify. It is set against the liability, and the rest is tier 3",
    ] = 0.0
    surplus_funds: Annotated[
        bool | float,
        _TruthOrAmount(),
        "TRUE to count part of the euro funds' PPE as tier 1, by the French flat-rate method; or the amount to count",
    ] = False
    transitional_deduction: Annotated[
        float,
        q.MONEY,
        "The transitional deduction from technical provisions in full, as in 2016. A sixteenth goes each year, and "
        "none is left in 2032",
    ] = 0.0
    share_capital: Annotated[float, q.MONEY, "Ordinary share capital, which only S.23.01 shows"] = 0.0
    share_premium: Annotated[float, q.MONEY, "The share premium account, which only S.23.01 shows"] = 0.0


@dataclass(frozen=True, kw_only=True)
class ChangeSettings:
    topic: ClassVar[str] = "The analysis of change"

    opening_case: Annotated[
        str | None, TEXT, "The workbook or the folder of the last closing's case; the word example is the example case"
    ] = None
    dividends_paid: Annotated[
        float, q.AMOUNT, "The dividends paid since the opening case, less the share capital raised"
    ] = 0.0
