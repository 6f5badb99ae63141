"""The capital_items table: subordinated debt and ancillary own funds, by tier."""

from bestimate.capital.inputs import CapitalItem
from bestimate.inputs import quantities as q
from bestimate.inputs.reading.cells import Grid
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.kinds import TEXT, TRUTH, Choice
from bestimate.inputs.reading.tables import Reader

_TIER = Choice(
    {
        "restricted-1": ("restricted", "restricted tier 1", "tier 1 restricted", "RT1", "T1R", "niveau 1 restreint"),
        "2": ("tier 2", "T2", "niveau 2"),
        "3": ("tier 3", "T3", "niveau 3"),
    }
)
_FIELD_OF_TIER = {"restricted-1": "restricted", "2": "tier_2", "3": "tier_3"}

CAPITAL_ITEM_COLUMNS = (
    Column("id", TEXT, ("identifiant",), required=True, help="Any text, different in each row", trade_words=("name",)),
    Column(
        "tier",
        _TIER,
        ("niveau",),
        required=True,
        help="restricted-1, 2 or 3. Unrestricted tier 1 follows from the balance sheet, and has no row",
    ),
    Column(
        "value",
        q.MONEY,
        ("valeur",),
        required=True,
        help="Its Solvency II value",
        trade_words=("amount", "montant", "market value", "solvency II value"),
    ),
    Column(
        "ancillary",
        TRUTH,
        ("auxiliaire",),
        default=False,
        help="TRUE for an approved item that is not paid in. Any other is a debt, which other_liabilities leaves out",
    ),
)


def read_capital_items(grid: Grid, reader: Reader) -> tuple[CapitalItem, ...]:
    table = reader.read(grid, CAPITAL_ITEM_COLUMNS, may_be_empty=True)
    table.refuse_duplicates("id")
    is_ancillary = table["ancillary"].astype(bool)
    table.refuse(
        is_ancillary & (table["tier"] == "restricted-1"),
        "tier",
        "cannot be ancillary, since those items are of tier 2 or 3 (Articles 74 and 78)",
    )
    table.warn_of_default("ancillary", "every item is paid in")
    if not table.sound.all():
        return ()
    rows = zip(table["id"], table["tier"], table["value"].tolist(), is_ancillary.tolist(), strict=True)
    return tuple(CapitalItem(name, _FIELD_OF_TIER[tier], value, ancillary) for name, tier, value, ancillary in rows)
