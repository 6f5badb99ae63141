import pytest

from bestimate import InputError
from tests.assets.cases import by_line, valued


def test_the_list_of_lines_has_both_a_lines_currency_and_its_loss_on_that_currency(tmp_path):
    assets = "id,kind,category,issuer,currency,market_value\nShares,equity,type1,Gamma,USD,400"
    line = by_line(valued(tmp_path, assets)).loc["Shares"]
    assert (line["currency_code"], line["currency"]) == ("USD", pytest.approx(100))


@pytest.mark.parametrize("column", ["rating", "fitch"])
def test_a_rating_that_cannot_be_read_is_refused_by_its_row(tmp_path, column):
    header = f"id,kind,side,nominal,coupon,spread,maturity,{column}"
    with pytest.raises(InputError, match=f"row 3, {column}"):
        valued(tmp_path, f"{header}\nA,CDS,buyer,100,1%,1%,5,A\nB,CDS,buyer,100,1%,1%,5,Z9\nC,CDS,buyer,100,1%,1%,5,A")
