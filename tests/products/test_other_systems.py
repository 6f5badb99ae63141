"""Cash flows that another system has projected, under each shock."""

import numpy as np
import pytest

from bestimate import InputError
from bestimate.assembly.opening import open_case
from bestimate.assembly.situation import capital_inputs
from bestimate.balance_sheet.position import Position
from bestimate.capital.life import life_shocks
from bestimate.curves.curve import Curve
from bestimate.simulation.blocks import ALL_CORES
from tests.assets.cases import table
from tests.inputs.text_cases import load, warned
from tests.products.cases import COSTS, PLAIN, PROTECTION, SLOPED, YEARLY_ANNUITIES, assets, valued


def fed_back(folder, given, **tables):
    """Each book's flows, month by month, in the base and under each shock as it hits the exposed policies."""
    case = load(folder, PLAIN | given, curve=SLOPED, **{name: table(*rows) for name, rows in tables.items()})
    situation = open_case(case, ALL_CORES)
    base = Position.of(situation.insurer, situation.market, ALL_CORES)
    shocked = life_shocks(base, capital_inputs(case), ALL_CORES)
    rows = []
    for stress, insurer in ({"base": base.insurer} | {name: each.insurer for name, each in shocked.items()}).items():
        for book in insurer.books:
            amounts = book.discounted(Curve.flat(0.0), ALL_CORES).present_values_by_month
            rows += [
                {
                    "book": f"my {book.name}",
                    "stress": stress,
                    "time": repr(month / 12),
                    "amount": repr(float(amounts[month])),
                }
                for month in np.flatnonzero(amounts).tolist()
            ]
    return rows


def test_books_fed_back_as_their_shocked_flows_have_their_charges(tmp_path):
    books = {"annuities": YEARLY_ANNUITIES, "protection": PROTECTION}
    given = COSTS | {"revisable_share": 0.3}
    modelled = valued(tmp_path, given, assets=assets(250_000), **books).results
    fed = valued(tmp_path, assets=assets(250_000), cash_flows=fed_back(tmp_path, given, **books)).results
    assert fed["cash_flows"]["by_book"]["my protection"] == pytest.approx(
        modelled["best_estimate"]["protection"], rel=1e-10
    )
    for module in ("life", "market"):
        assert fed["scr"][module] == pytest.approx(modelled["scr"][module], rel=1e-9, abs=1e-6)
    assert all(
        modelled["scr"]["life"][risk] > 0 for risk in ("mortality", "longevity", "lapse", "catastrophe", "revision")
    )
    assert not warned(fed, "cash_flows")


HEADER = "book,stress,time,amount\n"
FLAT = "maturity,rate\n1,0.03\n150,0.03"


def test_a_gain_on_one_book_offsets_no_loss_on_another_and_disability_enters(tmp_path):
    flows = "A,base,1,103\nA,mortality,1,123.6\nA,disability,1,154.5\nB,base,1,103\nB,mortality,1,72.1"
    results = valued(tmp_path, cash_flows=HEADER + flows, curve=FLAT).results
    assert results["scr"]["life"]["mortality"] == pytest.approx(20)
    assert results["scr"]["life"]["disability"] == pytest.approx(50)
    assert warned(results, "cash_flows, B", "longevity, disability, expense") == 1


def test_a_books_name_may_differ_in_case_and_accents(tmp_path):
    results = valued(tmp_path, cash_flows=HEADER + "Décès,base,1,103\nDECES,mortality,1,123.6", curve=FLAT).results
    assert results["scr"]["life"]["mortality"] == pytest.approx(20)


def test_a_shock_may_be_said_to_leave_a_book_unchanged(tmp_path):
    results = valued(tmp_path, cash_flows=HEADER + "A,base,1,103\nA,longevity,0,unchanged").results
    assert results["scr"]["life"]["longevity"] == 0
    assert warned(results, "no flows under mortality, disability") == 1


def test_a_book_is_reported_in_its_line_of_business(tmp_path):
    flows = "book,line_of_business,time,amount\nA,with profits,1,103\nB,,1,206"
    provisions = valued(tmp_path, cash_flows=flows, curve=FLAT, assets=assets(500)).tables["S.12.01"]
    provisions = provisions.set_index("Row").loc["R0030"]
    assert [provisions["With profits, C0020"], provisions["Other life, C0060"]] == pytest.approx([100, 200])


@pytest.mark.parametrize(
    ("flows", "message"),
    [
        ("A,base,1,5\nA,pandemic,1,6", "row 3, stress"),
        ("A,base,1,5\nB,mortality,1,6", "row 3, stress.*no base flows"),
        ("A,base,1,unchanged", "row 2, amount"),
        ("A,base,1,5\nA,expense,1,6\nA,expense,2,unchanged", "row 4, amount"),
    ],
)
def test_bad_flows_are_refused_by_row_and_column(tmp_path, flows, message):
    with pytest.raises(InputError, match=message):
        valued(tmp_path, cash_flows=HEADER + flows)
