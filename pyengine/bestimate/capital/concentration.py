"""Market risk concentration, Articles 182 to 187."""

import math

import numpy as np

from bestimate.assets.holdings import UNRATED, Holdings
from bestimate.books.stresses import ConcentrationFall
from bestimate.rules.figures import STATUTORY, Rules


def exposure_step(step: int, rules: Rules) -> int:
    """Article 182(5): an unrated exposure is of step 5."""
    return int(rules.figure("unrated_exposure_step")) if step == UNRATED else step


def excess_charge(exposure: float, assets: float, step: int, treatment: str = "", rules: Rules = STATUTORY) -> float:
    """Articles 184 to 186: a factor on what a single name holds above its threshold, both by credit quality step.

    Article 187 gives the other treatments: `covered` bonds have a threshold of 15%, one `property` has 10% and a
    factor of 12%, and a `sovereign` outside the Union has lower factors.
    """
    table = rules["credit_quality"]
    step = exposure_step(step, rules)
    threshold = table.cell(step, "threshold")
    factor = table.cell(step, "sovereign_factor" if treatment == "sovereign" else "factor")
    if treatment == "covered":
        threshold = rules.figure("covered_threshold")
    if treatment == "property":
        threshold = rules.figure("property_threshold")
        factor = rules.figure("property_factor")
    return factor * max(exposure - threshold * assets, 0.0)


def _treatment(kind: str, category: str, step: int, rules: Rules) -> str:
    if kind == "property":
        return "property"
    if category == "sovereign" or (category == "covered" and step <= rules.figure("worst_covered_step")):
        return category
    return ""


def concentration_fall(holdings: Holdings, rules: Rules) -> ConcentrationFall:
    """Article 183: the charge is the root of the single names' summed squares.

    One scenario applies the names' losses, scaled to add up to that root. A name's step is the mean of its lines',
    rounded up (Article 182(4)). Member states are exempt (Article 187(3)).
    """
    in_scope = holdings.take(holdings.is_bond | np.isin(holdings.kind, ("equity", "property")))
    values = in_scope.market_value
    steps = np.array([exposure_step(step, rules) for step in in_scope.quality])
    names: dict[tuple[str, str], list[int]] = {}
    for at in np.flatnonzero((in_scope.category != "government") & (values > 0)).tolist():
        treatment = _treatment(in_scope.kind[at], in_scope.category[at], steps[at], rules)
        names.setdefault((in_scope.issuer[at], treatment), []).append(at)

    losses = []
    falls: dict[str, float] = {}
    for (_, treatment), lines in names.items():
        exposure = values[lines].sum()
        step = math.ceil(values[lines] @ steps[lines] / exposure - 1e-9)
        loss = excess_charge(exposure, values.sum(), step, treatment, rules)
        losses.append(loss)
        falls |= dict.fromkeys(in_scope.ids[lines], loss / exposure)
    diversification = math.hypot(*losses) / (sum(losses) or 1.0)
    return ConcentrationFall({line: fall * diversification for line, fall in falls.items()})
