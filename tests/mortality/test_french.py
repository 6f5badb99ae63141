import numpy as np
import pandas as pd
import pytest

from bestimate import InputError
from bestimate.mortality.french import built_in_table


@pytest.mark.parametrize("name", ["TGH05", "TGF05", "TH0002", "TF0002", "TD8890", "TV8890", "TPRV93"])
def test_every_survivor_equals_a_separate_copy_of_the_table(data, name):
    copy, table = pd.read_csv(data / "mortality" / f"{name}.csv"), built_in_table(name)
    rows = table.rows(copy.get("generation", 0 * copy.age))
    np.testing.assert_array_equal(table.survivors[rows, copy.age], copy.lx)
    assert (table.last_ages - table.first_ages + 1).sum() == (copy.lx > 0).sum()


@pytest.mark.parametrize("name", ["TH0002", "TF0002"])
def test_shifted_tables_follow_the_statutory_age_shifts(data, name):
    plain, shifted = built_in_table(name).death_rates[0], built_in_table(f"{name} shifted").death_rates[0]
    for band in pd.read_csv(data / "mortality" / "TH_TF0002_age_shifts.csv").query("table == @name").itertuples():
        ages = np.arange(band.age_from, min(band.age_to, 120) + 1)
        np.testing.assert_allclose(shifted[ages], plain[ages + band.shift], atol=1e-14)


def test_survivors_at_52_are_those_of_the_legal_annex():
    assert built_in_table("td 88-90").survivors[0, 52] == 89_511


@pytest.mark.parametrize("multiplier", [0.8, 1.15, 3.0])
def test_a_shock_multiplies_each_rate_capped_at_1_and_the_table_still_closes(multiplier):
    table = built_in_table("TH00-02")
    rates = table.scaled(multiplier).death_rates[0]
    np.testing.assert_allclose(rates[:110], np.minimum(1, multiplier * table.death_rates[0, :110]), atol=2e-12)
    assert rates[110] == 1


def test_an_unknown_name_lists_the_tables():
    with pytest.raises(InputError, match="TGH05, TGF05"):
        built_in_table("TGH06")
