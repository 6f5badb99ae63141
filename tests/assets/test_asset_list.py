"""CIC codes in the assets table, and the list of assets S.06.02."""

import pytest

from bestimate import InputError
from tests.assets.cases import DOLLARS, by_line, table, valued
from tests.inputs.text_cases import holdings, sheet, warned

TERMS = {"market_value": 100, "nominal": 100, "coupon": 0.03, "maturity": 5}


@pytest.mark.parametrize(
    ("row", "kind", "category"),
    [
        ({"cic": "FR11", "country": "FR"}, "bond", "government"),
        ({"cic": "LU11", "id": "IT0005436693"}, "bond", "government"),
        ({"cic": "FR11", "country": "IT", "currency": "USD"}, "bond", "corporate"),
        ({"cic": "US11", "country": "US", "currency": "USD"}, "bond", "sovereign"),
        ({"cic": "LU11", "country": "MX"}, "bond", "corporate"),
        ({"cic": "LU11", "country": "PL"}, "bond", "corporate"),
        ({"cic": "DE13", "country": "DE"}, "bond", "government"),
        ({"cic": "IT13", "country": "IT"}, "bond", "regional"),
        ({"cic": "IT13", "country": "IT", "currency": "USD"}, "bond", "corporate"),
        ({"cic": "PT13", "country": "PT"}, "bond", "government"),
        ({"cic": "PT14", "country": "PT"}, "bond", "regional"),
        ({"cic": "US13", "country": "US", "currency": "USD"}, "bond", "corporate"),
        ({"cic": "FR27"}, "bond", "covered"),
        ({"cic": "FR21", "category": "infrastructure"}, "bond", "infrastructure"),
        ({"cic": "US31"}, "equity", "type1"),
        ({"cic": "HK31"}, "equity", "type2"),
        ({"cic": "XL31", "country": "FR"}, "equity", "type2"),
        ({"cic": "XT71"}, "cash", ""),
        ({"cic": "XT74"}, "term_deposit", "corporate"),
        ({"cic": "XT84"}, "loan", "corporate"),
        ({"cic": "XT84", "property_value": 150}, "mortgage", ""),
        ({"cic": "XT91"}, "property", ""),
        ({"cic": "NL64"}, "securitisation", "non_senior"),
    ],
)
def test_a_code_gives_the_kind_and_the_category(tmp_path, row, kind, category):
    lines = holdings(tmp_path, table({"id": "line"} | TERMS | row), foreign_curves=DOLLARS)
    assert (lines.kind[0], lines.category[0]) == (kind, category)


POSITIONS = [
    ["C0040", "C0090", "C0140", "C0160", "C0170"],
    ["ISIN/FR0000000001", "2 - Neither unit-linked nor index-linked", 600, 590, 612],
    ["ISIN/FR0000000001", "2", 400, 390, 408],
    ["ISIN/XS0000000002", "2", 500, 500, 501],
    ["ISIN/FR0000000003", "2", None, 150, 200],
    ["ISIN/FR0000000003", "1 - Unit-linked or index-linked", None, 700, 900],
    ["CAU/INST/BANK", "2", None, None, 50],
]
ASSETS = [
    ["C0040", "C0200", "C0230", "C0240", "C0270", "C0280", "C0290", "C0340", "C0360", "C0390"],
    ["ISIN/FR0000000001", "State", "O", None, "FR", "EUR", "FR11", "1 - Credit quality step 1", 8.4, "2035-12-31"],
    ["ISIN/XS0000000002", "Alpha Finance", "K64.1.9", "Alpha", "NL", "EUR", "LU21", 3, 0.2, "2030-12-31"],
    ["ISIN/FR0000000003", "Alpha SA", "C", "Alpha", "FR", "EUR", "FR31", 9, None, None],
    ["CAU/INST/BANK", "Bank", "K64.1.9", None, "FR", "EUR", "XT72", 2, None, None],
]


def as_text(rows):
    return "\n".join(",".join("" if cell is None else str(cell) for cell in row) for row in rows)


def joined():
    by_id = {row[0]: row[1:] for row in ASSETS}
    return [row + by_id[row[0]] for row in POSITIONS]


LAYOUTS = {
    "one table": {"assets": as_text(joined())},
    "labels with codes": {"assets": as_text([[f"Label ({code})" for code in joined()[0]], *joined()[1:]])},
    "two tables on a sheet": {
        "assets": None,
        "others": {
            "assets.xlsx": sheet(
                [["S.06.02.01.01"], *POSITIONS, [], ["S.06.02.01.02"], ["Asset ID", "Issuer"], *ASSETS]
            )
        },
    },
    "two files": {
        "assets": None,
        "files": "table,file\nassets,list/assets.csv\nassets,list/positions.csv",
        "others": {"list/positions.csv": as_text(POSITIONS), "list/assets.csv": as_text(ASSETS)},
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_list_of_assets_gives_the_charges_of_its_durations(tmp_path, layout):
    result = valued(tmp_path, **LAYOUTS[layout])
    lines = by_line(result)
    assert lines.index.tolist() == ["FR0000000001", "FR0000000001 (2)", "XS0000000002", "FR0000000003", "BANK"]
    assert lines["duration"].tolist()[:2] == pytest.approx([8.4, 8.4], rel=1e-4)
    assert lines.loc["XS0000000002", "duration"] < 0.3 < 4.4 < lines.loc["XS0000000002", "spread_duration"] < 5
    charges = result.results["scr"]["market"]
    assert result.results["assets"] == 1771
    assert charges["equity"] == pytest.approx(0.39 * 200)
    assert charges["spread"] == pytest.approx(501 * 0.025 * lines.loc["XS0000000002", "spread_duration"])
    assert charges["concentration"] == pytest.approx(0.73 * (701 - 0.015 * 1721))
    assert (
        warned(result.results, "taken from its duration and its maturity")
        == warned(result.results, "as a floater")
        == 1
    )
    assert any("unit-linked contracts (C0090)" in note for note in result.results["notes"])


def listed_with(answer):
    rows = joined()
    rows[5][1] = answer
    return as_text(rows)


@pytest.mark.parametrize(
    ("answers", "total"),
    [
        (
            ("Unit-linked or index-linked", "Index-linked", "1.0", "1 \u2013 En unités de compte", "Oui", "UC", "Y"),
            1771,
        ),
        (("Neither unit-linked nor index-linked", "Non unit-linked", "Non", "N", "2.0", "Hors UC", ""), 1771 + 900),
    ],
)
def test_assets_held_for_units_are_known_by_their_label_too(tmp_path, answers, total):
    assert {holdings(tmp_path, listed_with(answer)).market_value.sum() for answer in answers} == {total}


def test_columns_of_ones_own_may_stand_beside_the_codes(tmp_path):
    rows = [
        [*row, extra] for row, extra in zip(joined(), ["Book value", 600, None, None, None, None, None], strict=True)
    ]
    assert holdings(tmp_path, as_text(rows)).book_value.tolist()[:2] == [600, 390]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (POSITIONS, "no column C0290"),
        (ASSETS, "not C0170"),
        ([POSITIONS[0], ["CAU/INST/BANK", "Partly", 1, 1, 1], *ASSETS], 'row 2, C0090: "Partly" does not say whether'),
        (
            [*POSITIONS, ["ISIN/LOST", "2", 1, 1, 1], *ASSETS],
            'assets row 8, C0040: "ISIN/LOST" is not in the table of assets',
        ),
        ([*POSITIONS[:2], ["ISIN/FR0000000003", "2", None, 1, "much"], *ASSETS], 'assets row 3, market_value: "much"'),
    ],
)
def test_a_faulty_list_is_refused(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        valued(tmp_path, as_text(rows))
