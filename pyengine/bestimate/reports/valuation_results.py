"""The keys of results.json that a valuation writes, whatever its books."""

from typing import Any

import numpy as np

from bestimate.balance_sheet.position import Position
from bestimate.books.book import LineOfBusiness
from bestimate.capital.basic_scr import Charges, contributions_to_bscr
from bestimate.capital.losses import Basis
from bestimate.capital.standard_formula import Revaluations, Solvency
from bestimate.reports.bridge_page import bridge_results
from bestimate.reports.figures import numbers, outcome_results, value_of
from bestimate.reports.model_page import model_results
from bestimate.reports.own_funds_page import own_funds_results
from bestimate.reports.treaty_page import treaty_results
from bestimate.studies.valuation import Valuation


def valuation_results(valuation: Valuation) -> dict[str, Any]:
    position = valuation.revaluations.base
    results: dict[str, Any] = {
        "best_estimate": {
            "total": position.best_estimate.value,
            **numbers(position.best_estimate_by_name),
            "standard_error": position.best_estimate.standard_error,
        },
        "scr": _by_shock(valuation.revaluations, Basis.GROSS),
        "curve": valuation.situation.curves.parameters,
    }
    if valuation.solvency:
        results |= _solvency(valuation.solvency)
    if valuation.filing:
        provisions = valuation.filing.provisions
        results["risk_margin_by_line"] = {line.name.lower(): its.risk_margin for line, its in provisions.items()}
    results |= model_results(valuation.situation.economy.calibration, valuation.martingales)
    if valuation.bridge:
        results |= bridge_results(valuation.bridge)
    if moves := valuation.sensitivities:
        results["sensitivities"] = [{"name": name, **outcome_results(outcome)} for name, outcome in moves.items()]
    if valuation.monthly:
        results["smoothing"] = [
            {"date": day, "solvency_ratio": value_of(month.actual.ratio), "smoothed": value_of(month.smoothed.ratio)}
            for day, month in valuation.monthly.items()
        ]
    if position.recoverables:
        results |= {"recoverables": position.recoverable_of(*LineOfBusiness), "treaties": treaty_results(position)}
    if position.leaks:
        results["checks"] = _whole_leak(position)
    for name, flows in position.fixed_flows.items():
        if name in results:
            raise ValueError(f"a book cannot be named {name}, which is already a key of results.json")
        results[name] = {"rows": flows.by_policy.size, "duration": flows.duration}
    for book, value in position.entries:
        if book.label != book.name:
            results.setdefault(book.name, {}).setdefault("by_book", {})[book.label] = value.best_estimate.value
    return results


def _whole_leak(position: Position) -> dict[str, float]:
    assets = sum(leak.assets for leak in position.leaks)
    by_scenario = np.sum([leak.by_scenario for leak in position.leaks], axis=0)
    share = position.market.sampling.estimate(by_scenario / (assets or 1.0))
    return {"leak": share.value, "leak_standard_error": share.standard_error}


def _by_shock(revaluations: Revaluations, basis: Basis) -> dict[str, dict[str, float]]:
    by_module = {"market": revaluations.market, "life": revaluations.life}
    return {
        module: {shock: loss.on(basis).value for shock, loss in losses.items()} for module, losses in by_module.items()
    }


def _tree(charges: Charges, revaluations: Revaluations, basis: Basis) -> dict[str, Any]:
    tree: dict[str, Any] = {"bscr": charges.bscr.value, **numbers(charges.modules), "intangible": charges.intangible}
    for module, shocks in _by_shock(revaluations, basis).items():
        tree[module] = shocks | numbers(charges.risks[module]) | {"total": charges.modules[module].value}
    return tree


def _solvency(solvency: Solvency) -> dict[str, Any]:
    return {
        "scr": {
            "total": solvency.scr.value,
            "standard_error": solvency.scr.standard_error,
            "operational": solvency.operational.value,
            "absorbed_by_provisions": solvency.absorbed_by_provisions.value,
            "absorbed_by_tax": solvency.absorbed_by_tax.value,
            **_tree(solvency.gross, solvency.revaluations, Basis.GROSS),
            "net": _tree(solvency.net, solvency.revaluations, Basis.NET),
            "contributions": contributions_to_bscr(solvency.gross, solvency.inputs),
        },
        "assets": solvency.position.assets,
        "risk_margin": solvency.risk_margin.value,
        "deferred_tax_liability": solvency.deferred_tax.value,
        "own_funds": solvency.own_funds.value,
        "solvency_ratio": value_of(solvency.ratio),
        "mcr": solvency.mcr.value,
        "mcr_ratio": None if solvency.mcr_ratio is None else solvency.mcr_ratio.value,
        "solvency_1_margin": solvency.solvency_1_margin,
        **own_funds_results(solvency),
        "standard_errors": _standard_errors(solvency),
    }


def _standard_errors(solvency: Solvency) -> dict[str, float]:
    figures = {
        "best_estimate": solvency.position.best_estimate,
        "risk_margin": solvency.risk_margin,
        "own_funds": solvency.own_funds,
        "bscr": solvency.gross.bscr,
        "scr": solvency.scr,
        "solvency_ratio": solvency.ratio,
        "mcr": solvency.mcr,
        "mcr_ratio": solvency.mcr_ratio,
    }
    return {name: figure.standard_error for name, figure in figures.items() if figure is not None}
