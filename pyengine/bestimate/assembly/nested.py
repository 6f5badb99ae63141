"""A case as a nested run takes it: the insurer over one year, and the file that keeps finished blocks."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from bestimate import __version__
from bestimate.assembly.curve_source import CurveSource
from bestimate.assembly.economy import CaseEconomy
from bestimate.assembly.real_world import real_world
from bestimate.assembly.situation import Situation
from bestimate.assembly.term_structure import TermStructure, fsp_alpha
from bestimate.capital.standard_formula import Solvency
from bestimate.curves.curve import Curve
from bestimate.curves.fsp import fsp_of_spots
from bestimate.curves.quotes import Quotes
from bestimate.curves.smith_wilson import SmithWilson, fit_smith_wilson
from bestimate.economy.market import Curves
from bestimate.errors import HostError, InputError
from bestimate.folders import user_folder
from bestimate.inputs.case import Case
from bestimate.inputs.settings import KEYS
from bestimate.nested.checkpoint import Checkpoint, digest
from bestimate.nested.extrapolation import Extrapolation
from bestimate.nested.insurer import InsurerModel


def regulatory_extrapolation(case: Case, curves: TermStructure) -> Extrapolation:
    source = CurveSource(case)
    settings = case.settings

    def extend_from_fsp(liquid: Curve) -> Curve:
        return fsp_of_spots(liquid, source.ufr, source.fsp, fsp_alpha(source)).curve()

    if source.method == "fsp" or (source.method != "smith-wilson" and settings.regime != "2016"):
        return Extrapolation.of(curves.with_va, int(source.fsp), extend_from_fsp, in_logs=True)

    def fit(liquid: Curve, alpha: float | None) -> SmithWilson:
        quotes = Quotes(liquid.maturities, liquid.spots, "zero")
        point = source.convergence_point
        return fit_smith_wilson(quotes, source.ufr, convergence_point=point, alpha=alpha, rules=settings.rules)

    last_liquid = max(int(float(curves.parameters.get("llp", source.llp))), 1)
    alpha = fit(curves.with_va.at(np.arange(1.0, last_liquid + 1)), settings.curve.alpha).alpha
    return Extrapolation.of(curves.with_va, last_liquid, lambda liquid: fit(liquid, alpha).curve(), in_logs=False)


def insurer_model(situation: Situation, standard: Solvency) -> InsurerModel:
    """Outer and inner scenarios both start from the curve with VA, on which the standard formula values the books."""
    case = situation.case
    curve = situation.curves.with_va
    economy = CaseEconomy(case.with_settings(**situation.economy.resolved, sampling="plain"), Curves(curve, curve))
    return InsurerModel.of(
        standard.position,
        standard.own_funds.value,
        world=real_world(economy, years=1),
        pricing=economy.on(curve),
        extrapolation=regulatory_extrapolation(case, situation.curves) if case.settings.nested.reextrapolate else None,
        horizon=case.settings.simulation.horizon,
    )


def _digest_of(case: Case) -> str:
    settings = case.settings
    values = [settings.value_of(key) for key in KEYS if key not in ("checkpoint", "scheduler", "language")]
    file_hashes = [file_hash for _, file_hash in case.hashes]
    return digest(repr((__version__, file_hashes, values, settings.rule_changes)).encode())


def kept_checkpoint(case: Case) -> Checkpoint | None:
    path = case.settings.nested.checkpoint
    return Checkpoint(Path(path), _digest_of(case)) if path else None


def temporary_checkpoint(case: Case) -> Checkpoint:
    """In the user's cache folder, if it can be written. A damaged one is discarded."""
    path = user_folder("checkpoints") / f"{_digest_of(case)}.txt"
    with suppress(OSError, HostError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with suppress(InputError):
            return Checkpoint(path, _digest_of(case), is_optional=True)
        path.unlink()
        return Checkpoint(path, _digest_of(case), is_optional=True)
    return Checkpoint()
