"""Own funds by tier, and how much of each is eligible (Article 82)."""

from dataclasses import dataclass

from bestimate.rules.figures import STATUTORY, Rules
from bestimate.simulation.simulated import ZERO, Amount, Simulated, larger, smaller, total


@dataclass(frozen=True, eq=False, kw_only=True)
class Tiers:
    unrestricted: Simulated = ZERO
    restricted: Simulated = ZERO
    """Of tier 1, as `unrestricted` is."""
    tier_2: Simulated = ZERO
    tier_3: Simulated = ZERO

    @classmethod
    def of(cls, **amounts: Amount) -> "Tiers":
        return cls(**{tier: Simulated.of(amount) for tier, amount in amounts.items()})

    @property
    def tier_1(self) -> Simulated:
        return self.unrestricted + self.restricted

    @property
    def total(self) -> Simulated:
        return total(vars(self).values())

    def __add__(self, other: "Tiers") -> "Tiers":
        return Tiers(**{tier: amount + getattr(other, tier) for tier, amount in vars(self).items()})


def _restricted_within_limit(available: Tiers, rules: Rules) -> Simulated:
    """Article 82(3): restricted items make up 20% of tier 1 at most, which is a quarter of the unrestricted ones."""
    share = rules["own_funds_limits"].cell("restricted", "share")
    if share >= 1:
        return available.restricted
    return smaller(available.restricted, larger(available.unrestricted, 0.0) * share / (1 - share))


def eligible_for_scr(available: Tiers, scr: Amount, rules: Rules = STATUTORY) -> Tiers:
    """Article 82(1): tiers 2 and 3 together cover 50% of the SCR at most, and tier 3 alone 15%.

    What restricted tier 1 has beyond its limit counts as tier 2.
    """
    limits = rules["own_funds_limits"]
    restricted = _restricted_within_limit(available, rules)
    room_below_tier_1 = limits.cell("tiers_2_and_3", "share") * Simulated.of(scr)
    room_in_tier_3 = limits.cell("tier_3", "share") * Simulated.of(scr)
    tier_2 = smaller(available.tier_2 + available.restricted - restricted, room_below_tier_1)
    tier_3 = smaller(available.tier_3, smaller(room_in_tier_3, room_below_tier_1 - tier_2))
    return Tiers(unrestricted=available.unrestricted, restricted=restricted, tier_2=tier_2, tier_3=tier_3)


def eligible_for_mcr(basic: Tiers, mcr: Amount, rules: Rules = STATUTORY) -> Tiers:
    """Article 82(2): basic own funds alone, with tier 2 up to 20% of the MCR, and no tier 3."""
    restricted = _restricted_within_limit(basic, rules)
    room_in_tier_2 = rules["own_funds_limits"].cell("tier_2_of_mcr", "share") * Simulated.of(mcr)
    tier_2 = smaller(basic.tier_2 + basic.restricted - restricted, room_in_tier_2)
    return Tiers(unrestricted=basic.unrestricted, restricted=restricted, tier_2=tier_2)
