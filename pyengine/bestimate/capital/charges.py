"""Charges on annuities, each from a full revaluation."""

import numpy as np

from bestimate.arrays import Floats


def loss(base_liabilities: float, shocked_liabilities: float) -> float:
    """A charge is a loss of own funds, and never below zero (Article 83)."""
    return max(0.0, shocked_liabilities - base_liabilities)


def loss_on_exposed_policies(base: Floats, shocked: Floats) -> float:
    """A biometric shock applies only to the policies whose provisions it raises (Articles 137 and 138)."""
    return float(np.maximum(shocked - base, 0.0).sum())
