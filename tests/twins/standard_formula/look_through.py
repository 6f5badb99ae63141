"""Every line that the insurer holds, directly or through investment funds (Article 84)."""

from dataclasses import dataclass, fields, replace

from tests.twins.standard_formula import debt, derivatives
from tests.twins.standard_formula.insurer import Asset

AMOUNTS = ("market_value", "nominal", "property_value", "guarantee", "collateral")


@dataclass(frozen=True, kw_only=True)
class Line(Asset):
    """`through` is the row of assets, or of units, whose investment fund holds the line.

    `issuer` is None only for a well-spread group. `shocked` has the values of a line of the kind `other`, by stress.
    """

    call_is_set_aside: bool = False
    through: str | None = None
    in_units: bool = False
    shocked: tuple = ()


def tied_to_market(line, today):
    if line.kind in debt.DEBT:
        return debt.tied_to_market(line, today.of(line.currency))
    if line.kind in derivatives.DERIVATIVES:
        return derivatives.tied_to_market(line, today)
    return line


def as_line(row, insurer):
    stated = {field.name: getattr(row, field.name) for field in fields(Asset)}
    shocked = tuple((given.stress, given.value) for given in insurer.shocked_values if given.id == row.id)
    kind = row.kind.removeprefix("perpetual ")
    return Line(**stated | {"kind": kind, "issuer": row.issuer or row.id}, shocked=shocked)


def scaled(line, factor):
    amounts = {name: getattr(line, name) * factor for name in AMOUNTS if getattr(line, name)}
    return replace(line, **amounts, shocked=tuple((stress, value * factor) for stress, value in line.shocked))


def opened(holder, insurer, today):
    """The line itself, or what it holds if it is an investment fund."""
    if holder.kind != "investment_fund":
        return [tied_to_market(holder, today)]
    through = holder.through or holder.id
    rows = [row for row in insurer.components if row.name == (holder.look_through or holder.id)]
    if not rows:
        return [replace(holder, kind="equity", category="type2", through=through)]
    rows = [row if row.weight is None else replace(row, market_value=row.weight) for row in rows]
    content = [tied_to_market(as_line(row, insurer), today) for row in rows]
    factor = holder.market_value / sum(line.market_value for line in content)
    place = {"fund": holder.fund, "through": through, "in_units": holder.in_units}
    lines = []
    for at, line in enumerate(content):
        rolled = holder.rolled if line.rolled is None else line.rolled
        lines += opened(replace(scaled(line, factor), id=f"{holder.id}/{at}", rolled=rolled, **place), insurer, today)
    return lines


def all_lines(insurer, today):
    """With those within units. Each has a market value and an `id` of its own."""
    holders = [as_line(row, insurer) for row in insurer.assets]
    for row in insurer.unit_linked:
        if row.look_through:
            content = {"kind": "investment_fund", "look_through": row.look_through}
            holders.append(Line(id=row.id, market_value=row.value, in_units=True, **content))
    return tuple(line for holder in holders for line in opened(holder, insurer, today))
