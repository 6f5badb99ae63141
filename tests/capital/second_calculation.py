"""Runs a random insurer through the command line, and sets its results.json beside the second calculation."""

from contextlib import redirect_stderr, redirect_stdout
from dataclasses import fields, replace
from functools import cache
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest

from bestimate.cli import main
from tests.cases import results, write_case
from tests.twins.standard_formula.insurer import Insurer, Quote, Settings
from tests.twins.standard_formula.rates import Curve, Curves, Rates, with_shocks_of_2016

EXACT_TOLERANCE = 1e-8
SIMULATED_TOLERANCE = 1e-6
FLOOR_AS_SHARE_OF_ASSETS = 1e-12


def stated(row):
    """The fields that are not at their default, so that the product's defaults are tested too."""
    return {field.name: getattr(row, field.name) for field in fields(row) if getattr(row, field.name) != field.default}


def as_table(rows):
    cells = [stated(row) for row in rows]
    header = list(dict.fromkeys(name for row in cells for name in row))
    return [header, *([row.get(name) for name in header] for row in cells)] if rows else None


def write_insurer(folder, insurer, **more_settings):
    tables = {name: as_table(rows) for name, rows in vars(insurer).items() if name != "settings"}
    settings = {"va_bp": 0, "decimal_mark": "point", "control_variate": False, "sensitivities": False}
    settings |= stated(insurer.settings)
    return write_case(folder, settings | more_settings, **tables)


def product_results(command, insurer, **settings):
    messages = StringIO()
    with TemporaryDirectory() as folder:
        case = write_insurer(Path(folder) / "case", insurer, **settings)
        out = Path(folder) / "out"
        with redirect_stdout(messages), redirect_stderr(messages), pytest.raises(SystemExit) as ended:
            main([command, str(case), "--out", str(out), "--threads", "1"])
        assert ended.value.code == 0, messages.getvalue()
        return results(out)


@cache
def published_curves(quotes, settings, regime):
    return product_results("curve", Insurer(settings=settings, curve=quotes, assets=()), regime=regime)["curve"]


def fitted_curves(quotes, settings, regime):
    """The product's curves, which other tests hold to EIOPA's. The shocks of 2016 are the twin's."""
    columns = published_curves(quotes, settings, regime)

    def curve(name):
        return Curve(np.array(columns["maturity"]), np.array(columns[name]))

    base = Rates(curve("basic"), curve("with_va"))
    if regime == "2016":
        return with_shocks_of_2016(base, settings.round_curve)
    return Curves(base, up=Rates(curve("up"), curve("up_with_va")), down=Rates(curve("down"), curve("down_with_va")))


def foreign_curves(insurer, currency, regime):
    """As those of a case whose first smoothing point is the last maturity, and whose UFR is the last forward."""
    quotes = tuple(
        Quote(maturity=row.maturity, rate=row.rate) for row in insurer.foreign_curves if row.currency == currency
    )
    before, last = quotes[-2:]
    growth = (1 + last.rate) ** last.maturity / (1 + before.rate) ** before.maturity
    ufr = growth ** (1 / (last.maturity - before.maturity)) - 1
    settings = Settings(curve_method="spot", ufr=ufr, fsp=last.maturity, round_curve=False)
    return fitted_curves(quotes, settings, regime)


def curves_of(insurer, regime, va_bp):
    given = insurer.settings
    settings = Settings(ufr=given.ufr, cra_bp=given.cra_bp, round_curve=given.round_curve, va_bp=va_bp)
    euro = fitted_curves(insurer.curve, settings, regime)
    currencies = sorted({row.currency for row in insurer.foreign_curves})
    others = {currency: foreign_curves(insurer, currency, regime) for currency in currencies}

    def rates(state):
        foreign = {currency: getattr(curves, state).basic for currency, curves in others.items()}
        return replace(getattr(euro, state), foreign=foreign)

    return Curves(rates("base"), up=rates("up"), down=rates("down"))


def flattened(figures, prefix=""):
    """Nested figures by dotted name, such as `scr.net.life.expense`."""
    flat = {}
    for name, figure in figures.items():
        flat |= flattened(figure, f"{prefix}{name}.") if isinstance(figure, dict) else {prefix + name: figure}
    return flat


def disagreements(found, expected, insurer):
    """By name, the product's figure and the twin's, where they differ. The floor is for amounts, not for ratios."""
    tolerance = SIMULATED_TOLERANCE if insurer.savings or insurer.unit_linked else EXACT_TOLERANCE
    floor = FLOOR_AS_SHARE_OF_ASSETS * sum(line.market_value or 0 for line in insurer.assets)
    return {
        name: (found.get(name), figure)
        for name, figure in expected.items()
        if found.get(name) != pytest.approx(figure, rel=tolerance, abs=0 if name.endswith("ratio") else floor)
    }
