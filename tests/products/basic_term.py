"""lifelib's BasicTerm_ME, and its own tables as Bestimate reads them."""

from pathlib import Path

import lifelib
import modelx


def projection():
    return modelx.read_model(Path(lifelib.__file__).parent / "libraries" / "basiclife" / "BasicTerm_ME").Projection


def select_table(model):
    rates = model.mort_table
    return (
        rates.rename(columns=lambda years: f"duration {years}").rename_axis("attained age").to_csv(float_format="%.17g")
    )


def policies(model):
    """It ages a life on the policy's anniversary, and its premium is a month's."""
    points = model.model_point()
    years = points["duration_mth"] / 12
    columns = {"id": points.index, "sex": points["sex"], "age": points["age_at_entry"] + years, "product": "term"}
    columns |= {
        "sum_assured": points["sum_assured"],
        "premium": 12 * model.premium_pp(),
        "count": points["policy_count"],
    }
    columns |= {"term": points["policy_term"] - years, "seniority": years, "lapse_law": "standard", "expense": 60}
    return points[[]].assign(**columns, table="select.csv")


LAPSES = "seniority,total\n0,0.1\n1,0.08\n2,0.06\n3,0.04\n4,0.02"
SETTINGS = {"deaths_within_year": "constant-force", "expense_inflation": 0.01, "decimal_mark": "point"}
