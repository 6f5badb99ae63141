"""Market risk concentration, Articles 182 to 187."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Flags, Floats, Integers
from bestimate.assets.holdings import UNRATED, Holdings
from bestimate.assets.kinds import BONDS
from bestimate.assets.labels import Labels, among, coded, groups_of
from bestimate.books.stresses import ConcentrationFall
from bestimate.capital.spread import solvency_ratios
from bestimate.rules.figures import STATUTORY, Rules

_TREATMENTS = np.array(["", "covered", "property"], dtype=object)


def exposure_steps(steps: Integers, rules: Rules) -> Integers:
    """Article 182(11): an unrated exposure is of step 5."""
    return np.where(steps == UNRATED, int(rules.figure("unrated_exposure_step")), steps)


def _bonds_of(holdings: Holdings, category: str) -> Flags:
    return holdings.of_kind(*BONDS) & among(holdings.category, category)


def line_steps(holdings: Holdings, regime: str, rules: Rules) -> Floats:
    """Article 182(5) to (11): each line's credit quality step. Equity is unrated (EIOPA's Q&A 2084).

    An unrated insurer's bond has the step of its solvency ratio (paragraph 6), and an unrated bank's 3.82 (10).
    From 2027, another state of step 2 or worse counts as one step better (5), and an unlisted region as step 1 (5a).
    """
    ratings = np.where(holdings.of_kind("equity"), UNRATED, holdings.quality)
    steps = exposure_steps(ratings, rules).astype(float)
    if regime == "2027":
        is_rated_sovereign = _bonds_of(holdings, "sovereign") & (ratings != UNRATED)
        steps -= is_rated_sovereign & (steps >= rules.figure("best_improved_sovereign_step"))
        steps[_bonds_of(holdings, "regional")] = rules.figure("regional_exposure_step")
    ratios = solvency_ratios(holdings, rules)
    return np.where(np.isnan(ratios), steps, rules["insurer_exposure_step"].interpolate("step", ratios))


def excess_charges(exposures: Floats, assets: float, steps: Integers, treatments: Labels | str, rules: Rules) -> Floats:
    """Articles 184 to 186: a factor on what a single name holds above its threshold, both by credit quality step.

    Article 187 gives the other treatments: `covered` bonds of step 0 or 1 have a threshold of 15%, one `property` has
    10% and a factor of 12%, and a `sovereign` outside the Union has lower factors. A `regional` government has that
    of such a state of step 2 (paragraph 4a).
    """
    table = rules["credit_quality"]
    steps = exposure_steps(steps, rules)
    is_well_covered = (treatments == "covered") & (steps <= rules.figure("worst_covered_step"))
    thresholds = np.where(is_well_covered, rules.figure("covered_threshold"), table.column("threshold")[steps])
    factors = np.where(
        treatments == "sovereign", table.column("sovereign_factor")[steps], table.column("factor")[steps]
    )
    regional_factor = table.column("sovereign_factor")[int(rules.figure("regional_step"))]
    factors = np.where(treatments == "regional", regional_factor, factors)
    thresholds = np.where(treatments == "property", rules.figure("property_threshold"), thresholds)
    factors = np.where(treatments == "property", rules.figure("property_factor"), factors)
    charges: Floats = factors * np.maximum(exposures - thresholds * assets, 0.0)
    return charges


def excess_charge(exposure: float, assets: float, step: int, treatment: str = "", rules: Rules = STATUTORY) -> float:
    return float(excess_charges(np.array([exposure]), assets, np.array([step]), treatment, rules)[0])


def bears_a_factor(holdings: Holdings, steps: Floats, rules: Rules) -> Flags:
    """Article 184(3): lines whose factor is 0% are no part of a name. Member states are such (Article 187(3))."""
    table = rules["credit_quality"]
    free_steps = [step for step in table.keys if not table.cell(step, "sovereign_factor")]
    return ~(_bonds_of(holdings, "government") | (_bonds_of(holdings, "sovereign") & np.isin(steps, free_steps)))


@dataclass(frozen=True, eq=False, kw_only=True)
class SingleNames:
    """Article 182(1): the lines of each issuer, whether held directly or through investment funds.

    Its covered bonds are a name apart at any step (Article 187(1)), and so is a property (Article 182(1)).
    """

    assets: float
    """Those that set the thresholds."""
    rows: Integers
    names: Integers
    """For each of those rows of the holdings."""
    exposures: Floats
    steps: Integers
    treatments: Labels
    charges: Floats

    @classmethod
    def of(cls, holdings: Holdings, regime: str, rules: Rules) -> "SingleNames":
        """Article 182(4): a name's step is the mean of its lines', rounded up.

        A name has one threshold (Q&A 2408). If part of it is sovereign or regional, the factors are weighted by value.
        The assets leave out units, and all that the default module covers (Article 184(2)).
        """
        in_scope = holdings.of_kind(*BONDS, "securitisation", "equity", "property", "other") & ~holdings.is_sold_short
        assets = float(holdings.market_value[in_scope].sum())
        steps = line_steps(holdings, regime, rules)
        is_exposed = in_scope & bears_a_factor(holdings, steps, rules) & (holdings.market_value > 0)
        rows = np.flatnonzero(is_exposed & ~holdings.is_group)
        treatments = np.where(holdings.of_kind("property"), 2, _bonds_of(holdings, "covered"))[rows]
        names = groups_of(coded(holdings.issuer).codes[rows], treatments)
        exposures = np.bincount(names, holdings.market_value[rows]).astype(float)

        def mean(by_line: Floats | Flags) -> Floats:
            means: Floats = np.bincount(names, (holdings.market_value * by_line)[rows]) / exposures
            return means

        name_steps = np.ceil(mean(steps) - 1e-9).astype(np.int64)
        name_treatments = _TREATMENTS[treatments[np.unique(names, return_index=True)[1]]]
        sovereign_share = mean(_bonds_of(holdings, "sovereign"))
        regional_share = mean(_bonds_of(holdings, "regional") & (regime != "2027"))
        other_share = 1 - sovereign_share - regional_share
        as_sovereign = excess_charges(exposures, assets, name_steps, "sovereign", rules)
        as_regional = excess_charges(exposures, assets, name_steps, "regional", rules)
        as_other = excess_charges(exposures, assets, name_steps, name_treatments, rules)
        return cls(
            assets=assets,
            rows=rows,
            names=names,
            exposures=exposures,
            steps=name_steps,
            treatments=name_treatments,
            charges=sovereign_share * as_sovereign + regional_share * as_regional + other_share * as_other,
        )


def concentration_fall(holdings: Holdings, line_count: int, regime: str, rules: Rules) -> ConcentrationFall:
    """Article 183: the charge is the root of the single names' summed squares.

    One scenario applies the names' losses, scaled to add up to that root.
    """
    single = SingleNames.of(holdings, regime, rules)
    diversification = np.sqrt((single.charges**2).sum()) / (single.charges.sum() or 1.0)
    falls = np.zeros(line_count)
    falls[holdings.number[single.rows]] = (diversification * single.charges / single.exposures)[single.names]
    return ConcentrationFall(falls)
