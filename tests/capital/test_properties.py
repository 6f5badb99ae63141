"""What must not change a charge, for funds that are tried point by point and for those that are priced by traits."""

import numpy as np
import pytest

from tests.capital.small_cases import MODEL, bond, line, run, table

SETTINGS = MODEL | {"horizon": 15, "va_bp": 20, "crediting": "market", "tax_rate": 0.25, "fixed_expense_share": 0.2}
AMOUNTS = ("reserve", "value", "amount", "market_value", "book_value", "nominal", "death_floor", "expense", "premium")


def insurer(points):
    """Synthetic. Profitable and loss-making policies share each guarantee."""
    draw = np.random.default_rng(points)
    savings = [
        {
            "id": f"S{number}",
            "reserve": 3000 / points,
            "count": 30 / points,
            "death_rate": draw.uniform(0.005, 0.04),
            "guaranteed_rate": (0.0, 0.0, 0.02)[number % 3],
            "fee": 0.008,
            "lapse_rate": draw.uniform(0.02, 0.08),
            "expense": (0.0, 1.5)[number % 2],
            "premium": draw.choice([0.0, 2.0]),
        }
        for number in range(points)
    ]
    contract = {"value": 200, "count": 2, "death_rate": 0.02, "equity_share": 0.6, "term": 10, "lapse_rate": 0.05}
    return {
        "savings": savings,
        "unit_linked": [contract | {"id": "U1", "fee": 0.01}, contract | {"id": "U2", "death_floor": 300}],
        "annuities": [{"id": f"A{age}", "sex": "M", "age": age, "amount": 20, "count": 2} for age in (66, 80)],
        "assets": [
            bond("B", 2600, "corporate", rating="A", fund="euro", issuer="X"),
            line("E", "equity", 300, category="type1", book_value=250, fund="euro", issuer="Y"),
            line("K", "cash", 200, fund="euro", issuer="Z"),
            bond("G", 1500, issuer="State"),
        ],
    }


def figures(folder, tables):
    def leaves(tree, path):
        if not isinstance(tree, dict):
            return {path: tree}
        return {key: leaf for name, node in tree.items() for key, leaf in leaves(node, f"{path}.{name}").items()}

    found = run(folder, SETTINGS, **{name: table(*rows) for name, rows in tables.items()})
    return leaves({key: found[key] for key in ("scr", "risk_margin", "own_funds", "mcr")}, "")


@pytest.fixture(scope="module", params=[4, 40, 200], ids=["one by one", "by traits", "on a sample"])
def book(request, tmp_path_factory):
    tables = insurer(request.param)
    return tables, figures(tmp_path_factory.mktemp("base"), tables)


def test_splitting_rows_changes_no_charge(book, tmp_path):
    tables, expected = book

    def parts(row):
        sizes = ("count", "reserve", "value", "death_floor", "market_value", "book_value", "nominal")
        for share in (0.3, 0.7):
            yield row | {key: share * row[key] for key in sizes if key in row} | {"id": f"{row['id']} {share}"}

    split = {name: [*parts(rows[0]), *rows[1:]] for name, rows in tables.items()}
    assert figures(tmp_path, split) == pytest.approx(expected, rel=1e-4, abs=1e-6)


def test_reordering_rows_changes_no_charge(book, tmp_path):
    tables, expected = book
    reordered = {name: rows[::-1] for name, rows in tables.items()}
    assert figures(tmp_path, reordered) == pytest.approx(expected, rel=1e-4, abs=1e-6)


def test_moving_a_guarantee_by_a_billionth_changes_no_charge(book, tmp_path):
    tables, expected = book
    first, *others = tables["savings"]
    moved = tables | {"savings": [first | {"guaranteed_rate": 1e-9}, *others]}
    assert figures(tmp_path, moved) == pytest.approx(expected, rel=1e-4, abs=1e-6)


def test_doubling_every_amount_doubles_every_charge(book, tmp_path):
    tables, expected = book
    doubled = {
        name: [row | {key: 2 * row[key] for key in AMOUNTS if key in row} for row in rows]
        for name, rows in tables.items()
    }
    assert figures(tmp_path, doubled) == pytest.approx({key: 2 * value for key, value in expected.items()}, rel=1e-6)


@pytest.mark.parametrize("regime", ["2016", "2027"])
@pytest.mark.parametrize("seed", range(3))
def test_fixed_flows_matched_by_riskless_bonds_have_no_interest_charge(tmp_path, regime, seed):
    draw = np.random.default_rng(seed)
    flows = [{"time": draw.uniform(0.1, 60), "amount": draw.uniform(10, 1000)} for _ in range(5)]
    bonds = [
        {"id": number, "nominal": flow["amount"], "maturity": flow["time"], "spread": 0, "category": "government"}
        for number, flow in enumerate(flows)
    ]
    market = run(tmp_path, {"regime": regime}, cash_flows=table(*flows), assets=table(*bonds))["scr"]["market"]
    assert max(market["interest_up"], market["interest_down"]) < 1e-9
