"""The values behind S2_ANNUITY, for one set of terms or for many at once."""

from typing import Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import Curve
from bestimate.errors import InputError
from bestimate.liabilities.annuities.contracts import Annuities
from bestimate.liabilities.annuities.values import value_annuities
from bestimate.mortality.lives import Lives, Mortality, selection_ages
from bestimate.mortality.table import LifeTable


def lives_on(table: LifeTable, index: int, ages: Any, birth_year: Any, prefix: str = "") -> Lives:
    """The ages and the year of birth may each be one value or an array. A missing year is None or NaN.

    On a select table they are selected today.
    """
    ages = np.array(ages, dtype=float, ndmin=1)
    birth_years = np.full(ages.size, np.nan if birth_year is None else birth_year, dtype=float)
    is_missing = np.isnan(birth_years)
    if table.first_generation is not None and is_missing.any():
        raise InputError(f"{prefix}birth_year is needed, since table {table.name} is by generation")
    birth_years = np.where(is_missing, 0, birth_years)
    return Lives(np.full(ages.size, index), ages, birth_years.astype(np.int64), selection_ages(ages, 0 * ages))


def annuity_factors(curve: Curve, **terms: Any) -> Floats:
    """Each term is one value, or an array with a value for each annuity."""
    varying = {name: values for name, values in terms.items() if isinstance(values, np.ndarray)}
    if not varying:
        return _of_like_annuities(curve, 1, **terms)
    count = len(next(iter(varying.values())))
    groups = np.broadcast_to(np.asarray(terms["reversion"]) > 0, count).astype(np.int64)
    shared = varying.keys() & {"table", "spouse_table", "deaths"}
    for name in shared:
        codes: dict[Any, int] = {}
        own_codes = np.array([codes.setdefault(value, len(codes)) for value in varying[name]], dtype=np.int64)
        groups = groups * len(codes) + own_codes
    factors = np.empty(count)
    for group in np.unique(groups):
        chosen = groups == group
        of_group = {name: values[chosen][0] if name in shared else values[chosen] for name, values in varying.items()}
        factors[chosen] = _of_like_annuities(curve, int(chosen.sum()), **(terms | of_group))
    return factors


def _of_like_annuities(
    curve: Curve, count: int, table: LifeTable, spouse_table: LifeTable | None, **terms: Any
) -> Floats:
    """They share their tables, and all have a reversion or none has."""
    tables = [table]
    spouses = None
    if np.any(terms["reversion"]):
        spouse_ages = np.full(count, np.nan if terms["spouse_age"] is None else terms["spouse_age"])
        if spouse_table is None or np.isnan(spouse_ages).any():
            raise InputError("a reversion needs spouse_table and spouse_age")
        tables.append(spouse_table)
        spouses = lives_on(spouse_table, 1, spouse_ages, terms["spouse_birth_year"], "spouse_")
    book = Annuities.of(
        Mortality(tuple(tables), terms["deaths"] == "constant-force"),
        lives_on(table, 0, np.full(count, terms["age"]), terms["birth_year"]),
        spouses,
        frequency=terms["frequency"],
        in_advance=terms["timing"] == "advance",
        deferral=terms["deferral"],
        term=terms["term"],
        guarantee=terms["guarantee_years"],
        growth=terms["growth"],
        reversion=terms["reversion"],
    )
    return value_annuities(book, curve).by_policy
