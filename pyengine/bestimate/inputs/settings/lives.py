"""The settings of life tables, annuities and the pension plan."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from bestimate.inputs import quantities as q
from bestimate.inputs.reading.kinds import TEXT, Choice
from bestimate.liabilities.pensions.members import Attribution
from bestimate.liabilities.protection.projection import ClaimTiming, PremiumTiming

CLAIM_TIMING = Choice(
    {"month-end": ("end", "monthly"), "mid-month": ("middle",), "month-start": ("start",), "year-end": ("yearly",)}
)
_ATTRIBUTION = Choice({"whole-benefit": ("whole",), "unit-credit": ("puc", "projected unit credit")})


@dataclass(frozen=True, kw_only=True)
class MortalitySettings:
    topic: ClassVar[str] = "Mortality"

    male_table: Annotated[str, TEXT, "The life table for men"] = "TGH05"
    female_table: Annotated[str, TEXT, "The life table for women"] = "TGF05"
    unisex_table: Annotated[str, TEXT, "The life table where the sex is given as unisex"] = "TGHF05"
    mortality_multiplier: Annotated[float, q.MULTIPLIER.usually(0.3, 3), "A factor on every death rate"] = 1.0
    deaths_within_year: Annotated[str, q.DEATHS, "How deaths are spread within a year of age"] = "uniform"


@dataclass(frozen=True, kw_only=True)
class AnnuitySettings:
    topic: ClassVar[str] = "Annuities"

    expense_per_policy: Annotated[float, q.MONEY.usually(0, 2000), "The yearly cost of one annuity in force"] = 0.0
    expense_per_payment: Annotated[float, q.MONEY.usually(0, 200), "The cost of making one annuity payment"] = 0.0
    expense_rate: Annotated[float, q.SHARE.usually(0, 0.1), "The cost of annuities, as a share of each payment"] = 0.0
    expense_inflation: Annotated[
        float | None,
        q.GROWTH.usually(-0.02, 0.08),
        "The yearly growth of the costs of annuities and protection; by default the setting inflation, or 0",
    ] = None
    revisable_share: Annotated[
        float, q.SHARE, "The share of the annuities that may be revised upwards, and so bears the revision shock"
    ] = 0.0
    group_by: Annotated[
        str, TEXT, "The column of the annuities table by which the report splits their best estimate"
    ] = "sex"


@dataclass(frozen=True, kw_only=True)
class ProtectionSettings:
    topic: ClassVar[str] = "Protection"

    premium_timing: Annotated[
        PremiumTiming,
        Choice({"month-start": ("start", "advance"), "month-end": ("end",)}),
        "When a premium is received, within the month in which it is due",
    ] = "month-start"
    claim_timing: Annotated[ClaimTiming, CLAIM_TIMING, "When a death is paid, within its month or its year"] = (
        "month-end"
    )


@dataclass(frozen=True, kw_only=True)
class PensionSettings:
    topic: ClassVar[str] = "The pension plan"

    pension_method: Annotated[
        Attribution,
        _ATTRIBUTION,
        "Which part of an active member's pension is owed today: that for all service up to retirement, or that for "
        "service so far",
    ] = "whole-benefit"
    retirement_age: Annotated[
        float | None, q.MATURITY.usually(50, 75), "The age at which the plan's pensions start"
    ] = None
    full_career: Annotated[float | None, q.MATURITY, "The years of service that earn a full pension"] = None
    pension_low_rate: Annotated[
        float | None, q.SHARE, "A full pension, as a share of the final salary up to pension_ceiling"
    ] = None
    pension_high_rate: Annotated[
        float | None, q.SHARE, "A full pension, as a share of the final salary above pension_ceiling"
    ] = None
    pension_ceiling: Annotated[
        float | None, q.MONEY, "The yearly salary, today, at which pension_high_rate takes over from pension_low_rate"
    ] = None
    ceiling_growth: Annotated[float, q.GROWTH.usually(-0.02, 0.08), "The yearly growth of pension_ceiling"] = 0.0
    salary_growth: Annotated[
        float | None, q.GROWTH.usually(-0.02, 0.08), "The yearly growth of salaries up to late_career_age"
    ] = None
    late_career_age: Annotated[float, q.TIME, "The age from which salaries grow at late_salary_growth"] = 50.0
    late_salary_growth: Annotated[
        float | None,
        q.GROWTH.usually(-0.02, 0.08),
        "The yearly growth of salaries from late_career_age; by default salary_growth",
    ] = None
    pension_growth: Annotated[float, q.GROWTH.usually(-0.02, 0.08), "The yearly indexation of pensions in payment"] = (
        0.0
    )
    pension_frequency: Annotated[int, q.FREQUENCY, "Pension payments a year, made in advance"] = 1
    pension_reserve: Annotated[
        float | None,
        q.MONEY,
        "The plan's provision in the statutory accounts, for deferred tax; by default its best estimate",
    ] = None
