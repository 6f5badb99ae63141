"""What a euro fund's projection simplifies in its holdings, where they are large enough for it to matter."""

from collections.abc import Iterator

import numpy as np

from bestimate.assets.holdings import Holdings
from bestimate.assets.projected_derivatives import is_held_at_value
from bestimate.fund.assets import classes_of
from bestimate.fund.model import Fund

_MATERIAL_SHARE = 0.05


def warnings_on_projection(fund: Fund, lines: Holdings) -> Iterator[str]:
    if lines.rates is None:
        return
    classes = classes_of(lines)
    assets = float(lines.market_value.sum())
    is_unprojected = classes.members["derivatives"] & is_held_at_value(lines, fund.points.deaths.shape[1])
    simplified = {
        "callable bonds keep, in every scenario, the end that their issuers would choose today": (
            lines.market_value[classes.members["bonds"] & ~np.isnan(lines.call)].sum()
        ),
        "lines of the kind other earn the rate on cash in every scenario": (
            np.abs(lines.market_value[lines.of_kind("other")]).sum()
        ),
        "credit default swaps, foreign rate options and options that outlast the horizon only return their value": (
            np.abs(lines.nominal[is_unprojected]).sum()
        ),
    }
    for what, amount in simplified.items():
        if amount > _MATERIAL_SHARE * assets:
            yield (
                f"Fund {fund.name}: warning: {what}. They are {amount / assets:.0%} of its assets, so the time value "
                "of its guarantees is only approximate. The shocks price them in full."
            )
    is_off_par = classes.members["bonds"] & ~np.isnan(lines.call) & (lines.call_price != 1)
    if is_off_par.any():
        at = int(is_off_par.argmax())
        others = f" and {is_off_par.sum() - 1:,} more" if is_off_par.sum() > 1 else ""
        yield (
            f"Fund {fund.name}, {lines.ids[at]}{others}: warning: its call_price is {lines.call_price[at]:.2%}, but "
            "the projection redeems a called bond at par, so its income is only approximate. Its market value and "
            "the shocks use the call_price."
        )
    values = classes.at_book if fund.rules.at_book_value else classes.at_market
    share_today = values["investment_funds"] / max(sum(values.values()), 1e-300)
    if share_today > fund.rules.investment_fund_share + _MATERIAL_SHARE:
        yield (
            f"Fund {fund.name}: warning: its investment funds are {share_today:.0%} of its assets and their target is "
            f"{fund.rules.investment_fund_share:.0%}, so it sells the rest in the first year. To keep them, give "
            "investment_fund_share, and lower the other three shares."
        )
