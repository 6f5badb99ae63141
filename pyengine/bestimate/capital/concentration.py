"""Market risk concentration, Articles 182 to 187."""

import math

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.assets.holdings import UNRATED, Holdings
from bestimate.books.stresses import ConcentrationFall
from bestimate.capital.spread import solvency_ratios
from bestimate.rules.figures import STATUTORY, Rules


def exposure_step(step: int, rules: Rules) -> int:
    """Article 182(11): an unrated exposure is of step 5."""
    return int(rules.figure("unrated_exposure_step")) if step == UNRATED else step


def line_steps(holdings: Holdings, regime: str, rules: Rules) -> Floats:
    """Article 182(5) to (11): each line's credit quality step. Equity is unrated (EIOPA's Q&A 2084).

    An unrated insurer's bond has the step of its solvency ratio (paragraph 6), and an unrated bank's 3.82 (10).
    From 2027, another state of step 2 or worse counts as one step better (5).
    """
    ratings = np.where(holdings.kind == "equity", UNRATED, holdings.quality)
    steps = np.array([exposure_step(rating, rules) for rating in ratings], dtype=float)
    if regime == "2027":
        is_rated_sovereign = holdings.is_bond & (holdings.category == "sovereign") & (ratings != UNRATED)
        steps -= is_rated_sovereign & (steps >= rules.figure("best_improved_sovereign_step"))
    ratios = solvency_ratios(holdings, rules)
    return np.where(np.isnan(ratios), steps, rules["insurer_exposure_step"].interpolate("step", ratios))


def excess_charge(exposure: float, assets: float, step: int, treatment: str = "", rules: Rules = STATUTORY) -> float:
    """Articles 184 to 186: a factor on what a single name holds above its threshold, both by credit quality step.

    Article 187 gives the other treatments: `covered` bonds of step 0 or 1 have a threshold of 15%, one `property` has
    10% and a factor of 12%, and a `sovereign` outside the Union has lower factors.
    """
    table = rules["credit_quality"]
    step = exposure_step(step, rules)
    threshold = table.cell(step, "threshold")
    factor = table.cell(step, "sovereign_factor" if treatment == "sovereign" else "factor")
    if treatment == "covered" and step <= rules.figure("worst_covered_step"):
        threshold = rules.figure("covered_threshold")
    if treatment == "property":
        threshold = rules.figure("property_threshold")
        factor = rules.figure("property_factor")
    return factor * max(exposure - threshold * assets, 0.0)


def bears_a_factor(holdings: Holdings, regime: str, rules: Rules) -> Flags:
    """Article 184(3): lines whose factor is 0% are no part of a name. Member states are such (Article 187(3))."""
    table = rules["credit_quality"]
    free_steps = [step for step in table.keys if not table.cell(step, "sovereign_factor")]
    is_free_sovereign = (holdings.category == "sovereign") & np.isin(line_steps(holdings, regime, rules), free_steps)
    bears: Flags = ~(holdings.is_bond & ((holdings.category == "government") | is_free_sovereign))
    return bears


def single_names(holdings: Holdings) -> dict[tuple[str, str], list[int]]:
    """Article 182(1): the lines of each issuer, by issuer and treatment.

    Its covered bonds are a name apart at any step (Article 187(1)), and so is a property (Article 182(1)).
    """
    is_covered = holdings.is_bond & (holdings.category == "covered")
    treatments = np.where(holdings.kind == "property", "property", np.where(is_covered, "covered", ""))
    names: dict[tuple[str, str], list[int]] = {}
    for at, name in enumerate(zip(holdings.issuer, treatments.tolist(), strict=True)):
        names.setdefault(name, []).append(at)
    return names


def name_charge(lines: Holdings, treatment: str, assets: float, regime: str, rules: Rules) -> float:
    """Article 182(4): a name's step is the mean of its lines', rounded up.

    A name has one threshold (Q&A 2408). If only part of it is sovereign, the two factors are weighted by value.
    """
    values = lines.market_value
    exposure = float(values.sum())
    step = math.ceil(values @ line_steps(lines, regime, rules) / exposure - 1e-9)
    sovereign_share = float(values[lines.is_bond & (lines.category == "sovereign")].sum()) / exposure
    as_sovereign = excess_charge(exposure, assets, step, "sovereign", rules)
    as_other = excess_charge(exposure, assets, step, treatment, rules)
    return sovereign_share * as_sovereign + (1 - sovereign_share) * as_other


def concentration_fall(holdings: Holdings, regime: str, rules: Rules) -> ConcentrationFall:
    """Article 183: the charge is the root of the single names' summed squares.

    One scenario applies the names' losses, scaled to add up to that root. The assets that set the thresholds leave out
    units, and all that the default module covers (Article 184(2)).
    """
    in_scope = holdings.take(holdings.is_bond | np.isin(holdings.kind, ("equity", "property")))
    assets = float(in_scope.market_value.sum())
    exposed = in_scope.take(bears_a_factor(in_scope, regime, rules) & (in_scope.market_value > 0))
    losses = []
    falls: dict[str, float] = {}
    for (_, treatment), rows in single_names(exposed).items():
        lines = exposed.take(np.array(rows))
        losses.append(name_charge(lines, treatment, assets, regime, rules))
        falls |= dict.fromkeys(lines.ids, losses[-1] / lines.market_value.sum())
    diversification = math.hypot(*losses) / (sum(losses) or 1.0)
    return ConcentrationFall({line: fall * diversification for line, fall in falls.items()})
